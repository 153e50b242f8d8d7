// The one text layer under every reader. However a file was saved, readers see UTF-8 with "\n".
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// How to read a file of names that is not Unicode.
struct LegacyEncoding {
  /// As iconv spells it. If this is empty, it is the one that an XML file declares, or else
  /// Windows-1252 with a warning.
  std::string name = {};
  Warn warn = {};
};

class DSFM_API Text {
 public:
  /// Decodes UTF-16 and UTF-32, drops byte-order marks, and unifies line ends. Throws FileError if
  /// the file is not text.
  explicit Text(InputFile file);
  /// Also throws std::invalid_argument for an unknown encoding.
  Text(InputFile file, const LegacyEncoding& legacy);

  [[nodiscard]] const std::string& name() const { return file_.name; }
  [[nodiscard]] std::string extension() const { return file_.extension(); }
  /// Empty, or ends with "\n".
  [[nodiscard]] std::string_view content() const { return file_.bytes; }
  /// Whether the first thing in it opens a JSON object or array.
  [[nodiscard]] bool is_json() const;
  /// Whether it starts as only XML does, or is enclosed in tags.
  [[nodiscard]] bool is_xml() const;

  /// "name:line" for a place in the content.
  [[nodiscard]] std::string place(const char* at) const;
  [[noreturn]] void fail(const char* at, std::string_view cause, const char* option = "") const;

 private:
  void unify_lines();
  void decode(const LegacyEncoding& legacy);
  void unify_signs();

  InputFile file_;
};

[[nodiscard]] inline Text read_text(const std::string& path) { return Text(read_file(path)); }

/// For a file that may hold names.
[[nodiscard]] inline Text read_text(const std::string& path, const LegacyEncoding& legacy) {
  return {read_file(path), legacy};
}

[[nodiscard]] DSFM_API bool is_utf8(std::string_view text);

}  // namespace dsfm::io
