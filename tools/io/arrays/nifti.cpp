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
#include <utility>

#include "io/arrays/strides.hpp"
#include "io/base/limits.hpp"
#include "io/files/deflation.hpp"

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

/// The standard keeps the fifth axis for the components of a voxel.
template <class Header>
bool has_components(const Header& header) {
  return header.dim[0] == 5 &&
         (header.intent_code == NIFTI_INTENT_VECTOR ||
          (header.dim[5] > 1 && (header.intent_code != 0 || header.dim[4] == 1)));
}

/// The shape of the array, with any components but without the colours of RGB24.
template <class Header>
Shape array_shape_in(const Header& header) {
  Shape shape = shape_in(header);
  if (shape.empty() || !has_components(header) || header.intent_code != NIFTI_INTENT_VECTOR)
    return shape;
  // A picture of vectors has to be filled up to four axes.
  shape.assign(header.dim + 1, header.dim + 5);
  while (shape.size() > 1 && shape.back() == 1) shape.pop_back();
  shape.push_back(header.dim[5]);
  return shape;
}

/// Fills in an array that has its shape, and knows whether the last axis is components.
void load_voxels(TypedArray& array, int datatype, std::string_view bytes) {
  const bool colour = datatype == DT_RGB24 || datatype == DT_RGBA32;
  const auto* const known = std::ranges::find(nifti_types, colour ? DT_UINT8 : datatype);
  if (known == nifti_types.end()) {
    throw FileError(array.name,
                    fmt::format("the voxels' type is {} ({}); it must be an integer, a float of 4 "
                                "or 8 bytes, RGB24 or RGBA32",
                                datatype, nifti_datatype_string(datatype)));
  }
  array.type = static_cast<NumberType>(known - nifti_types.begin());
  const std::size_t item_size = datatype == DT_RGBA32 ? 4 : colour ? 3 : size_of(array.type);
  const double voxels = cells_in(array.shape);
  if (voxels * static_cast<double>(item_size) > static_cast<double>(bytes.size())) {
    throw FileError(array.name,
                    fmt::format("the header promises a volume of {}, but only {} bytes follow",
                                shape_text(array.shape), bytes.size()));
  }
  if (voxels * (colour ? 3 : 1) > limits::pins)
    throw FileError(array.name, fmt::format("more entries than the limit of {}", limits::pins));
  Strides axes = first_axis_fastest(array.shape, item_size);
  if (colour) axes.push_back({3, 1});
  gather_array(array, bytes.data(), axes,
               colour || array.has_channels ? static_cast<int>(axes.size()) - 1 : -1);
}

template <class Header>
Raster read_nifti_as(const InputFile& file) {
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
  TypedArray array{{array_shape_in(header), {}, has_components(header), {}, file.name, "nifti"}};
  if (array.shape.empty())
    throw FileError(file.name, "a damaged NIfTI header: it must have from 1 to 7 positive sides");
  const auto offset = static_cast<double>(header.vox_offset);
  if (!(offset >= 0 && offset <= static_cast<double>(bytes.size())))
    throw FileError(file.name, "a damaged NIfTI header: the voxels start outside the file");
  const std::size_t start =
      std::max(static_cast<std::size_t>(offset), sizeof header + extender_size);
  load_voxels(array, header.datatype, bytes.substr(std::min(start, bytes.size())));
  if (swap) swap_bytes(array.bytes, size_of(array.type));
  Geometry& geometry = array.geometry = geometry_in(header);
  const std::size_t axes = sides_of(array).size();
  geometry.spacing.resize(std::min(axes, geometry.spacing.size()));
  geometry.axes = std::string(header.dim[0] > 3 && header.dim[4] > 1 ? "XYZTQQQ" : "XYZQQQQ", axes);
  // A slope of 0 means no scaling, and nibabel writes NaN for that.
  if (header.datatype == DT_RGB24 || header.datatype == DT_RGBA32 || header.scl_slope == 0 ||
      !std::isfinite(header.scl_slope))
    return {std::move(array)};
  return {std::move(array), header.scl_slope,
          std::isfinite(header.scl_inter) ? header.scl_inter : 0};
}

/// States the rows as both the sform and the qform.
template <class Header>
void place_header(Header& header, const std::vector<double>& rows) {
  nifti_dmat44 matrix{};
  for (int entry = 0; entry < 12; ++entry) matrix.m[entry / 4][entry % 4] = rows[entry];
  std::copy_n(rows.begin(), 4, header.srow_x);
  std::copy_n(rows.begin() + 4, 4, header.srow_y);
  std::copy_n(rows.begin() + 8, 4, header.srow_z);
  std::array<double, 10> parts{};
  nifti_dmat44_to_quatern(matrix, parts.data(), &parts[1], &parts[2], &parts[3], &parts[4],
                          &parts[5], &parts[6], &parts[7], &parts[8], &parts[9]);
  const double* part = parts.data();
  for (auto* const field :
       {&header.quatern_b, &header.quatern_c, &header.quatern_d, &header.qoffset_x,
        &header.qoffset_y, &header.qoffset_z, header.pixdim + 1, header.pixdim + 2,
        header.pixdim + 3, header.pixdim + 0})
    *field = *part++;
  header.sform_code = header.qform_code = NIFTI_XFORM_SCANNER_ANAT;
}

/// The source's header if there is one, and otherwise one made from the rest of the geometry.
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
    if (!geometry.to_world.empty()) place_header(header, geometry.to_world);
  }
  header.sizeof_hdr = sizeof header;
  magic_of<Header>.copy(header.magic, sizeof header.magic);
  return header;
}

template <class Header>
std::string format_nifti_as(const ArrayForm& form, std::string_view bytes, bool gzipped) {
  auto header = header_for<Header>(form.geometry);
  // The source's own axes stay, be they of length 1 or an axis of time that was taken as channels.
  const bool as_source = shape_in(header) == form.shape;
  const bool colour = channels_in(form) == 3 && form.type == NumberType::uint8 && !as_source;
  Shape shape = colour ? sides_of(form) : form.shape;
  const bool components = form.has_channels && !colour && (!as_source || header.dim[0] == 5);
  if (components) shape.insert(shape.end() - 1, 5 - shape.size(), 1);
  if (shape_in(header) != shape) {
    header.dim[0] = shape.size();
    for (std::size_t axis = 0; axis < most_nifti_axes; ++axis)
      header.dim[axis + 1] = axis < shape.size() ? shape[axis] : 1;
  }
  const std::size_t item_size = (colour ? 3 : 1) * size_of(form.type);
  header.datatype = colour ? DT_RGB24 : nifti_types.at(static_cast<std::size_t>(form.type));
  header.bitpix = 8 * item_size;
  header.vox_offset = sizeof header + extender_size;
  // What the source says of its values is not true of the new ones.
  header.scl_slope = 1;
  header.scl_inter = header.cal_min = header.cal_max = 0;
  header.intent_code = components ? NIFTI_INTENT_VECTOR : NIFTI_INTENT_NONE;
  header.intent_p1 = header.intent_p2 = header.intent_p3 = 0;
  header.intent_name[0] = '\0';

  Packer packer({}, gzipped ? Packing::gzip : Packing::none, bytes.size());
  packer.add(std::string(reinterpret_cast<const char*>(&header), sizeof header) +
             std::string(extender_size, '\0'));
  const Strides axes = last_axis_fastest(shape, item_size);
  gather_pieces(bytes.data(), {axes.rbegin(), axes.rend()}, item_size,
                [&](std::string_view piece) { packer.add(piece); });
  return packer.finish();
}

}  // namespace

Raster read_nifti(const InputFile& file) {
  static_assert(sizeof(nifti_1_header) == 348 && sizeof(nifti_2_header) == 540);
  if (!is_nifti(file.bytes)) throw FileError(file.name, "not a NIfTI file");
  return starts_with_size(file.bytes, sizeof(nifti_1_header)) ? read_nifti_as<nifti_1_header>(file)
                                                              : read_nifti_as<nifti_2_header>(file);
}

std::string format_nifti(const ArrayForm& form, std::string_view bytes, bool gzipped) {
  const bool second = form.geometry.nifti_header.size() == sizeof(nifti_2_header) ||
                      std::ranges::max(form.shape) > INT16_MAX;
  return second ? format_nifti_as<nifti_2_header>(form, bytes, gzipped)
                : format_nifti_as<nifti_1_header>(form, bytes, gzipped);
}

}  // namespace dsfm::io
