#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "io/arrays/metaimage.hpp"
#include "io/arrays/nifti.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/nrrd.hpp"
#include "io/base/libraries.hpp"
#include "io/base/words.hpp"
#include "io/files/output_file.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/image.hpp"
#include "io/pictures/tiff.hpp"

namespace dsfm::io {
namespace {

/// PNG and PNM store the high byte first.
std::string high_bytes_first(NumberType type, std::string bytes) {
  for (std::size_t i = 0; type == NumberType::uint16 && i < bytes.size(); i += 2) {
    std::uint16_t level = 0;
    std::memcpy(&level, &bytes[i], sizeof level);
    bytes[i] = static_cast<char>(level >> 8U);
    bytes[i + 1] = static_cast<char>(level);
  }
  return bytes;
}

std::string format_picture(const ArrayForm& form, std::string_view bytes, ArrayFormat format) {
  Shape sides = sides_of(form);
  if (sides.size() > 2) sides = long_axes(sides);
  sides.insert(sides.begin(), 2 - sides.size(), 1);
  const int depth = 8 * static_cast<int>(size_of(form.type));
  const bool colour = channels_in(form) == 3;
  const std::string samples = high_bytes_first(form.type, std::string(bytes));
  if (format == ArrayFormat::png)
    return format_png({static_cast<int>(sides[0]), static_cast<int>(sides[1]), colour, depth},
                      samples);
  return fmt::format("P{}\n{} {}\n{}\n", colour ? 6 : 5, sides[1], sides[0], (1 << depth) - 1) +
         samples;
}

/// The header's whole name is kept, so that a.mhd and a.nhdr do not share a file, and neither
/// replaces the a.raw of an input.
std::string data_path_of(const std::string& path) { return path + ".raw"; }

}  // namespace

ArrayFormat array_format_of(const std::string& path) {
  using enum ArrayFormat;
  const std::string extension = extension_of(path);
  if (path == "-" || extension == ".npy") return npy;
  if (extension == ".nii") return nifti;
  if (lower_case(path).ends_with(".nii.gz")) return gzipped_nifti;
  if (extension == ".tif" || extension == ".tiff") return tiff;
  if (extension == ".nrrd") return nrrd;
  if (extension == ".nhdr") return nhdr;
  if (extension == ".mha") return mha;
  if (extension == ".mhd") return mhd;
  if (extension == ".png") return png;
  if (extension == ".pgm") return pgm;
  if (extension == ".ppm") return ppm;
  throw FileError(path,
                  "the output's name must end in .png, .pgm, .ppm, .npy, .nii, .nii.gz, .nrrd, "
                  ".nhdr, .mha, .mhd or .tif");
}

void check_format_holds(ArrayFormat format, const ArrayForm& form, const std::string& path) {
  using enum ArrayFormat;
  if (format == npy) return;
  if (format == png) libraries::png.require(path);
  if (format == tiff) libraries::tiff.require(path);
  if (format == nifti || format == gzipped_nifti) libraries::nifti.require(path);
  if (format == gzipped_nifti) libraries::zlib.require(path);
  const Shape sides = sides_of(form);
  const std::int64_t channels = channels_in(form);
  const bool is_rgb24 = channels == 3 && form.type == NumberType::uint8;
  const std::size_t in_nifti = form.has_channels && !is_rgb24 ? 4 : 7;
  const bool fits = is_picture_format(format)
                        ? long_axes(sides).size() <= 2 && (channels == 1 || channels == 3)
                        : form.shape.size() < limits::axes &&
                              (format > gzipped_nifti || sides.size() <= in_nifti);
  if (!fits || sides.empty() || cells_in(form.shape) == 0) {
    throw FileError(
        path,
        fmt::format("this format cannot hold an array of {}; use .npy{}", shape_text(form.shape),
                    form.shape.size() == 3 ? ", .nii, .nii.gz, .nrrd, .mha or .tif" : ""));
  }
  if (!is_picture_format(format)) return;
  if (form.type != NumberType::uint8 && form.type != NumberType::uint16)
    throw FileError(path, "this format holds only whole numbers of 8 or 16 bits, with no sign");
  if (format == (channels == 3 ? pgm : ppm))
    throw FileError(path, "a .pgm is for a grey picture, and a .ppm for one in colour");
}

std::string format_array(const ArrayForm& form, std::string_view bytes, ArrayFormat format,
                         const std::string& path) {
  using enum ArrayFormat;
  check_format_holds(format, form, path);
  const std::string data_file = format == nhdr || format == mhd
                                    ? std::filesystem::path(data_path_of(path)).filename().string()
                                    : "";
  if (data_file.find('\n') != std::string::npos)
    throw FileError(path, "a header cannot name a file with a line end");
  if (format == npy) return format_npy(form, bytes);
  if (format == tiff) return format_tiff(form, bytes);
  if (format == nrrd || format == nhdr) return format_nrrd(form, bytes, data_file);
  if (format == mha || format == mhd) return format_metaimage(form, bytes, data_file);
  if (is_picture_format(format)) return format_picture(form, bytes, format);
  return format_nifti(form, bytes, format == gzipped_nifti);
}

std::vector<Delivery> deliveries_of(const std::string& path, std::string_view content) {
  const std::string extension = extension_of(path);
  std::size_t last = std::string_view::npos;
  if (extension == ".nhdr" && is_nrrd(content)) last = content.find("\n\n") + 1;
  if (extension == ".mhd" && is_metaimage(content))
    last = content.find('\n', content.find("ElementDataFile"));
  if (last == std::string_view::npos) return {{Destination(path), content}};
  return {{Destination(data_path_of(path)), content.substr(last + 1)},
          {Destination(path), content.substr(0, last + 1)}};
}

void write_array(const std::string& path, const ArrayForm& form, std::string_view bytes) {
  check_array(form, bytes.size());
  const std::string content = format_array(form, bytes, array_format_of(path), path);
  replace_files(write_streams(deliveries_of(path, content)));
}

void write_array(const std::string& path, const Array& array) {
  const TypedArray typed = packed(array);
  write_array(path, typed, typed.bytes);
}

}  // namespace dsfm::io
