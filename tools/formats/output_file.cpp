#include "formats/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <deque>
#include <filesystem>
#include <span>
#include <system_error>

#include "formats/errors.hpp"

namespace dsfm::tools {
namespace {

namespace fs = std::filesystem;

void require(bool succeeded, const std::string& path) {
  if (!succeeded)
    throw FileError(path, "cannot be written: " + std::generic_category().message(errno));
}

void write_all(int descriptor, std::string_view bytes, const std::string& path) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    require(written >= 0 || errno == EINTR, path);
    if (written > 0) bytes.remove_prefix(written);
  }
}

/// A file being written. Unless it is committed, it leaves no trace.
class Draft {
 public:
  /// Drafts that exist at once need different numbers.
  explicit Draft(const std::string& path, std::size_t number = 0) : path_(path) {
    constexpr mode_t everyone = 0666;
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
      descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
      require(descriptor_ >= 0, path);
      return;
    }
    require(!fs::exists(status) || ::access(path.c_str(), W_OK) == 0, path);
    // A symbolic link stays one.
    target_ = fs::exists(status) ? fs::canonical(path) : fs::path(path);
    temporary_ = target_.parent_path() / fmt::format(".dsfm-{}-{}.tmp", ::getpid(), number);
    ::unlink(temporary_.c_str());
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, everyone);
    require(descriptor_ >= 0, path);
    if (fs::exists(status)) ::fchmod(descriptor_, static_cast<mode_t>(status.permissions()));
  }

  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  ~Draft() {
    ::close(descriptor_);
    if (!temporary_.empty()) ::unlink(temporary_.c_str());
  }

  void write(std::string_view bytes) const {
    write_all(descriptor_, bytes, path_);
    if (!temporary_.empty()) require(::fsync(descriptor_) == 0, path_);
  }

  void commit() const {
    if (!temporary_.empty()) require(::rename(temporary_.c_str(), target_.c_str()) == 0, path_);
  }

 private:
  std::string path_;
  fs::path target_;
  fs::path temporary_;
  int descriptor_ = -1;
};

}  // namespace

void check_writable(const std::string& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  // Opening a pipe would wait for its reader, and closing it would end the stream.
  if (path.empty() || path == "-" || fs::is_fifo(status)) return;
  errno = error.value();
  require(!error || status.type() == fs::file_type::not_found, path);
  const Draft trial(path);
}

void write_file(const std::string& path, std::string_view bytes) {
  if (path == "-") return write_all(STDOUT_FILENO, bytes, "standard output");
  const Draft draft(path);
  draft.write(bytes);
  draft.commit();
}

void write_files(std::span<const OutputFile> files) {
  std::deque<Draft> drafts;
  for (const auto& [path, bytes] : files) {
    if (path == "-") {
      write_file(path, bytes);
    } else {
      drafts.emplace_back(path, drafts.size()).write(bytes);
    }
  }
  for (const Draft& draft : drafts) draft.commit();
}

}  // namespace dsfm::tools
