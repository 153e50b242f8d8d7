// All that uses zlib.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace dsfm::io {

enum class Packing { none, gzip, zlib };

/// The content of a file, made a piece at a time and packed quickly rather than tightly.
class Packer {
 public:
  /// `plain` comes first and is not packed. About `size` bytes will be added. A build without
  /// zlib takes only `Packing::none`.
  Packer(std::string plain, Packing packing, std::size_t size);
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;

  void add(std::string_view bytes);
  [[nodiscard]] std::string finish();

 private:
  std::string content_;
  std::shared_ptr<z_stream_s> stream_;
};

/// What may follow the packed data.
enum class Trailer { zeros, anything };

/// Unpacks zlib data, or every member of gzip data, and passes it to `take` a piece at a time until
/// that returns false. Throws FileError.
void unpack(std::string_view bytes, Trailer trailer, const std::string& name,
            const std::function<bool(std::string_view)>& take);

/// Stops soon after `most` bytes.
[[nodiscard]] std::string inflated(std::string_view bytes, std::size_t most,
                                   const std::string& name);

}  // namespace dsfm::io
