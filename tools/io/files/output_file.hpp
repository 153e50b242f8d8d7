#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "io/files/destination.hpp"

namespace dsfm::io {

/// Throws FileError now if `write_file` would not be allowed to write there later. For a regular
/// file it makes a temporary one, and removes it.
DSFM_API void check_writable(const Destination& destination);

/// Throws FileError unless the path has the extension, such as ".png", or is "-".
void require_extension(const std::string& path, std::string_view extension);

/// A regular file keeps its owner, permissions and links, and a full disk leaves its earlier
/// content whole. "-" is standard output. Throws FileError.
DSFM_API void write_file(const std::string& path, std::string_view bytes);

struct Delivery {
  Destination destination;
  std::string_view bytes;
};

/// The first half of `write_file`, for outputs that belong together: writes the pipes, devices and
/// descriptors, and returns the regular files. They come first because a pipe may wait for ever, or
/// end the program with SIGPIPE, and no temporary file may exist then.
[[nodiscard]] DSFM_API std::vector<Delivery> write_streams(std::vector<Delivery> deliveries);

/// The second half. No file changes until there is room for all. A program that ends meanwhile may
/// leave a temporary file, or half of a file that has to be overwritten in place. `gives_up` is
/// asked between the pieces of a large file; if it says so, no file changes, and FileError is
/// thrown.
DSFM_API void replace_files(std::span<const Delivery> deliveries,
                            const std::function<bool()>& gives_up = {});

}  // namespace dsfm::io
