#pragma once

#include <string>
#include <string_view>

namespace dsfm::io {

/// The content of a gzip file of these bytes, packed quickly rather than tightly.
[[nodiscard]] std::string gzipped(std::string_view bytes);

}  // namespace dsfm::io
