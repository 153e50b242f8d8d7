// Writes a program's outputs, and keeps them from replacing its inputs, or each other. They are
// claimed before the work, and each file that dsfm::io then opens is checked, however it was named.
#pragma once

#include <span>
#include <string>

namespace dsfm::cli {

/// Claims the path for the rest of the program. Throws FileError if it cannot be written, and
/// std::invalid_argument if another flag has claimed the same file. From then on a reader throws
/// std::invalid_argument for that file.
void claim_output(const std::string& flag, const std::string& path);

struct OutputFile {
  std::string path;
  std::string bytes;
};

/// Writes outputs that belong together: no regular file changes until the others are written, and
/// there is room for all. A full disk or a signal leaves each file whole, with its earlier content
/// or the new. Throws FileError.
void write_files(std::span<const OutputFile> files);

/// Whether the path is "-", or names the regular file that standard output goes to.
[[nodiscard]] bool takes_standard_output(const std::string& path);

}  // namespace dsfm::cli
