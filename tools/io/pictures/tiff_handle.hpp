#pragma once

#include <tiffio.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace dsfm::io {

/// A TIFF in memory, open in libtiff. It keeps libtiff's messages, which would otherwise be
/// printed.
class TiffHandle {
 public:
  /// For reading. The bytes must outlive it.
  explicit TiffHandle(std::string_view bytes) : content_(bytes) { open("rmc"); }
  /// For writing. `big` asks for BigTIFF.
  TiffHandle(std::string& target, bool big) : target_(&target) { open(big ? "w8" : "w"); }
  TiffHandle(const TiffHandle&) = delete;
  TiffHandle& operator=(const TiffHandle&) = delete;
  ~TiffHandle();

  /// Null if it could not be opened.
  [[nodiscard]] TIFF* get() const { return tiff_; }
  /// The latest error, or nothing.
  [[nodiscard]] const std::string& error() const { return error_; }
  void forget_error() { error_.clear(); }

  /// A tag of the present page. The type must be the one that libtiff has for that tag.
  template <class Value>
  [[nodiscard]] Value field(std::uint32_t tag, Value otherwise) const {
    Value value = otherwise;
    return TIFFGetField(tiff_, tag, &value) == 1 ? value : otherwise;
  }

 private:
  void open(const char* mode);
  static tmsize_t on_read(thandle_t self, void* bytes, tmsize_t count);
  static tmsize_t on_write(thandle_t self, void* bytes, tmsize_t count);
  static toff_t on_seek(thandle_t self, toff_t offset, int whence);
  static int on_error(TIFF* tiff, void* self, const char* module, const char* format,
                      va_list arguments);
  static int on_warning(TIFF* tiff, void* self, const char* module, const char* format,
                        va_list arguments);

  std::string_view content_;
  std::string* target_ = nullptr;
  std::uint64_t position_ = 0;
  std::string error_;
  TIFF* tiff_ = nullptr;
};

}  // namespace dsfm::io
