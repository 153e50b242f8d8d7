#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "io/pictures/codecs.hpp"
#include "io/pictures/tiff.hpp"
#include "io/pictures/tiff_description.hpp"
#include "io/pictures/tiff_handle.hpp"

namespace dsfm::io {
namespace {

/// What all the pages of a stack must share.
struct PageForm {
  PageForm() = default;
  explicit PageForm(const TiffHandle& tiff)
      : height(tiff.field<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0)),
        width(tiff.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0)),
        samples(tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        bits(tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        format(tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        photometric(tiff.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        orientation(tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT)),
        in_planes(tiff.field<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE) {}

  bool operator==(const PageForm&) const = default;

  [[nodiscard]] bool is_colour() const {
    return photometric == PHOTOMETRIC_RGB || photometric == PHOTOMETRIC_YCBCR;
  }

  /// A type that holds the samples, if there is one.
  [[nodiscard]] std::optional<NumberType> type() const {
    using enum NumberType;
    if (format == SAMPLEFORMAT_IEEEFP) {
      if (bits == 16 || bits == 32 || bits == 64) return bits == 64 ? float64 : float32;
      return std::nullopt;
    }
    const bool is_signed = format == SAMPLEFORMAT_INT;
    if (!is_signed && format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID)
      return std::nullopt;
    if (!is_signed && bits > 0 && bits <= 16) return bits <= 8 ? uint8 : uint16;
    if (bits == 8 || bits == 16) return bits == 8 ? int8 : int16;
    if (bits == 32) return is_signed ? int32 : uint32;
    if (bits == 64) return is_signed ? int64 : uint64;
    return std::nullopt;
  }

  std::int64_t height = 0;
  std::int64_t width = 0;
  int samples = 0;
  int bits = 0;
  int format = 0;
  int photometric = 0;
  int orientation = 0;
  bool in_planes = false;
};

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
  TiffReader(const InputFile& file, std::int64_t most_samples)
      : file_(file), most_samples_(most_samples), tiff_(file.bytes) {
    require(tiff_.get() != nullptr);
  }

  Raster read() {
    const std::vector<toff_t> pages = list_pages();
    const auto count = static_cast<std::int64_t>(pages.size());
    require(TIFFSetSubDirectory(tiff_.get(), pages[0]) == 1);
    form_ = PageForm(tiff_);
    check_form(count);
    plan(count);
    for (std::int64_t page = 0; page < count; ++page) {
      require(TIFFSetSubDirectory(tiff_.get(), pages[page]) == 1);
      read_page(page);
    }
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

  std::vector<toff_t> list_pages() {
    std::vector<toff_t> pages;
    std::optional<PageForm> first;
    for (bool more = true; more;) {
      const auto kind = tiff_.field<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0);
      if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
        if (!first) first.emplace(tiff_);
        if (PageForm(tiff_) != *first)
          fail(fmt::format("page {} differs from the first in size or type", pages.size() + 1));
        pages.push_back(TIFFCurrentDirOffset(tiff_.get()));
      }
      more = TIFFLastDirectory(tiff_.get()) == 0;
      require(!more || TIFFReadDirectory(tiff_.get()) == 1);
    }
    if (pages.empty()) fail("the TIFF holds only thumbnails");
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

  void check_form(std::int64_t pages) const {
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
    const double samples = cells_in({pages, form.height, form.width, form.samples});
    check_samples(samples);
    if (compression() == COMPRESSION_NONE &&
        samples * form.bits > 8 * static_cast<double>(file_.bytes.size()))
      fail("the TIFF is cut short");
  }

  /// tifffile calls any four slices RGBA, unless it is told otherwise.
  [[nodiscard]] bool is_stack_of_four() const {
    return form_.in_planes && described_.whole == Shape{4, form_.height, form_.width};
  }

  [[nodiscard]] bool has_alpha() const {
    std::uint16_t count = 0;
    std::uint16_t* kinds = nullptr;
    return !is_stack_of_four() && form_.samples == (form_.is_colour() ? 4 : 2) &&
           TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) == 1 && count == 1 &&
           kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  }

  /// Settles the array's shape, and takes the memory for it.
  void plan(std::int64_t pages) {
    const PageForm& form = form_;
    described_ = parse_tiff_description(tiff_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
                                        form.samples);
    const double samples = cells_in({pages, form.height, form.width, form.samples});
    if ((described_.pages > 0 && described_.pages != static_cast<double>(pages)) ||
        pages % (described_.channels * described_.channel_stride) != 0 ||
        cells_in(described_.whole) > samples) {
      fail(fmt::format("it has {} pages, which is not the stack that its description states",
                       pages));
    }
    kept_samples_ = form.samples - (has_alpha() ? 1 : 0);
    channels_ = kept_samples_ * described_.channels;
    const std::int64_t slices = pages / described_.channels;

    Array& array = raster_.array;
    array = {{}, {}, file_.name, *form.type(), channels_ > 1, {}, "tiff"};
    const bool as_described = cells_in(described_.outer) == static_cast<double>(slices);
    array.shape = long_axes(as_described ? described_.outer : Shape{slices});
    const bool transposed = Orientation(form.orientation).transposed;
    array.shape.push_back(transposed ? form.width : form.height);
    array.shape.push_back(transposed ? form.height : form.width);
    find_geometry(transposed);
    if (array.has_channels) array.shape.push_back(channels_);
    array.values.resize(slices * form.height * form.width * channels_);
    if (has_alpha()) raster_.alpha.resize(slices * form.height * form.width);

    // tifffile lays an array of any shape over the pages, in order.
    keeps_file_order_ = (!form.is_colour() || is_stack_of_four()) && raster_.alpha.empty() &&
                        !described_.whole.empty() && form.orientation == ORIENTATION_TOPLEFT &&
                        cells_in(described_.whole) == samples;
    if (!keeps_file_order_) return;
    if (array.shape != described_.whole) array.geometry = {};
    array.shape = described_.whole;
    array.has_channels = false;
  }

  void find_geometry(bool transposed) {
    Geometry& geometry = raster_.array.geometry;
    const auto step = [&](double stated, std::uint32_t tag) {
      const double resolution = tiff_.field<float>(tag, 0);
      return stated > 0 ? stated : std::isnormal(resolution) ? std::abs(1 / resolution) : 0;
    };
    double row = step(described_.row_step, TIFFTAG_YRESOLUTION);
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
    block_.resize(size);
    tiff_.forget_error();
    const auto decode = TIFFIsTiled(tiff_.get()) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    require(decode(tiff_.get(), number, block_.data(), size) == size && tiff_.error().empty());
    const std::int64_t columns = std::min(block.columns, form.width - block.left);
    row_.resize(columns * samples);
    for (std::int64_t row = 0; row < std::min(block.rows, form.height - block.top); ++row) {
      load_row(&block_[row * row_bytes]);
      place_row(page, block.top + row, block);
    }
  }

  void load_row(const char* bytes) {
    const int bits = form_.bits;
    if (form_.format == SAMPLEFORMAT_IEEEFP && bits == 16) return load_halves(bytes, false, row_);
    if (bits % 8 == 0) return load_numbers(raster_.array.type, bytes, false, row_);
    std::size_t bit = 0;
    for (double& value : row_) {
      unsigned number = 0;
      for (const std::size_t end = bit + bits; bit < end; ++bit)
        number = number << 1U | (static_cast<unsigned char>(bytes[bit / 8]) >> (7 - bit % 8) & 1U);
      value = number;
    }
  }

  void place_row(std::int64_t page, std::int64_t row, const TiffBlock& block) {
    const PageForm& form = form_;
    const int samples = samples_in_block();
    const std::int64_t area = form.height * form.width;
    std::vector<double>& values = raster_.array.values;
    if (keeps_file_order_) {
      const std::int64_t first =
          (page * form.samples + block.plane) * area + (row * form.width + block.left) * samples;
      std::ranges::copy(row_, values.begin() + first);
      return;
    }
    const std::int64_t stride = described_.channel_stride;
    const std::int64_t slice = page / stride / described_.channels * stride + page % stride;
    const std::int64_t channel = page / stride % described_.channels * kept_samples_;
    const Orientation orientation(form.orientation);
    const double opaque = form.format == SAMPLEFORMAT_IEEEFP ? 1 : white();
    const double* value = row_.data();
    for (std::int64_t column = block.left; value != row_.data() + row_.size(); ++column) {
      const std::size_t pixel =
          slice * area + orientation.upright(row, column, form.height, form.width);
      for (int sample = block.plane; sample < block.plane + samples; ++sample, ++value) {
        if (sample < kept_samples_) {
          values[pixel * channels_ + channel + sample] = *value;
        } else if (*value > 0) {
          raster_.alpha[pixel] = std::lround(UINT8_MAX * std::min(1.0, *value / opaque));
        }
      }
    }
  }

  [[nodiscard]] double white() const { return std::ldexp(1, form_.bits) - 1; }

  void apply_palette() {
    std::array<std::uint16_t*, 3> palette{};
    if (form_.photometric != PHOTOMETRIC_PALETTE || raster_.array.type != NumberType::uint8 ||
        channels_ != 1 ||
        TIFFGetField(tiff_.get(), TIFFTAG_COLORMAP, palette.data(), &palette[1], &palette[2]) != 1)
      return;
    Array& array = raster_.array;
    raster_.palette_indices.assign(array.values.begin(), array.values.end());
    array.values.clear();
    for (const int index : raster_.palette_indices) {
      for (const std::uint16_t* levels : palette) array.values.push_back(levels[index] >> 8U);
    }
    array.shape.push_back(3);
    array.has_channels = true;
  }

  void calibrate() {
    Array& array = raster_.array;
    if (form_.photometric == PHOTOMETRIC_MINISWHITE && form_.format == SAMPLEFORMAT_UINT &&
        !described_.holds_data) {
      for (double& value : array.values) value = white() - value;
    }
    if (described_.slope == 1 && described_.intercept == 0) return;
    for (double& value : array.values) value = described_.slope * value + described_.intercept;
    array.type = size_of(array.type) <= 2 ? NumberType::float32 : NumberType::float64;
  }

  const InputFile& file_;
  std::int64_t most_samples_;
  TiffHandle tiff_;
  PageForm form_;
  TiffDescription described_;
  /// Of a pixel in one page, without its alpha.
  int kept_samples_ = 1;
  std::int64_t channels_ = 1;
  bool keeps_file_order_ = false;
  std::string block_;
  std::vector<double> row_;
  Raster raster_;
};

}  // namespace

bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = bytes.substr(0, 4);
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

Raster read_tiff(const InputFile& file, std::int64_t most_samples) {
  return TiffReader(file, most_samples).read();
}

}  // namespace dsfm::io
