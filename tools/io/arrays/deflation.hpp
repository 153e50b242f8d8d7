// zlib, for the numbers of an array.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace dsfm::io {

enum class Packing { none, gzip, zlib };

/// The content of a file, made a piece at a time and packed quickly rather than tightly.
class Packer {
 public:
  /// `plain` comes first and is not packed. About `size` bytes will be added.
  Packer(std::string plain, Packing packing, std::size_t size);
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  ~Packer();

  void add(std::string_view bytes);
  [[nodiscard]] std::string finish();

 private:
  void drain(int flush);

  std::string content_;
  std::unique_ptr<z_stream_s> stream_;
};

/// Unpacks gzip or zlib data, and stops soon after `most` bytes. Throws FileError.
[[nodiscard]] std::string inflated(std::string_view bytes, std::size_t most,
                                   const std::string& name);

}  // namespace dsfm::io
