// Arrays of numbers: signals, scientific pictures and volumes, at their full precision.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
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
  /// Three rows of four numbers, which take (i, j, k, 1) to a position, with x to the right and
  /// y to the front, as in NIfTI.
  std::vector<double> to_world = {};
  /// A NIfTI file's header, from which a NIfTI output takes its qform, sform and the like.
  std::string nifti_header = {};
  /// A letter for each axis but the channels: X, Y or Z for space, T for time, and Q for any other.
  std::string axes = {};
};

/// An array as doubles. They cannot hold every integer of 64 bits; a TypedArray can.
struct Array {
  /// The axes are in NumPy's order: (i, j, k) for NIfTI, NRRD and MetaImage, and (page, row,
  /// column) for TIFF.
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
  /// "npy", "nifti", "nrrd", "metaimage", "tiff" or "picture": what it was read from.
  std::string format = {};
};

/// All of an array but its numbers. The fields that Array has too mean the same.
struct ArrayForm {
  std::vector<std::int64_t> shape = {};
  NumberType type = NumberType::uint8;
  bool has_channels = false;
  Geometry geometry = {};
  std::string name = {};
  std::string format = {};
  /// If the file stores whole numbers and a slope, the distance between the values that it can
  /// hold; otherwise 0.
  double step = 0;
};

/// An array in its own type of number.
struct TypedArray : ArrayForm {
  /// In this machine's byte order, with the last axis fastest.
  std::string bytes = {};
};

/// Reads .npy, NIfTI-1, NIfTI-2, NRRD, MetaImage, TIFF, PNG, JPEG or PNM, told from the content.
[[nodiscard]] DSFM_API Array read_array(const std::string& path);
[[nodiscard]] DSFM_API TypedArray read_typed_array(const std::string& path);

/// The path's ending chooses the format: .npy (also for "-"), .nii, .nii.gz, .nrrd, .mha, .tif or
/// .tiff; .nhdr or .mhd, whose numbers go to the path with ".raw" added; or, for one picture of 8
/// or 16 bits, .png, .pgm or .ppm.
DSFM_API void write_array(const std::string& path, const Array& array);
DSFM_API void write_array(const std::string& path, const ArrayForm& form, std::string_view bytes);

/// Keeps these channels, which count from 1, in this order; or all, if the list is empty. One
/// channel gets no axis.
[[nodiscard]] DSFM_API TypedArray with_channels(TypedArray array, const std::vector<int>& numbers);

/// Leaves out the last of four channels if it is plainly alpha: its largest value means opaque, and
/// most pixels are opaque or clear. It warns unless all are opaque.
[[nodiscard]] DSFM_API TypedArray without_alpha(TypedArray array, const Warn& warn = {});

/// Turns marks, regions or weights so that their voxels have the indices that they have in `under`.
/// If both arrays say where they lie, and no turn makes them agree, it only warns.
[[nodiscard]] DSFM_API TypedArray laid_over(TypedArray layer, const ArrayForm& under,
                                            const Warn& warn = {});

/// Makes the values whole, if only the file's slope has kept them from being so.
[[nodiscard]] DSFM_API TypedArray as_labels(TypedArray array);

}  // namespace dsfm::io
