#include "io/arrays/deflation.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "dsfm/io/basics.hpp"

namespace dsfm::io {
namespace {

using ZlibOutput = std::array<char, 1U << 16U>;

/// Moves as much of the bytes to the stream's input as its counter takes.
void offer_to(z_stream& stream, std::string_view& bytes) {
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1U << 30U));
  bytes.remove_prefix(stream.avail_in);
}

}  // namespace

Packer::Packer(std::string plain, Packing packing, std::size_t size) : content_(std::move(plain)) {
  // With room for data that does not shrink, since growing would hold two copies.
  content_.reserve(content_.size() + size + size / 256 + 1024);
  if (packing == Packing::none) return;
  stream_ = std::make_unique<z_stream>();
  if (deflateInit2(stream_.get(), Z_BEST_SPEED, Z_DEFLATED,
                   MAX_WBITS + (packing == Packing::gzip ? 16 : 0), MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

Packer::~Packer() {
  if (stream_) deflateEnd(stream_.get());
}

void Packer::add(std::string_view bytes) {
  if (!stream_) content_ += bytes;
  while (stream_ && !bytes.empty()) {
    offer_to(*stream_, bytes);
    drain(Z_NO_FLUSH);
  }
}

std::string Packer::finish() {
  if (stream_) drain(Z_FINISH);
  return std::move(content_);
}

void Packer::drain(int flush) {
  ZlibOutput chunk{};
  do {
    stream_->next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream_->avail_out = chunk.size();
    deflate(stream_.get(), flush);
    content_.append(chunk.data(), chunk.size() - stream_->avail_out);
  } while (stream_->avail_out == 0);
}

std::string inflated(std::string_view bytes, std::size_t most, const std::string& name) {
  constexpr int either_wrapper = 32 + MAX_WBITS;
  constexpr std::size_t best_ratio = 1032;
  z_stream stream{};
  if (inflateInit2(&stream, either_wrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  ZlibOutput chunk{};
  std::string result;
  result.reserve(std::min(most, best_ratio * bytes.size()) + chunk.size());
  while (result.size() <= most) {
    if (stream.avail_in == 0) offer_to(stream, bytes);
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int code = inflate(&stream, Z_NO_FLUSH);
    if (code != Z_OK && code != Z_STREAM_END) {
      throw FileError(name, code == Z_BUF_ERROR ? "the compressed data is cut short"
                                                : "the compressed data is damaged");
    }
    result.append(chunk.data(), chunk.size() - stream.avail_out);
    if (code != Z_STREAM_END) continue;
    // A gzip file may have several members.
    if (stream.avail_in == 0 || *stream.next_in != 0x1f) break;
    inflateReset(&stream);
  }
  return result;
}

}  // namespace dsfm::io
