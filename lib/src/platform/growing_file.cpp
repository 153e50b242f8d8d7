#include "platform/growing_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>

namespace dsfm::platform {
namespace {

/// Repeats a system call that a signal interrupted, and throws if it fails.
template <class Call>
auto system_call(const char* failure, const Call& call) {
  for (;;) {
    if (const auto result = call(); result >= 0) return result;
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), failure);
  }
}

}  // namespace

GrowingFile::GrowingFile(const std::string& path)
    : descriptor_(system_call("it cannot be opened", [&] {
        return open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
      })) {
  try {
    claim();
  } catch (...) {
    close(descriptor_);
    throw;
  }
}

GrowingFile::~GrowingFile() { close(descriptor_); }

void GrowingFile::claim() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode))
    throw std::runtime_error("it is not a regular file");
  // Child processes do not inherit a lock of this kind, so none can keep it after a kill. Some
  // network file systems have no locks, and are used without one.
  struct flock whole {};
  whole.l_type = F_WRLCK;
  whole.l_whence = SEEK_SET;
  if (fcntl(descriptor_, F_SETLK, &whole) != 0 && (errno == EACCES || errno == EAGAIN))
    throw std::runtime_error("another process is using it");
}

std::size_t GrowingFile::read(std::span<char> buffer) const {
  return system_call("it cannot be read",
                     [&] { return ::read(descriptor_, buffer.data(), buffer.size()); });
}

void GrowingFile::cut_to(std::uint64_t size) const {
  system_call("it cannot be written",
              [&] { return ftruncate(descriptor_, static_cast<off_t>(size)); });
}

void GrowingFile::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    bytes.remove_prefix(system_call(
        "it cannot be written", [&] { return write(descriptor_, bytes.data(), bytes.size()); }));
  }
}

void GrowingFile::flush_to_disk() const {
  system_call("it cannot be written", [&] { return fsync(descriptor_); });
}

}  // namespace dsfm::platform
