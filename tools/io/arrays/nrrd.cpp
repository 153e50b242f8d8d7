#include "io/arrays/nrrd.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "io/base/libraries.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

/// In the order of NumberType. The first name of each is the one that is written.
constexpr std::array<std::string_view, 10> nrrd_types = {
    "uint8|uint8_t|uchar|unsigned char",
    "int8|int8_t|signed char",
    "uint16|uint16_t|ushort|unsigned short|unsigned short int",
    "int16|int16_t|short|short int|signed short|signed short int",
    "uint32|uint32_t|uint|unsigned int",
    "int32|int32_t|int|signed int",
    "uint64|uint64_t|ulonglong|unsigned long long|unsigned long long int",
    "int64|int64_t|longlong|long long|long long int|signed long long|signed long long int",
    "float",
    "double"};

void read_nrrd_fields(TextHeader& header) {
  header.next_line();
  for (std::string_view line; !(line = header.next_line()).empty();) {
    if (line[0] == '#') continue;
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos)
      header.fail(
          fmt::format("{} is not a field; an empty line must end the header", in_quotes(line)));
    // "key:=value" is a note of the program that wrote the file.
    if (line.substr(colon).starts_with(":=")) continue;
    header.add(line.substr(0, colon), line.substr(colon + 1));
    if (line.find("LIST", colon) != std::string_view::npos &&
        header.text({"data file"}).starts_with("LIST"))
      return;
  }
}

NumberType nrrd_type(const TextHeader& header) {
  const std::string name = fmt::format("{}", fmt::join(header.words({"type"}), " "));
  for (std::size_t type = 0; type < nrrd_types.size(); ++type) {
    if (fmt::format("|{}|", nrrd_types[type]).find('|' + name + '|') != std::string::npos)
      return static_cast<NumberType>(type);
  }
  header.fail(fmt::format("the type {} is not one of NRRD's integers or floats", in_quotes(name)));
}

Storage nrrd_storage(const TextHeader& header, NumberType type) {
  using enum Storage::Encoding;
  const std::string encoding = lower_case(header.text({"encoding"}));
  const bool is_text = is_one_of(encoding, {"ascii", "text", "txt"});
  if (!is_text && !is_one_of(encoding, {"raw", "gzip", "gz"}))
    header.fail(fmt::format("the encoding {} is not read; save it as raw, gzip or ascii",
                            in_quotes(encoding)));
  const std::string endian = lower_case(header.text({"endian"}));
  if (!is_text && size_of(type) > 1 && !is_one_of(endian, {"little", "big"}))
    header.fail("\"endian\" must be little or big");
  const Storage::Encoding binary = encoding == "raw" ? raw : deflated;
  return {is_text ? text : binary,
          endian == "big",
          header.integer({"line skip"}, 0, 0),
          header.integer({"byte skip"}, -1, 0),
          true,
          header.text({"data file"})};
}

/// For each axis: 'X' if it is in space, 'T' for time, 'C' for components, or '?'.
std::string nrrd_roles(const TextHeader& header, std::size_t axes) {
  std::string roles(axes, '?');
  std::string_view rest;
  const std::string directions = lower_case(header.text({"space directions"}));
  std::size_t axis = 0;
  for (rest = trimmed(directions); !rest.empty() && axis < axes; ++axis) {
    const bool placed = !rest.starts_with("none");
    roles[axis] = placed ? 'X' : 'C';
    rest = trimmed(rest.substr(placed ? std::min(rest.find(')'), rest.size() - 1) + 1 : 4));
  }
  const std::vector<std::string> kinds = header.words({"kinds"});
  if (!rest.empty() || (axis > 0 && axis < axes) || (!kinds.empty() && kinds.size() != axes))
    header.fail("\"space directions\" and \"kinds\" need one entry for each axis");
  for (axis = 0; axis < kinds.size(); ++axis) {
    if (kinds[axis] == "time") {
      roles[axis] = 'T';
    } else if (is_one_of(kinds[axis], {"domain", "space"})) {
      if (roles[axis] == 'C') roles[axis] = '?';
    } else if (roles[axis] != 'X' && !is_one_of(kinds[axis], {"???", "none"})) {
      roles[axis] = 'C';
    }
  }
  return roles;
}

/// The directions of the axes that have one, and the origin, as NIfTI's coordinates.
std::vector<double> nrrd_to_world(const TextHeader& header, const std::vector<double>& directions,
                                  std::size_t length) {
  std::vector<double> origin = header.numbers({"space origin"}, length);
  origin.resize(length, 0);
  std::vector<double> rows = to_world_from(directions, origin);
  const std::string space = lower_case(header.text({"space"}));
  if (space.starts_with("ras") || space.starts_with("right-anterior")) return rows;
  // A space that has no name is taken as ITK takes it.
  if (!space.starts_with("las") && !space.starts_with("left-anterior"))
    return with_x_and_y_reversed(std::move(rows));
  for (std::size_t i = 0; i < 4 && i < rows.size(); ++i) rows[i] = 0 - rows[i];
  return rows;
}

Geometry nrrd_geometry(const TextHeader& header, const std::string& roles, int channel_axis) {
  const std::string field = header.text({"space directions"});
  const std::size_t vectors = std::ranges::count(field, '(');
  const std::size_t length = vectors == 0 ? 0 : std::ranges::count(field, ',') / vectors + 1;
  const std::vector<double> directions = header.numbers({"space directions"}, vectors * length);
  const std::vector<double> spacings = header.numbers({"spacings"}, roles.size());
  const bool time_is_placed = vectors > static_cast<std::size_t>(std::ranges::count(roles, 'X'));
  Geometry geometry;
  std::size_t next = 0;
  bool placed_first = true;
  for (int axis = 0; axis < std::ssize(roles); ++axis) {
    if (axis == channel_axis) continue;
    double step = spacings.empty() ? 0 : std::abs(spacings[axis]);
    if ((roles[axis] == 'X' || (roles[axis] == 'T' && time_is_placed)) &&
        next < directions.size()) {
      placed_first = placed_first && next == length * geometry.spacing.size();
      step = 0;
      for (std::size_t i = 0; i < length; ++i) step = std::hypot(step, directions[next++]);
    }
    geometry.spacing.push_back(std::isnormal(step) ? step : 1);
    geometry.axes += roles[axis] == 'T' ? 'T' : 'Q';
  }
  name_space_axes(geometry.axes, "XYZ");
  if (directions.empty() && spacings.empty()) geometry.spacing.clear();
  if (!directions.empty() && placed_first)
    geometry.to_world = nrrd_to_world(header, directions, length);
  for (const std::string& unit : header.words({"space units", "units"})) {
    if (geometry.unit.empty() && metres_in(plain_unit(unit)) > 0) geometry.unit = plain_unit(unit);
  }
  return geometry;
}

/// The fields that place the axes.
std::string nrrd_placement(const ArrayForm& form) {
  const Geometry& geometry = form.geometry;
  const std::size_t axes = sides_of(form).size();
  const std::vector<double> rows = with_x_and_y_reversed(geometry.to_world);
  const std::string unit = fmt::format(" \"{}\"", geometry.unit);
  std::string steps = !form.has_channels ? "" : rows.empty() ? " nan" : " none";
  if (rows.empty()) {
    if (geometry.spacing.empty()) return {};
    std::string units = form.has_channels ? " \"\"" : "";
    for (std::size_t axis = 0; axis < axes; ++axis) {
      steps += fmt::format(" {}", axis < geometry.spacing.size() ? geometry.spacing[axis] : 1);
      units += is_time_axis(form, axis) ? " \"\"" : unit;
    }
    return fmt::format("spacings:{}\n", steps) +
           (geometry.unit.empty() ? "" : "units:" + units + '\n');
  }
  const auto column = [&](std::size_t i) {
    return fmt::format(" ({},{},{})", rows[i], rows[4 + i], rows[8 + i]);
  };
  for (std::size_t axis = 0; axis < axes; ++axis) steps += axis < 3 ? column(axis) : " none";
  return fmt::format("space: left-posterior-superior\nspace directions:{}\nspace origin:{}\n",
                     steps, column(3)) +
         (geometry.unit.empty() ? "" : fmt::format("space units:{0}{0}{0}\n", unit));
}

}  // namespace

TypedArray read_nrrd(InputFile file, const ReadData& read_data) {
  TextHeader header(std::move(file));
  read_nrrd_fields(header);
  const Shape sizes = header.sizes("dimension", "sizes");
  const std::string roles = nrrd_roles(header, sizes.size());
  const int channel_axis = sizes.size() > 1 && std::ranges::count(roles, 'C') == 1
                               ? static_cast<int>(roles.find('C'))
                               : -1;
  TypedArray array;
  array.type = nrrd_type(header);
  array.format = "nrrd";
  array.geometry = nrrd_geometry(header, roles, channel_axis);
  header.read_numbers(array, sizes, channel_axis, nrrd_storage(header, array.type), read_data);
  if (channels_in(array) == 4 && std::ranges::count(header.words({"kinds"}), "rgba-color") > 0)
    return with_channels(std::move(array), {1, 2, 3});
  return array;
}

std::string format_nrrd(const ArrayForm& form, std::string_view bytes,
                        const std::string& data_file) {
  Shape sizes = sides_of(form);
  std::string kinds = form.has_channels ? " vector" : "";
  for (std::size_t axis = 0; axis < sizes.size(); ++axis)
    kinds += is_time_axis(form, axis) ? " time" : " domain";
  if (form.has_channels) sizes.insert(sizes.begin(), form.shape.back());
  const std::string_view names = nrrd_types.at(static_cast<std::size_t>(form.type));
  const bool packed = data_file.empty() && libraries::zlib.is_present;
  const std::string place = data_file.empty() ? "" : "\ndata file: ./" + data_file;
  return with_numbers(
      fmt::format(
          "NRRD0004\ntype: {}\ndimension: {}\nsizes: {}\nkinds:{}\n{}endian: {}\nencoding: {}\n\n",
          names.substr(0, names.find('|')), sizes.size(), fmt::join(sizes, " "), kinds,
          nrrd_placement(form), std::endian::native == std::endian::big ? "big" : "little",
          packed ? "gzip" : "raw" + place),
      form, bytes, packed ? Packing::gzip : Packing::none);
}

}  // namespace dsfm::io
