// NumPy's .npy arrays.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "formats/input_file.hpp"

namespace dsfm::tools {

struct Array {
  std::string name;
  std::vector<std::int64_t> shape;
  /// In C order, whichever order the file has.
  std::vector<double> values;

  /// Such as "3 × 4".
  [[nodiscard]] std::string shape_text() const;
  /// Throws FileError unless the shape is this one.
  void require_shape(const std::vector<std::int64_t>& wanted) const;
  /// Throws FileError, naming the entry by its indices.
  [[noreturn]] void fail_at(std::size_t index, std::string_view rule) const;

  /// Throws for the first entry that is not `allowed`. `rule` completes "must be …".
  template <class Allowed>
  void require_all(const Allowed& allowed, std::string_view rule) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!allowed(values[i])) fail_at(i, rule);
    }
  }
};

/// Takes booleans, integers and floats of 1 to 8 bytes, in either byte order. Throws FileError.
[[nodiscard]] Array read_npy(const InputFile& file);

/// As uint8 if every label fits, and otherwise as uint16.
[[nodiscard]] std::string format_npy(int height, int width, std::span<const std::uint16_t> labels);

}  // namespace dsfm::tools
