// The certificate file, which docs/certificates.md describes.
#pragma once

#include <string>

#include "dsfm/certificate.hpp"
#include "formats/text.hpp"

namespace dsfm::tools {

[[nodiscard]] std::string format_certificate(const Certificate& certificate);

/// Throws FileError. Whether the numbers prove anything is for `verify` to say.
[[nodiscard]] Certificate read_certificate(const Text& text);

}  // namespace dsfm::tools
