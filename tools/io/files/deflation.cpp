#include "io/files/deflation.hpp"

#if DSFM_HAS_ZLIB
#include <zlib.h>
#endif

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "io/base/libraries.hpp"

namespace dsfm::io {

#if DSFM_HAS_ZLIB
namespace {

using ZlibOutput = std::array<char, 1U << 16U>;

/// Runs one step of zlib on the bytes, drops those that it took, and returns what it gave.
std::string_view zlib_step(z_stream& stream, int (*step)(z_stream*, int), int flush,
                           std::string_view& bytes, ZlibOutput& chunk, int& code) {
  const auto offered = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1U << 30U));
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
  stream.avail_out = chunk.size();
  code = step(&stream, flush);
  bytes.remove_prefix(offered - stream.avail_in);
  return {chunk.data(), chunk.size() - stream.avail_out};
}

std::shared_ptr<z_stream> packing_stream(Packing packing) {
  std::shared_ptr<z_stream> stream(new z_stream{}, [](z_stream* own) {
    deflateEnd(own);
    delete own;
  });
  if (deflateInit2(stream.get(), Z_BEST_SPEED, Z_DEFLATED,
                   MAX_WBITS + (packing == Packing::gzip ? 16 : 0), MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  return stream;
}

void pack_onto(std::string& content, z_stream& stream, std::string_view bytes, bool is_last) {
  ZlibOutput chunk{};
  for (int code = Z_OK; is_last ? code == Z_OK : !bytes.empty();)
    content += zlib_step(stream, deflate, is_last ? Z_FINISH : Z_NO_FLUSH, bytes, chunk, code);
}

}  // namespace

void unpack(std::string_view bytes, Trailer trailer, const std::string& name,
            const std::function<bool(std::string_view)>& take) {
  constexpr int either_wrapper = 32 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, either_wrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  const char* const kind = bytes.starts_with('\x1f') ? "gzip" : "compressed";
  ZlibOutput chunk{};
  for (int code = Z_OK;;) {
    const std::string_view piece = zlib_step(stream, inflate, Z_NO_FLUSH, bytes, chunk, code);
    if (code != Z_OK && code != Z_STREAM_END)
      throw FileError(name, fmt::format("the {} data is {}", kind,
                                        code == Z_BUF_ERROR ? "cut short" : "damaged"));
    if (!take(piece)) return;
    if (code != Z_STREAM_END) continue;
    // Tapes and `dd` pad a file with zeros to a whole block.
    if (trailer == Trailer::zeros)
      bytes.remove_prefix(std::min(bytes.find_first_not_of('\0'), bytes.size()));
    if (bytes.empty() || (trailer == Trailer::anything && bytes[0] != '\x1f')) return;
    inflateReset(&stream);
  }
}
#else
namespace {

std::shared_ptr<z_stream_s> packing_stream(Packing) { libraries::zlib.refuse("the output"); }
void pack_onto(std::string&, z_stream_s&, std::string_view, bool) {
  libraries::zlib.refuse("the output");
}

}  // namespace

void unpack(std::string_view, Trailer, const std::string& name,
            const std::function<bool(std::string_view)>&) {
  libraries::zlib.refuse(name);
}
#endif

Packer::Packer(std::string plain, Packing packing, std::size_t size) : content_(std::move(plain)) {
  // With room for data that does not shrink, since growing would hold two copies.
  content_.reserve(content_.size() + size + size / 256 + 1024);
  if (packing != Packing::none) stream_ = packing_stream(packing);
}

void Packer::add(std::string_view bytes) {
  if (stream_) return pack_onto(content_, *stream_, bytes, false);
  content_ += bytes;
}

std::string Packer::finish() {
  if (stream_) pack_onto(content_, *stream_, {}, true);
  return std::move(content_);
}

std::string inflated(std::string_view bytes, std::size_t most, const std::string& name) {
  constexpr std::size_t best_ratio = 1032;
  constexpr std::size_t last_piece = 1U << 16U;
  std::string result;
  result.reserve(std::min(most, best_ratio * bytes.size()) + last_piece);
  unpack(bytes, Trailer::anything, name,
         [&](std::string_view piece) { return (result += piece).size() <= most; });
  return result;
}

}  // namespace dsfm::io
