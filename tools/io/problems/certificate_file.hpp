// The certificate file, which docs/certificates.md describes.
#pragma once

#include <string>

#include "dsfm/certificate.hpp"
#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

[[nodiscard]] DSFM_API std::string format_certificate(const Certificate& certificate);

/// Throws FileError. Whether the numbers prove anything is for `verify` to say.
[[nodiscard]] DSFM_API Certificate parse_certificate(const Text& text);

/// The same for labellings, whose files are of another kind.
[[nodiscard]] DSFM_API std::string format_certificate(const LabelCertificate& certificate);
[[nodiscard]] DSFM_API bool is_label_certificate(const Text& text);
[[nodiscard]] DSFM_API LabelCertificate parse_label_certificate(const Text& text);

}  // namespace dsfm::io
