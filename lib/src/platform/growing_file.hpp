#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"

namespace dsfm::platform {

/// A regular file that is read from its start, and then only grows at its end. While it is open, no
/// other process can open it in this way. Every function throws std::runtime_error, with a message
/// that does not name the file.
///
/// The locks of one process do not bar each other. A child does not inherit them, so none can keep
/// one after its parent is killed. Some network file systems have no locks, and there none is
/// taken.
class DSFM_API GrowingFile {
 public:
  /// Creates the file if there is none. On Windows the path is in UTF-8.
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
  struct Opened;
  std::unique_ptr<Opened> file_;
};

}  // namespace dsfm::platform
