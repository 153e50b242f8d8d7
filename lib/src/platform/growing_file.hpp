#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "platform/file_lock.hpp"

namespace dsfm::platform {

/// A regular file that is read from its start, and then only grows at its end. While it is open, no
/// other process can open it in this way. Every function throws std::runtime_error, with a message
/// that does not name the file.
class DSFM_API GrowingFile {
 public:
  /// Creates the file if there is none.
  explicit GrowingFile(const std::string& path);
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  /// Returns how many bytes it read, which is 0 at the end.
  [[nodiscard]] std::size_t read(std::span<char> buffer) const;
  void cut_to(std::uint64_t size) const;
  /// The bytes outlast this process once it returns. If it throws, some may have been written.
  void append(std::string_view bytes) const;
  /// Waits until they would outlast the machine too.
  void flush_to_disk() const;

 private:
  int descriptor_;
  std::optional<FileLock> lock_;
};

}  // namespace dsfm::platform
