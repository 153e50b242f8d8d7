#include "io/files/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "dsfm/io/basics.hpp"
#include "io/base/limits.hpp"
#include "io/base/words.hpp"
#include "io/files/deflation.hpp"
#include "platform/pages.hpp"

namespace dsfm::io {
namespace {

using Chunk = std::array<char, 1U << 16U>;

std::atomic<InputGuard> input_guard = nullptr;

void check_size(const std::string& name, std::size_t size) {
  if (size > limits::file_bytes) {
    throw FileError(name,
                    fmt::format("the content is over the limit of {} bytes", limits::file_bytes));
  }
}

[[noreturn]] void fail_with_errno(const std::string& name) {
  throw FileError(name, "cannot be read: " + std::generic_category().message(errno));
}

void append_stream(std::FILE* stream, InputFile& file) {
  if (const InputGuard guard = input_guard) guard(fileno(stream), file.name);
  Chunk chunk{};
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), stream)) {
    check_size(file.name, file.bytes.size() + count);
    file.bytes.append(chunk.data(), count);
  }
  if (std::ferror(stream) != 0) fail_with_errno(file.name);
}

std::string unpacked(const InputFile& file) {
  // A file that unpacks to far more than text ever does is measured first, and kept only on a
  // second pass. So one that is over the limit is refused without filling the memory.
  constexpr std::size_t ordinary_ratio = 50;
  constexpr std::size_t harmless_bytes = 1U << 24U;
  const std::size_t ordinary = std::max(harmless_bytes, ordinary_ratio * file.bytes.size());
  // The last four bytes state the size. Growing to it instead would hold two copies.
  std::size_t stated = 0;
  for (std::size_t i = 1; i <= 4 && i <= file.bytes.size(); ++i)
    stated = stated << 8U | static_cast<unsigned char>(file.bytes[file.bytes.size() - i]);
  std::string bytes;
  bytes.reserve(std::min(stated + 1, ordinary));
  std::size_t size = 0;
  unpack(file.bytes, Trailer::zeros, file.name, [&](std::string_view piece) {
    check_size(file.name, size += piece.size());
    if (size <= ordinary) bytes += piece;
    return true;
  });
  if (size > ordinary) {
    bytes.clear();
    bytes.reserve(size);
    unpack(file.bytes, Trailer::zeros, file.name, [&](std::string_view piece) {
      bytes += piece;
      return true;
    });
  }
  return bytes;
}

void refuse_other_compressions(const InputFile& file) {
  using Mark = std::pair<std::string_view, const char*>;
  const std::string_view bytes = file.bytes;
  const char* name = bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4 ? "bzip2" : nullptr;
  for (const auto& [start, own] :
       {Mark{"\xfd\x37zXZ", "xz"}, Mark{"\x28\xb5\x2f\xfd", "Zstandard"},
        Mark{"\x04\x22\x4d\x18", "LZ4"}, Mark{"7z\xbc\xaf", "7-Zip"}, Mark{"Rar!\x1a", "RAR"},
        Mark{"\x1f\x9d", "compress"}, Mark{"LZIP\x01", "lzip"}, Mark{{"\x5d\0\0", 3}, "LZMA"}}) {
    if (bytes.starts_with(start) && !file.name.ends_with("raw")) name = own;
  }
  if (name == nullptr) return;
  throw FileError(
      file.name,
      fmt::format("this is packed by {}, which dsfm does not read; unpack it, or use gzip", name));
}

}  // namespace

void set_input_guard(InputGuard guard) { input_guard = guard; }

std::string extension_of(std::string_view path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

std::string InputFile::extension() const {
  const std::string last = extension_of(name);
  return last == ".gz" ? extension_of(name.substr(0, name.size() - last.size())) : last;
}

InputFile read_stored_file(const std::string& path) {
  InputFile file{input_name(path), {}};
  if (path == "-") {
    if (std::feof(stdin) != 0) throw FileError(file.name, "only one input can be \"-\"");
    append_stream(stdin, file);
  } else {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(path.c_str(), "rb"),
                                                                 std::fclose);
    if (!stream) fail_with_errno(path);
    std::error_code no_size;
    if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
      check_size(path, size);
      platform::reserve_in_huge_pages(file.bytes, size + 1);  // A last line may lack its end.
    }
    append_stream(stream.get(), file);
  }
  return file;
}

InputFile read_file(const std::string& path) {
  InputFile file = read_stored_file(path);
  if (file.bytes.starts_with("\x1f\x8b")) file.bytes = unpacked(file);
  refuse_other_compressions(file);
  return file;
}

}  // namespace dsfm::io
