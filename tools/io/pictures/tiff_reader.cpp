#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "io/arrays/channels.hpp"
#include "io/arrays/strides.hpp"
#include "io/pictures/codecs.hpp"
#include "io/pictures/tiff.hpp"
#include "io/pictures/tiff_description.hpp"
#include "io/pictures/tiff_form.hpp"
#include "io/pictures/tiff_handle.hpp"

namespace dsfm::io {
namespace {

/// A tile, or a strip of rows.
struct TiffBlock {
  std::int64_t top;
  std::int64_t left;
  std::int64_t rows;
  std::int64_t columns;
  /// The first sample of a pixel that it holds.
  int plane;
};

class TiffReader {
 public:
  TiffReader(InputFile& file, std::int64_t most_samples)
      : file_(file), most_samples_(most_samples), tiff_(file.bytes) {
    require(tiff_.get() != nullptr);
  }

  /// It frees the file's bytes once the pages are read.
  Raster read() {
    const std::vector<toff_t> pages = list_pages();
    const auto count = static_cast<std::int64_t>(pages.size());
    plan(count);
    const bool alpha = states_alpha();
    for (std::int64_t page = 0; page < count; ++page) {
      require(TIFFSetSubDirectory(tiff_.get(), pages[page]) == 1);
      if (PageForm(tiff_) != form_)
        fail(fmt::format("page {} differs from the first in size or type", page + 1));
      read_page(page);
    }
    std::string().swap(file_.bytes);
    if (alpha) split_alpha();
    take_stated_shape(raster_.array, described_, form_, keeps_file_order_);
    if (count == 1 && !described_.holds_data) apply_palette();
    calibrate();
    return std::move(raster_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { throw FileError(file_.name, cause); }

  void require(bool succeeded) const {
    if (!succeeded)
      fail("the TIFF cannot be read: " +
           (tiff_.error().empty() ? "it is damaged or cut short" : tiff_.error()));
  }

  [[noreturn]] void fail_with_pages(std::size_t pages) const {
    fail(fmt::format("it has {} pages, which is not the stack that its description states", pages));
  }

  /// The directory of each page, in the order of the description. It reads the first page's form
  /// and description, and leaves that page current.
  std::vector<toff_t> list_pages() {
    std::vector<toff_t> directories;
    std::vector<toff_t> pages;
    for (bool more = true; more;) {
      const auto kind = tiff_.field<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0);
      directories.push_back(TIFFCurrentDirOffset(tiff_.get()));
      if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0)
        pages.push_back(directories.back());
      more = TIFFLastDirectory(tiff_.get()) == 0;
      require(!more || TIFFReadDirectory(tiff_.get()) == 1);
    }
    if (pages.empty()) fail("the TIFF holds only thumbnails");
    require(TIFFSetSubDirectory(tiff_.get(), pages[0]) == 1);
    form_ = PageForm(tiff_);
    check_form(1);
    described_ = parse_tiff_description(tiff_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
                                        form_.samples, file_.name);
    if (!described_.runs.empty()) pages = mapped_pages(described_, directories, file_.name);
    const double stated =
        described_.whole.empty()
            ? described_.pages
            : cells_in(described_.whole) / cells_in({form_.height, form_.width, form_.samples});
    shares_directory_ = described_.may_share_directory && pages.size() == 1 && stated > 1 &&
                        compression() == COMPRESSION_NONE && TIFFIsTiled(tiff_.get()) == 0 &&
                        form_.bits % 8 == 0;
    check_form(shares_directory_ ? stated : static_cast<double>(pages.size()));
    if (shares_directory_) pages.assign(static_cast<std::size_t>(stated), toff_t{pages[0]});
    const auto count = static_cast<double>(pages.size());
    if (stated > count || (described_.pages > 0 && described_.pages != count))
      fail_with_pages(pages.size());
    return pages;
  }

  [[nodiscard]] int compression() const {
    return tiff_.field<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  }

  /// Refuses more samples than the limit, or than the file could hold.
  void check_samples(double samples) const {
    // Deflate shrinks by at most 1032 to 1, and a sample may be one bit. Other methods do better on
    // an empty mask, which the allowance is for.
    constexpr double most_a_byte = 1032 * 8;
    constexpr double allowance = 1 << 26;
    const auto bytes = static_cast<double>(file_.bytes.size());
    if (samples < 1 || samples > static_cast<double>(most_samples_))
      fail(fmt::format("it has {} samples, but must have from 1 to {}", samples, most_samples_));
    if (samples > allowance + most_a_byte * bytes)
      fail(fmt::format("the header promises {} samples, but the file is too short", samples));
  }

  void check_form(double pages) const {
    const PageForm& form = form_;
    if (!form.type()) {
      fail(fmt::format("its samples of {} bits, in format {}, are not plain integers or floats",
                       form.bits, form.format));
    }
    const bool from_jpeg =
        form.photometric == PHOTOMETRIC_YCBCR && compression() == COMPRESSION_JPEG;
    if ((form.photometric > PHOTOMETRIC_PALETTE && !from_jpeg) ||
        (form.is_colour() && form.samples < 3))
      fail("its colours are not grey, RGB or a palette; save it as one of those");
    if (tiff_.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1)
      fail("its pages are volumes; save it with a page for each slice");
    const double samples = pages * cells_in({form.height, form.width, form.samples});
    check_samples(samples);
    if (compression() == COMPRESSION_NONE &&
        samples * form.bits > 8 * static_cast<double>(file_.bytes.size()))
      fail("the TIFF is cut short");
  }

  /// tifffile calls any four slices RGBA, unless it is told otherwise.
  [[nodiscard]] bool has_slices_as_samples() const {
    const std::string& axes = described_.whole_axes;
    if (!axes.empty()) return axes.find_first_of("SC") == std::string::npos;
    return form_.in_planes && described_.whole == Shape{4, form_.height, form_.width};
  }

  [[nodiscard]] bool states_alpha() const {
    std::uint16_t count = 0;
    std::uint16_t* kinds = nullptr;
    return !keeps_file_order_ && form_.samples == (form_.is_colour() ? 4 : 2) &&
           TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) == 1 && count == 1 &&
           kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  }

  /// The length of one of the axes that the pages run along, and the pages between its steps.
  [[nodiscard]] Stride page_axis(char letter) const {
    return last_axis_fastest(described_.sizes, 1)[described_.order.find(letter)];
  }

  /// Settles the array's shape, and takes the memory for it.
  void plan(std::int64_t pages) {
    const PageForm& form = form_;
    if (described_.order.empty() || cells_in(described_.sizes) != static_cast<double>(pages)) {
      const std::int64_t channels =
          described_.order.empty() ? 1 : described_.sizes[described_.order.find('C')];
      if (pages % channels != 0 || (channels > 1 && described_.order.back() != 'C'))
        fail_with_pages(pages);
      described_.order = "QC";
      described_.sizes = {pages / channels, channels};
      described_.outer = "Q";
    }
    channels_ = form.samples * page_axis('C').size;
    TypedArray& array = raster_.array = {{{}, *form.type(), channels_ > 1, {}, file_.name, "tiff"}};
    for (const char letter : described_.outer) {
      if (page_axis(letter).size == 1) continue;
      array.shape.push_back(page_axis(letter).size);
      array.geometry.axes += letter;
    }
    const bool transposed = Orientation(form.orientation).transposed;
    array.shape.push_back(transposed ? form.width : form.height);
    array.shape.push_back(transposed ? form.height : form.width);
    array.geometry.axes += "YX";
    find_geometry(transposed);
    if (array.has_channels) array.shape.push_back(channels_);
    array.bytes.resize(pages * form.height * form.width * form.samples * size_of(array.type));
    // tifffile lays an array of any shape over the pages, in order.
    if (form.orientation != ORIENTATION_TOPLEFT ||
        cells_in(described_.whole) != cells_in(array.shape))
      described_.whole.clear();
    keeps_file_order_ = !described_.whole.empty() && (form.samples == 1 || has_slices_as_samples());
  }

  void split_alpha() {
    TypedArray& array = raster_.array;
    const std::vector<double> values = channel_values(array, form_.samples - 1);
    const double opaque = form_.format == SAMPLEFORMAT_IEEEFP ? 1 : white();
    for (const double value : values)
      raster_.alpha.push_back(value > 0 ? std::lround(UINT8_MAX * std::min(1.0, value / opaque))
                                        : 0);
    // tifffile states alpha for any fourth channel, unless it is told otherwise.
    if (!described_.whole.empty() && form_.is_colour() && !is_plainly_alpha(values, array.type))
      return;
    std::vector<int> kept;
    for (int number = 1; number <= channels_; ++number) {
      if (number % form_.samples != 0) kept.push_back(number);
    }
    array = with_channels(std::move(array), kept);
  }

  void find_geometry(bool transposed) {
    Geometry& geometry = raster_.array.geometry;
    const auto step = [&](double stated, std::uint32_t tag) {
      const double resolution = tiff_.field<float>(tag, 0);
      return stated > 0 ? stated : std::isnormal(resolution) ? std::abs(1 / resolution) : 0;
    };
    double row = step(described_.row_step, TIFFTAG_YRESOLUTION) * described_.row_factor;
    double column = step(described_.column_step, TIFFTAG_XRESOLUTION);
    if (row == 0 || column == 0) row = column = described_.page_step > 0 ? 1 : 0;
    if (row == 0) return;
    geometry.unit = described_.unit;
    const int unit = tiff_.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    if (geometry.unit.empty() && described_.page_step == 0 && unit != RESUNIT_NONE) {
      geometry.unit = "mm";
      for (double* length : {&row, &column}) *length *= unit == RESUNIT_INCH ? 25.4 : 10;
    }
    if (transposed) std::swap(row, column);
    // Pages whose distance is not stated are taken to lie as close as the pixels do.
    geometry.spacing.assign(raster_.array.shape.size() - 2, described_.page_step > 0
                                                                ? described_.page_step
                                                                : std::min(row, column));
    geometry.spacing.push_back(row);
    geometry.spacing.push_back(column);
  }

  void read_page(std::int64_t page) {
    const PageForm& form = form_;
    TIFF* const tiff = tiff_.get();
    const auto index = [&](char letter) {
      return page / page_axis(letter).step % page_axis(letter).size;
    };
    first_channel_ = index('C') * form.samples;
    slice_ = 0;
    for (const char letter : described_.outer)
      slice_ = slice_ * page_axis(letter).size + index(letter);
    if (form.photometric == PHOTOMETRIC_YCBCR) {
      require(compression() == COMPRESSION_JPEG &&
              TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) == 1);
    }
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::int64_t rows =
        tiled ? tiff_.field<std::uint32_t>(TIFFTAG_TILELENGTH, 0)
              : std::min<std::int64_t>(
                    form.height, tiff_.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX));
    const std::int64_t columns =
        tiled ? tiff_.field<std::uint32_t>(TIFFTAG_TILEWIDTH, 0) : form.width;
    check_samples(cells_in({rows, columns, samples_in_block()}));
    std::uint32_t number = 0;
    for (int plane = 0; plane < form.samples; plane += samples_in_block()) {
      for (std::int64_t top = 0; top < form.height; top += rows) {
        for (std::int64_t left = 0; left < form.width; left += columns) {
          read_block(page, number++,
                     {top, left, tiled ? rows : std::min(rows, form.height - top), columns, plane});
        }
      }
    }
  }

  [[nodiscard]] int samples_in_block() const { return form_.in_planes ? 1 : form_.samples; }

  void read_block(std::int64_t page, std::uint32_t number, const TiffBlock& block) {
    const PageForm& form = form_;
    const int samples = samples_in_block();
    const std::int64_t row_bytes = (block.columns * samples * form.bits + 7) / 8;
    const tmsize_t size = row_bytes * block.rows;
    if (shares_directory_) {
      const std::uint64_t offset =
          std::min<std::uint64_t>(TIFFGetStrileOffset(tiff_.get(), number), file_.bytes.size());
      const std::uint64_t start =
          offset + page * row_bytes * form.height * (form.samples / samples);
      if (start + size > file_.bytes.size()) fail("the TIFF is cut short");
      block_.assign(file_.bytes, start, size);
      if (TIFFIsByteSwapped(tiff_.get()) != 0) swap_bytes(block_, form.bits / 8);
    } else {
      block_.resize(size);
      tiff_.forget_error();
      const auto decode =
          TIFFIsTiled(tiff_.get()) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
      require(decode(tiff_.get(), number, block_.data(), size) == size && tiff_.error().empty());
    }
    const std::int64_t columns = std::min(block.columns, form.width - block.left);
    for (std::int64_t row = 0; row < std::min(block.rows, form.height - block.top); ++row)
      place_row(in_own_type(&block_[row * row_bytes], columns * samples), page, block.top + row,
                block);
  }

  /// The bytes of so many samples, as numbers of the array's type.
  std::string_view in_own_type(const char* bytes, std::size_t count) {
    const int bits = form_.bits;
    const NumberType type = raster_.array.type;
    if (form_.format == SAMPLEFORMAT_IEEEFP && bits == 16)
      return row_ = from_halves({bytes, 2 * count});
    if (bits % 8 == 0) return {bytes, count * size_of(type)};
    std::vector<double> values(count);
    std::size_t bit = 0;
    for (double& value : values) {
      unsigned number = 0;
      for (const std::size_t end = bit + bits; bit < end; ++bit)
        number = number << 1U | (static_cast<unsigned char>(bytes[bit / 8]) >> (7 - bit % 8) & 1U);
      value = number;
    }
    row_.resize(count * size_of(type));
    store_numbers(type, values, row_.data());
    return row_;
  }

  void place_row(std::string_view bytes, std::int64_t page, std::int64_t row,
                 const TiffBlock& block) {
    const PageForm& form = form_;
    const int samples = samples_in_block();
    const std::int64_t area = form.height * form.width;
    const std::size_t size = size_of(raster_.array.type);
    char* const numbers = raster_.array.bytes.data();
    if (keeps_file_order_ || (samples == channels_ && form.orientation == ORIENTATION_TOPLEFT)) {
      const std::int64_t first =
          ((keeps_file_order_ ? page : slice_) * form.samples + block.plane) * area +
          (row * form.width + block.left) * samples;
      bytes.copy(numbers + first * size, bytes.size());
      return;
    }
    const Orientation orientation(form.orientation);
    for (std::size_t at = 0, column = block.left; at < bytes.size();
         at += samples * size, ++column) {
      const std::size_t pixel =
          slice_ * area + orientation.upright(row, column, form.height, form.width);
      std::memcpy(numbers + (pixel * channels_ + first_channel_ + block.plane) * size, &bytes[at],
                  samples * size);
    }
  }

  [[nodiscard]] double white() const { return std::ldexp(1, form_.bits) - 1; }

  void apply_palette() {
    std::array<std::uint16_t*, 3> palette{};
    if (form_.photometric != PHOTOMETRIC_PALETTE || raster_.array.type != NumberType::uint8 ||
        channels_ != 1 ||
        TIFFGetField(tiff_.get(), TIFFTAG_COLORMAP, palette.data(), &palette[1], &palette[2]) != 1)
      return;
    TypedArray& array = raster_.array;
    raster_.palette_indices.assign(array.bytes.begin(), array.bytes.end());
    array.bytes.clear();
    for (const int index : raster_.palette_indices) {
      for (const std::uint16_t* levels : palette)
        array.bytes += static_cast<char>(levels[index] >> 8U);
    }
    array.shape.push_back(3);
    array.has_channels = true;
  }

  void calibrate() {
    raster_.slope = described_.slope;
    raster_.intercept = described_.intercept;
    if (form_.photometric != PHOTOMETRIC_MINISWHITE || form_.format != SAMPLEFORMAT_UINT ||
        described_.holds_data)
      return;
    // White has every bit set, so subtracting from it flips those bits.
    std::string mask(size_of(raster_.array.type), '\0');
    store_numbers(raster_.array.type, std::array{white()}, mask.data());
    std::size_t place = 0;
    for (char& byte : raster_.array.bytes)
      byte = static_cast<char>(byte ^ mask[place++ % mask.size()]);
  }

  InputFile& file_;
  std::int64_t most_samples_;
  TiffHandle tiff_;
  PageForm form_;
  TiffDescription described_;
  std::int64_t channels_ = 1;
  bool keeps_file_order_ = false;
  /// Whether the pages lie end to end, from where the only directory puts the first.
  bool shares_directory_ = false;
  /// Where the page that is being read goes.
  std::int64_t slice_ = 0;
  std::int64_t first_channel_ = 0;
  std::string block_;
  std::string row_;
  Raster raster_;
};

}  // namespace

Raster read_tiff(InputFile file, std::int64_t most_samples) {
  return TiffReader(file, most_samples).read();
}

}  // namespace dsfm::io
