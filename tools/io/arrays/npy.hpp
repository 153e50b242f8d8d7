// NumPy's .npy arrays.
#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/numbers.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Takes booleans, integers and floats of 1 to 8 bytes, in either byte order. Throws FileError.
[[nodiscard]] DSFM_API TypedArray read_npy(InputFile file);

[[nodiscard]] std::string format_npy(const ArrayForm& form, std::string_view bytes);

}  // namespace dsfm::io
