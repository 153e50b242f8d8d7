#include "platform/growing_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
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
    lock_.emplace(path);
  } catch (...) {
    close(descriptor_);
    throw;
  }
}

GrowingFile::~GrowingFile() { close(descriptor_); }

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
