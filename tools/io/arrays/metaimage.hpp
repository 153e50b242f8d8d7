// MetaImage, ITK's own format.
#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/text_header.hpp"

namespace dsfm::io {

/// It has no magic number, so this looks for the fields that a header must have.
[[nodiscard]] bool is_metaimage(std::string_view bytes);

/// The first axis comes first, and any channels last. Throws FileError.
[[nodiscard]] DSFM_API TypedArray read_metaimage(InputFile file, const ReadData& read_data);

/// The numbers follow the header, deflated; or raw, if the header is to name a `data_file`.
[[nodiscard]] std::string format_metaimage(const ArrayForm& form, std::string_view bytes,
                                           const std::string& data_file);

}  // namespace dsfm::io
