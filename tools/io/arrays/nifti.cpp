// The NIfTI library's own reader opens files by name and prints its errors, so this uses it for the
// headers, and takes the voxels from memory.
#include "io/arrays/nifti.hpp"

#include <fmt/core.h>
#include <nifti2_io.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "io/base/limits.hpp"

namespace dsfm::io {
namespace {

/// In the order of NumberType.
constexpr std::array nifti_types = {DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                                    DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64};
/// By their codes.
constexpr std::array<std::string_view, 4> nifti_units = {"", "m", "mm", "um"};
constexpr int most_nifti_axes = 7;
/// The bytes after a header, which say whether extensions follow.
constexpr std::size_t extender_size = 4;

template <class Header>
constexpr int version_of = std::is_same_v<Header, nifti_1_header> ? 1 : 2;

template <class Header>
constexpr std::string_view magic_of = version_of<Header> == 1
                                          ? std::string_view("n+1\0", 4)
                                          : std::string_view("n+2\0\r\n\x1a\n", 8);

template <class Header>
bool starts_with_size_of(std::string_view bytes) {
  const std::string little = {static_cast<char>(sizeof(Header) & 255U),
                              static_cast<char>(sizeof(Header) >> 8U), 0, 0};
  return bytes.starts_with(little) ||
         bytes.starts_with(std::string(little.rbegin(), little.rend()));
}

template <class Header>
std::vector<double> to_world_in(const Header& header) {
  std::vector<double> rows;
  if (header.sform_code > 0) {
    for (int column = 0; column < 4; ++column) rows.push_back(header.srow_x[column]);
    for (int column = 0; column < 4; ++column) rows.push_back(header.srow_y[column]);
    for (int column = 0; column < 4; ++column) rows.push_back(header.srow_z[column]);
  } else if (header.qform_code > 0) {
    const nifti_dmat44 matrix = nifti_quatern_to_dmat44(
        header.quatern_b, header.quatern_c, header.quatern_d, header.qoffset_x, header.qoffset_y,
        header.qoffset_z, header.pixdim[1], header.pixdim[2], header.pixdim[3], header.pixdim[0]);
    for (int entry = 0; entry < 12; ++entry) rows.push_back(matrix.m[entry / 4][entry % 4]);
  }
  return rows;
}

template <class Header>
Geometry geometry_in(const Header& header) {
  Geometry geometry;
  for (int axis = 1; axis <= std::min<int>(3, header.dim[0]); ++axis) {
    const double step = std::abs(header.pixdim[axis]);
    geometry.spacing.push_back(std::isnormal(step) ? step : 1);
  }
  const std::size_t unit = XYZT_TO_SPACE(header.xyzt_units);
  if (unit < nifti_units.size()) geometry.unit = nifti_units[unit];
  geometry.to_world = to_world_in(header);
  geometry.nifti_header.assign(reinterpret_cast<const char*>(&header), sizeof header);
  return geometry;
}

/// Returns nothing unless the header has from 1 to 7 positive sides.
template <class Header>
Shape shape_in(const Header& header) {
  if (header.dim[0] < 1 || header.dim[0] > most_nifti_axes) return {};
  Shape shape;
  for (int axis = 1; axis <= header.dim[0]; ++axis) {
    const std::int64_t side = header.dim[axis];
    if (side < 1) return {};
    if (axis <= 3 || side > 1) shape.push_back(side);
  }
  return shape;
}

/// Fills in an array that has its shape.
void load_voxels(Array& array, int datatype, std::string_view bytes, bool swap) {
  array.has_channels = datatype == DT_RGB24;
  const auto* const known =
      std::ranges::find(nifti_types, array.has_channels ? DT_UINT8 : datatype);
  if (known == nifti_types.end()) {
    throw FileError(array.name,
                    fmt::format("the voxels' type is {} ({}); it must be an integer, a float of 4 "
                                "or 8 bytes, or RGB24",
                                datatype, nifti_datatype_string(datatype)));
  }
  array.type = static_cast<NumberType>(known - nifti_types.begin());
  const std::size_t channels = array.has_channels ? 3 : 1;
  const std::size_t item_size = channels * size_of(array.type);
  const double voxels = cells_in(array.shape);
  if (voxels * static_cast<double>(item_size) > static_cast<double>(bytes.size())) {
    throw FileError(array.name,
                    fmt::format("the header promises a volume of {}, but only {} bytes follow",
                                shape_text(array.shape), bytes.size()));
  }
  if (voxels * static_cast<double>(channels) > limits::pins)
    throw FileError(array.name, fmt::format("more entries than the limit of {}", limits::pins));
  const auto count = static_cast<std::size_t>(voxels);
  const std::string ordered =
      to_last_axis_fastest(bytes.substr(0, count * item_size), array.shape, item_size);
  array.values.resize(count * channels);
  load_numbers(array.type, ordered.data(), swap, array.values);
  if (array.has_channels) array.shape.push_back(3);
}

void scale_voxels(Array& array, double slope, double intercept) {
  // A slope of 0 means no scaling, and nibabel writes NaN for that.
  if (array.has_channels || slope == 0 || !std::isfinite(slope)) return;
  if (!std::isfinite(intercept)) intercept = 0;
  if (slope == 1 && intercept == 0) return;
  for (double& value : array.values) value = slope * value + intercept;
  array.type = size_of(array.type) <= 2 ? NumberType::float32 : NumberType::float64;
}

template <class Header>
Array read_nifti_as(const InputFile& file) {
  const std::string_view bytes = file.bytes;
  Header header{};
  if (bytes.size() < sizeof header) throw FileError(file.name, "the file ends inside its header");
  std::memcpy(&header, bytes.data(), sizeof header);
  const bool swap = header.sizeof_hdr != sizeof header;
  if (swap) swap_nifti_header(&header, version_of<Header>);
  if (std::string_view(header.magic, 4) != magic_of<Header>.substr(0, 4)) {
    throw FileError(file.name,
                    "this is the header of an Analyze or NIfTI pair, whose voxels are in an .img "
                    "file; save the volume as one .nii file");
  }
  Array array{shape_in(header), {}, file.name};
  if (array.shape.empty())
    throw FileError(file.name, "a damaged NIfTI header: it must have from 1 to 7 positive sides");
  const auto offset = static_cast<double>(header.vox_offset);
  if (!(offset >= 0 && offset <= static_cast<double>(bytes.size())))
    throw FileError(file.name, "a damaged NIfTI header: the voxels start outside the file");
  const std::size_t start =
      std::max(static_cast<std::size_t>(offset), sizeof header + extender_size);
  load_voxels(array, header.datatype, bytes.substr(std::min(start, bytes.size())), swap);
  scale_voxels(array, header.scl_slope, header.scl_inter);
  array.geometry = geometry_in(header);
  array.format = "nifti";
  return array;
}

/// The source's header if there is one, and otherwise one that has only the spacing.
template <class Header>
Header header_for(const Geometry& geometry) {
  Header header{};
  if (geometry.nifti_header.size() == sizeof header) {
    std::memcpy(&header, geometry.nifti_header.data(), sizeof header);
  } else {
    for (std::size_t axis = 0; axis <= most_nifti_axes; ++axis)
      header.pixdim[axis] =
          axis > 0 && axis <= geometry.spacing.size() ? geometry.spacing[axis - 1] : 1;
    const auto* const unit = std::ranges::find(nifti_units, geometry.unit);
    if (unit != nifti_units.end()) header.xyzt_units = unit - nifti_units.begin();
  }
  header.sizeof_hdr = sizeof header;
  magic_of<Header>.copy(header.magic, sizeof header.magic);
  return header;
}

template <class Header>
std::string format_nifti_as(const PackedArray& array, Shape shape) {
  auto header = header_for<Header>(array.geometry);
  // The source's own axes of length 1 stay.
  if (shape_in(header) != shape) {
    header.dim[0] = shape.size();
    for (std::size_t axis = 0; axis < most_nifti_axes; ++axis)
      header.dim[axis + 1] = axis < shape.size() ? shape[axis] : 1;
  }
  const std::size_t item_size = (array.colour ? 3 : 1) * size_of(array.type);
  header.datatype = array.colour ? DT_RGB24 : nifti_types.at(static_cast<std::size_t>(array.type));
  header.bitpix = 8 * item_size;
  header.vox_offset = sizeof header + extender_size;
  // What the source says of its values is not true of the new ones.
  header.scl_slope = 1;
  header.scl_inter = header.cal_min = header.cal_max = 0;
  header.intent_code = NIFTI_INTENT_NONE;
  header.intent_p1 = header.intent_p2 = header.intent_p3 = 0;
  header.intent_name[0] = '\0';

  std::ranges::reverse(shape);
  return std::string(reinterpret_cast<const char*>(&header), sizeof header) +
         std::string(extender_size, '\0') + to_last_axis_fastest(array.bytes, shape, item_size);
}

}  // namespace

bool is_nifti(std::string_view bytes) {
  return starts_with_size_of<nifti_1_header>(bytes) || starts_with_size_of<nifti_2_header>(bytes);
}

Array read_nifti(const InputFile& file) {
  if (!is_nifti(file.bytes)) throw FileError(file.name, "not a NIfTI file");
  return starts_with_size_of<nifti_1_header>(file.bytes) ? read_nifti_as<nifti_1_header>(file)
                                                         : read_nifti_as<nifti_2_header>(file);
}

std::string format_nifti(const PackedArray& array) {
  Shape shape = array.shape;
  if (array.colour) shape.pop_back();
  const bool second = array.geometry.nifti_header.size() == sizeof(nifti_2_header) ||
                      std::ranges::max(shape) > INT16_MAX;
  return second ? format_nifti_as<nifti_2_header>(array, shape)
                : format_nifti_as<nifti_1_header>(array, shape);
}

}  // namespace dsfm::io
