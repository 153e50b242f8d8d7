// Arrays of numbers: signals, scientific pictures and volumes, at their full precision.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::io {

enum class NumberType {
  uint8,
  int8,
  uint16,
  int16,
  uint32,
  int32,
  uint64,
  int64,
  float32,
  float64
};

/// Where an array's cells lie in space. Each part is empty if the file does not state it.
struct Geometry {
  /// The distance between neighbours along each of the first axes.
  std::vector<double> spacing = {};
  /// The unit of the spacing, such as "mm" or "um".
  std::string unit = {};
  /// Three rows of four numbers, which take (i, j, k, 1) to a position. Writers do not use it.
  std::vector<double> to_world = {};
  /// A NIfTI file's header, from which a NIfTI output takes its qform, sform and the like.
  std::string nifti_header = {};
};

struct Array {
  /// The axes are in NumPy's order: (i, j, k) for NIfTI, and (page, row, column) for TIFF.
  std::vector<std::int64_t> shape;
  /// The last axis changes fastest, whichever order the file has. Any scaling has been applied.
  std::vector<double> values;
  /// The file that it came from.
  std::string name = {};
  /// A type that holds the values. A writer rounds them to it, and clamps them to its range.
  NumberType type = NumberType::float64;
  /// Whether the file says that the last axis is its channels, such as red, green and blue.
  bool has_channels = false;
  Geometry geometry = {};
  /// "npy", "nifti", "tiff" or "picture": what it was read from.
  std::string format = {};
};

/// Reads .npy, NIfTI-1, NIfTI-2, TIFF, PNG, JPEG or PNM, told from the content.
[[nodiscard]] DSFM_API Array read_array(const std::string& path);

/// The path's ending chooses the format: .npy (also for "-"), .nii, .nii.gz, .tif or .tiff; or, for
/// one picture of 8 or 16 bits, .png, .pgm or .ppm.
DSFM_API void write_array(const std::string& path, const Array& array);

}  // namespace dsfm::io
