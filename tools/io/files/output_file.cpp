#include "io/files/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/limits.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "dsfm/io/basics.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {
namespace {

class OwnedDescriptor {
 public:
  OwnedDescriptor() = default;
  OwnedDescriptor(const OwnedDescriptor&) = delete;
  OwnedDescriptor& operator=(const OwnedDescriptor&) = delete;
  ~OwnedDescriptor() {
    if (number_ >= 0) ::close(number_);
  }

  /// Opens for writing. It must not be open yet.
  [[nodiscard]] bool open(const std::filesystem::path& path, int flags, mode_t mode = 0) {
    number_ = ::open(path.c_str(), flags | O_WRONLY | O_NOCTTY | O_CLOEXEC, mode);
    return number_ >= 0;
  }
  /// Negative unless it is open.
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_ = -1;
};

void write_all(int descriptor, std::string_view bytes, const Destination& destination) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {  // An inherited pipe may be set not to wait for its reader.
      pollfd room{descriptor, POLLOUT, 0};
      ::poll(&room, 1, -1);
    } else {
      destination.require(errno == EINTR);
    }
  }
}

void write_stream(const Destination& destination, std::string_view bytes) {
  if (destination.kind == Destination::Kind::descriptor)
    return write_all(destination.descriptor, bytes, destination);
  OwnedDescriptor stream;
  destination.require(stream.open(destination.path, O_APPEND));
  write_all(stream.number(), bytes, destination);
}

/// A file's extended attributes, which include its access control lists.
std::map<std::string, std::string> extended_attributes(int descriptor) {
  std::string names(XATTR_LIST_MAX, '\0');
  names.resize(std::max<ssize_t>(0, ::flistxattr(descriptor, names.data(), names.size())));
  std::map<std::string, std::string> attributes;
  for (const char* name = names.c_str(); *name != '\0'; name += std::strlen(name) + 1) {
    std::string& value = attributes[name];
    value.resize(XATTR_SIZE_MAX);
    value.resize(std::max<ssize_t>(0, ::fgetxattr(descriptor, name, value.data(), value.size())));
  }
  return attributes;
}

/// New content for a regular file. Unless it is committed, it leaves no trace.
///
/// Where it can, a temporary file takes the old one's place, so that not even a crash leaves half
/// of it. If that would lose something, or the folder takes no new file, the old one is
/// overwritten.
class TemporaryFile {
 public:
  explicit TemporaryFile(const Destination& destination) : destination_(destination) {
    if (!destination.status) {
      constexpr mode_t everyone = 0666;
      destination.require(create_temporary(everyone));
      return;
    }
    destination.require(old_.open(destination.path, 0));
    if (destination.status->st_nlink == 1 && create_temporary(S_IRUSR | S_IWUSR) &&
        !make_like_old()) {
      remove_temporary();
    }
  }

  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { remove_temporary(); }

  /// Does all that a full disk could stop. The bytes must last until `commit`.
  void prepare(std::string_view bytes, const std::function<bool()>& gives_up) {
    // Even a slow disk takes this much in a fraction of a second.
    constexpr std::size_t piece = 1U << 24U;
    bytes_ = bytes;
    if (temporary_.empty()) return reserve_room();
    for (; gives_up && bytes.size() > piece; bytes.remove_prefix(piece)) {
      write_all(new_.number(), bytes.substr(0, piece), destination_);
      destination_.require(::fdatasync(new_.number()) == 0);
      errno = EINTR;
      destination_.require(!gives_up());
    }
    write_all(new_.number(), bytes, destination_);
    destination_.require(::fsync(new_.number()) == 0);
  }

  void commit() {
    if (temporary_.empty()) return overwrite();
    if (::rename(temporary_.c_str(), destination_.path.c_str()) == 0) return temporary_.clear();
    // A file that is mounted by itself, as in a container, cannot be renamed over.
    destination_.require(old_.number() >= 0);
    remove_temporary();
    reserve_room();
    overwrite();
  }

 private:
  bool create_temporary(mode_t mode) {
    // A name may be taken by another such file, or by a process with the same id in another
    // container.
    for (int number = 0; temporary_.empty(); ++number) {
      const std::filesystem::path path =
          destination_.path.parent_path() / fmt::format(".dsfm-{}-{}.tmp", ::getpid(), number);
      if (new_.open(path, O_CREAT | O_EXCL, mode)) {
        temporary_ = path;
      } else if (errno != EEXIST) {
        return false;
      }
    }
    return true;
  }

  void remove_temporary() {
    if (!temporary_.empty()) ::unlink(temporary_.c_str());
    temporary_.clear();
  }

  [[nodiscard]] bool make_like_old() const {
    const struct stat& old = *destination_.status;
    return ::fchown(new_.number(), old.st_uid, old.st_gid) == 0 &&
           ::fchmod(new_.number(), old.st_mode & ALLPERMS) == 0 &&
           extended_attributes(new_.number()) == extended_attributes(old_.number());
  }

  void reserve_room() const {
    rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
    ::getrlimit(RLIMIT_FSIZE, &limit);
    errno = EFBIG;
    destination_.require(bytes_.size() <= limit.rlim_cur);
    destination_.require(bytes_.empty() ||
                         ::fallocate(old_.number(), FALLOC_FL_KEEP_SIZE, 0, std::ssize(bytes_)) ==
                             0 ||
                         errno == EOPNOTSUPP);
  }

  void overwrite() const {
    write_all(old_.number(), bytes_, destination_);
    destination_.require(::ftruncate(old_.number(), std::ssize(bytes_)) == 0 &&
                         ::fsync(old_.number()) == 0);
  }

  const Destination& destination_;
  OwnedDescriptor old_;
  OwnedDescriptor new_;
  /// Empty if the old file is to be overwritten.
  std::filesystem::path temporary_;
  std::string_view bytes_;
};

}  // namespace

void check_writable(const Destination& destination) {
  if (destination.kind == Destination::Kind::file) {
    const TemporaryFile trial(destination);
  } else if (destination.kind == Destination::Kind::descriptor) {
    const int flags = ::fcntl(destination.descriptor, F_GETFL);
    errno = EBADF;
    destination.require(flags >= 0 && (flags & O_ACCMODE) != O_RDONLY);
  } else if (destination.status && S_ISFIFO(destination.status->st_mode)) {
    // Opening a pipe would wait for its reader, and closing it would end the stream.
    destination.require(::access(destination.path.c_str(), W_OK) == 0);
  } else {
    write_stream(destination, "");
  }
}

void require_extension(const std::string& path, std::string_view extension) {
  if (path != "-" && extension_of(path) != extension)
    throw FileError(path, fmt::format("the output's name must end in {}", extension));
}

std::vector<Delivery> write_streams(std::vector<Delivery> deliveries) {
  const auto is_stream = [](const Delivery& delivery) {
    return delivery.destination.kind != Destination::Kind::file;
  };
  for (const Delivery& delivery : deliveries) {
    if (is_stream(delivery)) write_stream(delivery.destination, delivery.bytes);
  }
  std::erase_if(deliveries, is_stream);
  return deliveries;
}

void replace_files(std::span<const Delivery> deliveries, const std::function<bool()>& gives_up) {
  std::deque<TemporaryFile> files;
  for (const auto& [destination, bytes] : deliveries)
    files.emplace_back(destination).prepare(bytes, gives_up);
  for (TemporaryFile& file : files) file.commit();
}

void write_file(const std::string& path, std::string_view bytes) {
  replace_files(write_streams({{Destination(path), bytes}}));
}

}  // namespace dsfm::io
