// Netpbm's six formats: P1 to P3 in text and P4 to P6 in binary, for bits, grey and colour.
#include <fmt/core.h>

#include "formats/codecs.hpp"
#include "formats/errors.hpp"
#include "formats/limits.hpp"

namespace dsfm::tools {
namespace {

class PnmReader {
 public:
  explicit PnmReader(const InputFile& file)
      : file_(file), kind_(file.bytes[1] - '0'), rest_(std::string_view(file.bytes).substr(2)) {}

  Image read() {
    const int width = number("the width", limits::pixels);
    const int height = number("the height", limits::pixels);
    check_image_size(file_, height, width, kind_ == 4 ? 8 : 1);
    const bool bits = kind_ % 3 == 1;
    top_ = bits ? 1 : number("the largest sample", UINT16_MAX);
    if (top_ == 0) fail("the largest sample is 0");
    Image image{height, width, kind_ % 3 == 0 ? 3 : 1};
    image.was_deeper = top_ > UINT8_MAX;
    if (kind_ > 3) end_header(image);

    image.samples.reserve(image.pixels() * image.channels);
    for (int row = 0; row < height; ++row) {
      for (int i = 0; i < width * image.channels; ++i) {
        const int value = sample(i);
        image.samples.push_back(bits ? (1 - value) * UINT8_MAX
                                     : (value * UINT8_MAX + top_ / 2) / top_);
      }
    }
    return image;
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw FileError(file_.name, fmt::format("a damaged PNM: {}", cause));
  }

  int byte() {
    if (rest_.empty()) fail("the file is cut short");
    const auto value = static_cast<unsigned char>(rest_[0]);
    rest_.remove_prefix(1);
    return value;
  }

  int number(std::string_view what, std::int64_t most, bool one_digit = false) {
    for (bool comment = false; !rest_.empty() && (comment || rest_[0] == '#' ||
                                                  static_cast<unsigned char>(rest_[0]) <= ' ');) {
      const int c = byte();
      comment = c == '#' || (comment && c != '\n' && c != '\r');
    }
    std::int64_t value = byte() - '0';
    if (value < 0 || value > 9) fail(fmt::format("{} is not a number", what));
    while (!one_digit && value <= most && !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9')
      value = value * 10 + byte() - '0';
    if (value > most) fail(fmt::format("{} is over {}", what, most));
    return static_cast<int>(value);
  }

  /// One blank ends the header; but some programs write CRLF, which the length then shows.
  void end_header(const Image& image) {
    const std::size_t bytes = kind_ == 4
                                  ? static_cast<std::size_t>(image.width + 7) / 8 * image.height
                                  : image.pixels() * image.channels * (top_ > UINT8_MAX ? 2 : 1);
    if (rest_.starts_with("\r\n") && rest_.size() == bytes + 2) byte();
    byte();
  }

  int sample(int place_in_row) {
    if (kind_ <= 3) return number("a sample", top_, kind_ == 1);
    if (kind_ == 4) {
      if (place_in_row % 8 == 0) packed_ = byte();
      return packed_ >> (7 - place_in_row % 8) & 1;
    }
    int value = byte();
    if (top_ > UINT8_MAX) value = value << 8 | byte();
    if (value > top_) fail(fmt::format("a sample is over {}", top_));
    return value;
  }

  const InputFile& file_;
  int kind_;
  std::string_view rest_;
  int top_ = 1;
  int packed_ = 0;
};

}  // namespace

Decoded decode_pnm(const InputFile& file) { return {PnmReader(file).read()}; }

}  // namespace dsfm::tools
