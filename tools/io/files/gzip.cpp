#include "io/files/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

namespace dsfm::io {

std::string gzipped(std::string_view bytes) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  constexpr std::size_t most_at_once = 1U << 30U;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, gzip_window, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> closer(&stream, deflateEnd);
  std::string result;
  std::array<char, 1U << 16U> chunk{};
  for (int code = Z_OK; code != Z_STREAM_END;) {
    const std::size_t offered = std::min(bytes.size(), most_at_once);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    code = deflate(&stream, offered == bytes.size() ? Z_FINISH : Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);
    result.append(chunk.data(), chunk.size() - stream.avail_out);
  }
  return result;
}

}  // namespace dsfm::io
