#pragma once

#include <span>
#include <string>
#include <string_view>

namespace dsfm::tools {

/// Throws FileError now if `write_file` could not create the file later. An empty path passes.
void check_writable(const std::string& path);

/// Writes under a temporary name and renames, so that a failure leaves any earlier file whole. "-"
/// is standard output; a device or a pipe is written in place. Throws FileError.
void write_file(const std::string& path, std::string_view bytes);

struct OutputFile {
  std::string path;
  std::string bytes;
};

/// The same for files that belong together: none is renamed until all are written.
void write_files(std::span<const OutputFile> files);

}  // namespace dsfm::tools
