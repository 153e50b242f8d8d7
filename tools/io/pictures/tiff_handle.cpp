#include "io/pictures/tiff_handle.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>

namespace dsfm::io {

void TiffHandle::open(const char* mode) {
  TIFFOpenOptions* const options = TIFFOpenOptionsAlloc();
  if (options == nullptr) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, this);
  tiff_ = TIFFClientOpenExt(
      "TIFF", mode, this, on_read, on_write, on_seek, [](thandle_t) { return 0; },
      [](thandle_t self) -> toff_t { return static_cast<TiffHandle*>(self)->content_.size(); },
      nullptr, nullptr, options);
  TIFFOpenOptionsFree(options);
}

TiffHandle::~TiffHandle() {
  if (tiff_ != nullptr) TIFFClose(tiff_);
}

tmsize_t TiffHandle::on_read(thandle_t self, void* bytes, tmsize_t count) {
  TiffHandle& handle = *static_cast<TiffHandle*>(self);
  if (handle.position_ >= handle.content_.size()) return 0;
  const std::size_t copied =
      handle.content_.copy(static_cast<char*>(bytes), count, handle.position_);
  handle.position_ += copied;
  return static_cast<tmsize_t>(copied);
}

tmsize_t TiffHandle::on_write(thandle_t self, void* bytes, tmsize_t count) try {
  TiffHandle& handle = *static_cast<TiffHandle*>(self);
  if (handle.target_ == nullptr) return -1;
  std::string& target = *handle.target_;
  target.resize(std::max<std::size_t>(target.size(), handle.position_ + count));
  std::copy_n(static_cast<const char*>(bytes), count, target.data() + handle.position_);
  handle.position_ += count;
  handle.content_ = target;
  return count;
} catch (const std::bad_alloc&) {
  return -1;  // No exception may pass through libtiff.
}

toff_t TiffHandle::on_seek(thandle_t self, toff_t offset, int whence) {
  TiffHandle& handle = *static_cast<TiffHandle*>(self);
  if (whence == SEEK_CUR) offset += handle.position_;
  if (whence == SEEK_END) offset += handle.content_.size();
  return handle.position_ = offset;
}

int TiffHandle::on_error(TIFF* /*tiff*/, void* self, const char* /*module*/, const char* format,
                         va_list arguments) {
  std::array<char, 200> message{};
  static_cast<void>(std::vsnprintf(message.data(), message.size(), format, arguments));
  static_cast<TiffHandle*>(self)->error_ = message.data();
  return 1;
}

/// Most are about unknown tags. But libjpeg only warns of damaged data, and fills in grey.
int TiffHandle::on_warning(TIFF* tiff, void* self, const char* module, const char* format,
                           va_list arguments) {
  const bool from_jpeg = module != nullptr && std::string_view(module) == "JPEGLib";
  return from_jpeg ? on_error(tiff, self, module, format, arguments) : 1;
}

}  // namespace dsfm::io
