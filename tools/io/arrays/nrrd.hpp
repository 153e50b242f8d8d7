// NRRD, the format of Teem and 3D Slicer.
#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/text_header.hpp"

namespace dsfm::io {

[[nodiscard]] inline bool is_nrrd(std::string_view bytes) { return bytes.starts_with("NRRD000"); }

/// The first axis comes first, and an axis of components last. Throws FileError.
[[nodiscard]] DSFM_API TypedArray read_nrrd(InputFile file, const ReadData& read_data);

/// The numbers follow the header, gzipped; or raw, if the header is to name a `data_file`.
[[nodiscard]] std::string format_nrrd(const ArrayForm& form, std::string_view bytes,
                                      const std::string& data_file);

}  // namespace dsfm::io
