#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <map>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "platform/growing_file.hpp"

namespace dsfm::platform {
namespace {

/// A device, and a file's number on it.
using FileIdentity = std::pair<dev_t, ino_t>;

/// Repeats a system call that a signal interrupted, and throws if it fails.
template <class Call>
auto system_call(const char* failure, const Call& call) {
  for (;;) {
    if (const auto result = call(); result >= 0) return result;
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), failure);
  }
}

/// Returns false if another has the lock.
bool set_lock(int descriptor, short type) {
#ifdef F_OFD_SETLK
  // It belongs to this opening of the file. The older kind ends when any descriptor is closed.
  constexpr int command = F_OFD_SETLK;
#else
  constexpr int command = F_SETLK;
#endif
  struct flock whole {};
  whole.l_type = type;
  whole.l_whence = SEEK_SET;
  return fcntl(descriptor, command, &whole) == 0 || (errno != EACCES && errno != EAGAIN);
}

/// Each lock has a descriptor of its own, which a forked child closes.
struct ProcessLocks {
  struct Lock {
    int descriptor = -1;
    int users = 0;
  };

  static ProcessLocks& all() {
    // Never destroyed, since another thread may hold a lock until the program ends.
    static ProcessLocks& locks = *new ProcessLocks;
    return locks;
  }

  ProcessLocks() {
    pthread_atfork([] { all().mutex.lock(); }, [] { all().mutex.unlock(); }, leave_to_parent);
  }

  static void leave_to_parent() {
    for (auto& [file, lock] : all().held) {
      if (lock.descriptor >= 0) close(std::exchange(lock.descriptor, -1));
    }
    all().mutex.unlock();
  }

  std::mutex mutex;
  std::map<FileIdentity, Lock> held;
};

int open_descriptor(const std::string& path, int flags) {
  return system_call("it cannot be opened",
                     [&] { return open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, 0666); });
}

FileIdentity lock_file(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
    throw std::runtime_error("it is not a regular file");
  const FileIdentity file = {status.st_dev, status.st_ino};
  ProcessLocks& locks = ProcessLocks::all();
  const std::lock_guard guard(locks.mutex);
  ProcessLocks::Lock& lock = locks.held[file];
  if (lock.descriptor < 0) lock.descriptor = open_descriptor(path, O_WRONLY);
  if (!set_lock(lock.descriptor, F_WRLCK)) {
    close(std::exchange(lock.descriptor, -1));
    throw std::runtime_error("another process is using it");
  }
  ++lock.users;
  return file;
}

void unlock_file(const FileIdentity& file) {
  ProcessLocks& locks = ProcessLocks::all();
  const std::lock_guard guard(locks.mutex);
  const auto found = locks.held.find(file);
  assert(found != locks.held.end() && found->second.users > 0);
  if (--found->second.users > 0) return;
  if (const int descriptor = found->second.descriptor; descriptor >= 0) {
    // Closing is not enough while a child that is just starting has a copy.
    set_lock(descriptor, F_UNLCK);
    close(descriptor);
  }
  locks.held.erase(found);
}

}  // namespace

struct GrowingFile::Opened {
  int descriptor = -1;
  FileIdentity identity;
};

GrowingFile::GrowingFile(const std::string& path) : file_(std::make_unique<Opened>()) {
  file_->descriptor = open_descriptor(path, O_RDWR | O_CREAT | O_APPEND);
  try {
    file_->identity = lock_file(path);
  } catch (...) {
    close(file_->descriptor);
    throw;
  }
}

GrowingFile::~GrowingFile() {
  close(file_->descriptor);
  unlock_file(file_->identity);
}

std::size_t GrowingFile::read(std::span<char> buffer) const {
  return system_call("it cannot be read",
                     [&] { return ::read(file_->descriptor, buffer.data(), buffer.size()); });
}

void GrowingFile::cut_to(std::uint64_t size) const {
  system_call("it cannot be written",
              [&] { return ftruncate(file_->descriptor, static_cast<off_t>(size)); });
}

void GrowingFile::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    bytes.remove_prefix(system_call("it cannot be written", [&] {
      return write(file_->descriptor, bytes.data(), bytes.size());
    }));
  }
}

void GrowingFile::flush_to_disk() const {
  system_call("it cannot be written", [&] { return fsync(file_->descriptor); });
}

}  // namespace dsfm::platform
