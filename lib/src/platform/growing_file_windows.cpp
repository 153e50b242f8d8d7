#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <mutex>
#include <stdexcept>
#include <system_error>

#include "platform/growing_file.hpp"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

namespace dsfm::platform {
namespace {

/// A volume, and the two halves of a file's number on it.
using FileIdentity = std::array<DWORD, 3>;

void require(bool succeeded, const char* failure) {
  if (!succeeded)
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), failure);
}

DWORD at_most_one_call(std::size_t bytes) {
  return static_cast<DWORD>(std::min<std::size_t>(bytes, 1U << 30U));
}

/// No child inherits it.
std::shared_ptr<void> open_handle(const std::string& path) {
  const std::filesystem::path wide(std::u8string(path.begin(), path.end()));
  const HANDLE handle = CreateFileW(wide.c_str(), GENERIC_READ | GENERIC_WRITE,
                                    FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                    OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr);
  require(handle != INVALID_HANDLE_VALUE, "it cannot be opened");
  return {handle, CloseHandle};
}

/// Windows bars others from reading what is locked, so the lock is on a byte far beyond the end.
OVERLAPPED locked_byte() {
  OVERLAPPED place{};
  place.OffsetHigh = 1U << 30U;
  return place;
}

/// The first opening of a file in this process takes the lock, and the last one ends it.
class ProcessLocks {
 public:
  static ProcessLocks& all() {
    // Never destroyed, since another thread may hold a lock until the program ends.
    static ProcessLocks& locks = *new ProcessLocks;
    return locks;
  }

  void lock(const FileIdentity& file, const std::shared_ptr<void>& handle) {
    const std::lock_guard guard(mutex_);
    OVERLAPPED place = locked_byte();
    if (!held_.contains(file) &&
        !LockFileEx(handle.get(), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0,
                    &place) &&
        GetLastError() == ERROR_LOCK_VIOLATION)
      throw std::runtime_error("another process is using it");
    ++held_.try_emplace(file, Lock{handle}).first->second.users;
  }

  void unlock(const FileIdentity& file) {
    const std::lock_guard guard(mutex_);
    Lock& lock = held_.at(file);
    if (--lock.users > 0) return;
    // Closing the handle would end the lock only some time later.
    OVERLAPPED place = locked_byte();
    UnlockFileEx(lock.handle.get(), 0, 1, 0, &place);
    held_.erase(file);
  }

 private:
  struct Lock {
    std::shared_ptr<void> handle;
    int users = 0;
  };

  std::mutex mutex_;
  std::map<FileIdentity, Lock> held_;
};

}  // namespace

struct GrowingFile::Opened {
  std::shared_ptr<void> handle;
  FileIdentity identity{};
};

GrowingFile::GrowingFile(const std::string& path) : file_(std::make_unique<Opened>()) {
  file_->handle = open_handle(path);
  BY_HANDLE_FILE_INFORMATION facts{};
  if (GetFileType(file_->handle.get()) != FILE_TYPE_DISK ||
      !GetFileInformationByHandle(file_->handle.get(), &facts))
    throw std::runtime_error("it is not a regular file");
  file_->identity = {facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow};
  ProcessLocks::all().lock(file_->identity, file_->handle);
}

GrowingFile::~GrowingFile() { ProcessLocks::all().unlock(file_->identity); }

std::size_t GrowingFile::read(std::span<char> buffer) const {
  DWORD count = 0;
  require(ReadFile(file_->handle.get(), buffer.data(), at_most_one_call(buffer.size()), &count,
                   nullptr),
          "it cannot be read");
  return count;
}

void GrowingFile::cut_to(std::uint64_t size) const {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  require(SetFileInformationByHandle(file_->handle.get(), FileEndOfFileInfo, &end, sizeof end),
          "it cannot be written");
}

void GrowingFile::append(std::string_view bytes) const {
  for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count)) {
    OVERLAPPED at_end{};
    at_end.Offset = at_end.OffsetHigh = MAXDWORD;
    require(WriteFile(file_->handle.get(), bytes.data(), at_most_one_call(bytes.size()), &count,
                      &at_end),
            "it cannot be written");
  }
}

void GrowingFile::flush_to_disk() const {
  require(FlushFileBuffers(file_->handle.get()), "it cannot be written");
}

}  // namespace dsfm::platform
