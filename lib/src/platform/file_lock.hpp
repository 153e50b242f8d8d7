#pragma once

#include <cstdint>
#include <string>
#include <utility>

#include "dsfm/export.hpp"

namespace dsfm::platform {

/// Keeps other processes from locking a file, whatever else this process does with it. The locks of
/// one process do not bar each other. A child does not inherit them, so none can keep one after its
/// parent is killed. Some network file systems have no locks, and there this does nothing.
class DSFM_API FileLock {
 public:
  /// Throws std::runtime_error if another process has the lock.
  explicit FileLock(const std::string& path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// A device, and a file's number on it.
  using Identity = std::pair<std::uint64_t, std::uint64_t>;

 private:
  Identity file_;
};

}  // namespace dsfm::platform
