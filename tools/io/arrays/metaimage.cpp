#include "io/arrays/metaimage.hpp"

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

/// In the order of NumberType.
constexpr std::array<std::string_view, 10> meta_types = {
    "MET_UCHAR", "MET_CHAR",       "MET_USHORT",    "MET_SHORT", "MET_UINT",
    "MET_INT",   "MET_ULONG_LONG", "MET_LONG_LONG", "MET_FLOAT", "MET_DOUBLE"};

void read_meta_fields(TextHeader& header) {
  while (header.text({"ElementDataFile"}).empty()) {
    if (header.at_end()) header.fail("the header must end with \"ElementDataFile\"");
    std::string_view line = header.next_line();
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    if (line.empty() || line[0] == '#' || line.starts_with("//")) continue;
    const std::size_t sign = line.find('=');
    if (sign == std::string_view::npos)
      header.fail(in_quotes(line) + " is not a field of the form \"Name = value\"");
    header.add(line.substr(0, sign), line.substr(sign + 1));
  }
}

NumberType meta_type(const TextHeader& header) {
  const std::string stated = header.text({"ElementType"});
  std::string name = lower_case(stated);
  if (name.ends_with("_array")) name.erase(name.rfind('_'));
  // Its long has four bytes on every machine.
  if (name == "met_long") return NumberType::int32;
  if (name == "met_ulong") return NumberType::uint32;
  const auto* const type = std::ranges::find(meta_types, name, lower_case);
  if (type == meta_types.end())
    header.fail(
        fmt::format("the type {} is not one of MetaImage's integers or floats", in_quotes(stated)));
  return static_cast<NumberType>(type - meta_types.begin());
}

Storage meta_storage(const TextHeader& header) {
  using enum Storage::Encoding;
  const auto says = [&](TextHeader::Keys keys, bool otherwise) {
    const std::string word = header.text(keys);
    const std::optional<bool> boolean = word.empty() ? otherwise : parse_boolean(word);
    if (!boolean) header.fail(fmt::format("\"{}\" must be True or False", *keys.begin()));
    return *boolean;
  };
  const std::string files = header.text({"ElementDataFile"});
  const Storage::Encoding binary = says({"CompressedData"}, false) ? deflated : raw;
  return {says({"BinaryData"}, true) ? binary : text,
          says({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}, false),
          0,
          header.integer({"HeaderSize"}, -1, 0),
          false,
          lower_case(files) == "local" ? "" : files};
}

Geometry meta_geometry(const TextHeader& header, std::size_t axes) {
  Geometry geometry;
  std::vector<double> steps = header.numbers({"ElementSpacing", "ElementSize"}, axes);
  std::vector<double> origin = header.numbers({"Offset", "Position", "Origin"}, axes);
  std::vector<double> directions =
      header.numbers({"TransformMatrix", "Rotation", "Orientation"}, axes * axes);
  for (double& step : steps) {
    if (!std::isnormal(step)) step = 1;
    geometry.spacing.push_back(std::abs(step));
  }
  if (origin.empty() && directions.empty()) return geometry;
  steps.resize(axes, 1);
  origin.resize(axes, 0);
  for (std::size_t i = directions.size(); i < axes * axes; ++i)
    directions.push_back(i % (axes + 1) == 0 ? 1 : 0);
  for (std::size_t i = 0; i < directions.size(); ++i) directions[i] *= steps[i / axes];
  geometry.to_world = with_x_and_y_reversed(to_world_from(directions, origin));
  return geometry;
}

std::string meta_placement(const Geometry& geometry, std::size_t axes) {
  std::vector<double> steps = geometry.spacing;
  steps.resize(axes, 1);
  std::string fields;
  if (const std::vector<double> rows = with_x_and_y_reversed(geometry.to_world); !rows.empty()) {
    std::vector<double> origin(axes, 0);
    std::vector<double> directions(axes * axes, 0);
    for (std::size_t axis = 0; axis < axes; ++axis) {
      directions[axis * (axes + 1)] = 1;
      if (axis >= 3) continue;
      origin[axis] = rows[4 * axis + 3];
      const double length = std::hypot(rows[axis], rows[4 + axis], rows[8 + axis]);
      if (!std::isnormal(length)) continue;
      steps[axis] = length;
      for (std::size_t row = 0; row < std::min<std::size_t>(3, axes); ++row)
        directions[axis * axes + row] = rows[4 * row + axis] / length;
    }
    fields = fmt::format("TransformMatrix = {}\nOffset = {}\n", fmt::join(directions, " "),
                         fmt::join(origin, " "));
  } else if (geometry.spacing.empty()) {
    return {};
  }
  return fields + fmt::format("ElementSpacing = {}\n", fmt::join(steps, " "));
}

}  // namespace

bool is_metaimage(std::string_view bytes) {
  constexpr std::size_t first_lines = 1U << 12U;
  const std::string start = lower_case(bytes.substr(0, first_lines));
  const std::size_t first_field = std::min(start.find("ndims"), start.find("objecttype"));
  return first_field < start.find('\0') && start.find('=') != std::string::npos;
}

TypedArray read_metaimage(InputFile file, const ReadData& read_data) {
  TextHeader header(std::move(file));
  read_meta_fields(header);
  Shape sizes = header.sizes("NDims", "DimSize");
  TypedArray array;
  array.type = meta_type(header);
  array.format = "metaimage";
  array.geometry = meta_geometry(header, sizes.size());
  const std::int64_t channels = header.integer({"ElementNumberOfChannels"}, 1, 1);
  if (channels > 1) sizes.insert(sizes.begin(), channels);
  header.read_numbers(array, sizes, channels > 1 ? 0 : -1, meta_storage(header), read_data);
  return array;
}

std::string format_metaimage(const ArrayForm& form, std::string_view bytes,
                             const std::string& data_file) {
  const Shape sizes = sides_of(form);
  const bool attached = data_file.empty();
  const bool packed = attached && libraries::zlib.is_present;
  // ITK needs the size of packed data. It is known only afterwards, so room is left for it.
  const std::string size_field = packed ? fmt::format("CompressedDataSize = {:20}\n", "") : "";
  const std::string lead = fmt::format(
      "ObjectType = Image\nNDims = {}\nBinaryData = True\nBinaryDataByteOrderMSB = "
      "{}\nCompressedData = {}\n{}",
      sizes.size(), std::endian::native == std::endian::big ? "True" : "False",
      packed ? "True" : "False", size_field);
  const std::string header =
      lead + meta_placement(form.geometry, sizes.size()) +
      fmt::format(
          "DimSize = {}\nElementNumberOfChannels = {}\nElementType = {}\nElementDataFile = {}\n",
          fmt::join(sizes, " "), channels_in(form),
          meta_types.at(static_cast<std::size_t>(form.type)), attached ? "LOCAL" : data_file);
  std::string content = with_numbers(header, form, bytes, packed ? Packing::zlib : Packing::none);
  if (packed) {
    const std::string size = std::to_string(content.size() - header.size());
    content.replace(lead.size() - 1 - size.size(), size.size(), size);
  }
  return content;
}

}  // namespace dsfm::io
