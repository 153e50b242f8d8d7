#include "platform/file_lock.hpp"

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

namespace dsfm::platform {
namespace {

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
  std::map<FileLock::Identity, Lock> held;
};

int locked_descriptor(const std::string& path) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0)
    throw std::system_error(errno, std::generic_category(), "it cannot be opened");
  if (set_lock(descriptor, F_WRLCK)) return descriptor;
  close(descriptor);
  throw std::runtime_error("another process is using it");
}

}  // namespace

FileLock::FileLock(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
    throw std::runtime_error("it is not a regular file");
  file_ = {status.st_dev, status.st_ino};
  ProcessLocks& locks = ProcessLocks::all();
  const std::lock_guard guard(locks.mutex);
  ProcessLocks::Lock& lock = locks.held[file_];
  if (lock.descriptor < 0) lock.descriptor = locked_descriptor(path);
  ++lock.users;
}

FileLock::~FileLock() {
  ProcessLocks& locks = ProcessLocks::all();
  const std::lock_guard guard(locks.mutex);
  const auto found = locks.held.find(file_);
  assert(found != locks.held.end() && found->second.users > 0);
  if (--found->second.users > 0) return;
  if (const int descriptor = found->second.descriptor; descriptor >= 0) {
    // Closing is not enough while a child that is just starting has a copy.
    set_lock(descriptor, F_UNLCK);
    close(descriptor);
  }
  locks.held.erase(found);
}

}  // namespace dsfm::platform
