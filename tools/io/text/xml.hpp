// XML as a stream of tags. It keeps the parser out of the readers.
#pragma once

#include <optional>
#include <string_view>

#include "io/text/text.hpp"

namespace dsfm::io {

struct XmlTag {
  /// Without the prefix of a namespace.
  std::string_view name;
  /// Names and values in turn, up to a null.
  const char* const* attributes = nullptr;
  /// Where it is in the text.
  const char* place = nullptr;

  [[nodiscard]] std::optional<std::string_view> find(std::string_view attribute) const {
    for (const char* const* at = attributes; *at != nullptr; at += 2) {
      if (*at == attribute) return at[1];
    }
    return std::nullopt;
  }
};

/// The views that it is given last only for the call. It may throw.
class XmlHandler {
 public:
  XmlHandler() = default;
  XmlHandler(const XmlHandler&) = delete;
  XmlHandler& operator=(const XmlHandler&) = delete;
  virtual ~XmlHandler() = default;

  virtual void open(const XmlTag& tag) = 0;
  /// Some of the text between two tags.
  virtual void characters(std::string_view piece) = 0;
  virtual void close() = 0;
};

/// Throws FileError for bad syntax, for nesting beyond the limit, and if the file declares an
/// entity. It never opens another file.
void parse_xml(const Text& text, XmlHandler& handler);

}  // namespace dsfm::io
