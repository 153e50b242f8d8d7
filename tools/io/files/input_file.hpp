#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"

namespace dsfm::io {

/// A whole file in memory.
struct InputFile {
  std::string name;
  std::string bytes;

  /// In lower case, with its dot, and looking past a final ".gz".
  [[nodiscard]] std::string extension() const;
};

/// Reads a file, or standard input for "-", and unpacks it if it is gzipped. Throws FileError.
[[nodiscard]] DSFM_API InputFile read_file(const std::string& path);

/// The same, but it never unpacks.
[[nodiscard]] InputFile read_stored_file(const std::string& path);

/// What messages call the file at this path.
[[nodiscard]] inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// Gets each file that has been opened, before it is read, and may throw to refuse it.
using InputGuard = void (*)(int descriptor, const std::string& name);

/// Sets the guard for the whole process. Every reader goes through `read_file`, so none can miss
/// it.
DSFM_API void set_input_guard(InputGuard guard);

/// In lower case, with its dot.
[[nodiscard]] DSFM_API std::string extension_of(std::string_view path);

}  // namespace dsfm::io
