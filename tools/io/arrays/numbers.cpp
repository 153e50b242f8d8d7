#include "io/arrays/numbers.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

namespace dsfm::io {
namespace {

struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = bits >> 10U & 31U;
    const double fraction = bits & 1023U;
    const double magnitude = exponent == 0   ? std::ldexp(fraction, -24)
                             : exponent < 31 ? std::ldexp(fraction + 1024, exponent - 25)
                             : fraction == 0 ? HUGE_VAL
                                             : std::nan("");
    return bits >> 15U != 0 ? -magnitude : magnitude;
  }
};

template <class Number>
void load_as(const char* bytes, bool swap, std::span<double> values) {
  std::array<char, sizeof(Number)> item{};
  for (double& value : values) {
    std::memcpy(item.data(), bytes, item.size());
    bytes += item.size();
    if (swap) std::ranges::reverse(item);
    value = static_cast<double>(std::bit_cast<Number>(item));
  }
}

template <class Number>
void store_as(std::span<const double> values, char* bytes) {
  using Limits = std::numeric_limits<Number>;
  for (const double value : values) {
    Number number = Limits::lowest();
    if constexpr (std::is_floating_point_v<Number>) {
      number = static_cast<Number>(value);
    } else if (value >= static_cast<double>(Limits::max())) {
      number = Limits::max();
    } else if (value > static_cast<double>(Limits::lowest())) {
      number = static_cast<Number>(std::round(value));
    }
    std::memcpy(bytes, &number, sizeof number);
    bytes += sizeof number;
  }
}

struct NumberCodec {
  std::size_t size;
  void (*load)(const char*, bool, std::span<double>);
  void (*store)(std::span<const double>, char*);
};

template <class... Numbers>
constexpr std::array codecs_for = {
    NumberCodec{sizeof(Numbers), load_as<Numbers>, store_as<Numbers>}...};

const NumberCodec& codec_of(NumberType type) {
  return codecs_for<std::uint8_t, std::int8_t, std::uint16_t, std::int16_t, std::uint32_t,
                    std::int32_t, std::uint64_t, std::int64_t, float, double>
      .at(static_cast<std::size_t>(type));
}

}  // namespace

std::size_t size_of(NumberType type) { return codec_of(type).size; }

void load_numbers(NumberType type, const char* bytes, bool swap, std::span<double> values) {
  codec_of(type).load(bytes, swap, values);
}

void load_halves(const char* bytes, bool swap, std::span<double> values) {
  load_as<Half>(bytes, swap, values);
}

PackedArray packed(const Array& array) {
  const bool colour = array.has_channels && array.shape.size() > 1 && array.shape.back() == 3;
  PackedArray result{array.shape, array.type, colour, array.geometry,
                     std::string(array.values.size() * size_of(array.type), '\0')};
  codec_of(array.type).store(array.values, result.bytes.data());
  return result;
}

std::string to_last_axis_fastest(std::string_view bytes, const Shape& shape,
                                 std::size_t item_size) {
  // So many steps along the first axis are taken together, to use all of each line of the cache.
  constexpr std::size_t band = 16;
  const Shape sides = long_axes(shape);
  std::string result(bytes);
  if (sides.size() < 2 || bytes.empty()) return result;
  std::vector<std::size_t> strides(sides.size(), item_size);
  for (std::size_t axis = 1; axis < sides.size(); ++axis)
    strides[axis] = strides[axis - 1] * sides[axis - 1];
  const std::size_t first_side = sides[0];
  const std::size_t slice = bytes.size() / first_side;
  Shape index(sides.size(), 0);
  for (std::size_t first = 0; first < first_side; first += band) {
    const std::size_t last = std::min(first_side, first + band);
    for (std::size_t target = 0, source = 0; target < slice; target += item_size) {
      for (std::size_t i = first; i < last; ++i)
        std::memcpy(&result[i * slice + target], &bytes[source + i * item_size], item_size);
      for (std::size_t axis = sides.size() - 1; axis > 0; --axis) {
        source += strides[axis];
        if (++index[axis] < sides[axis]) break;
        source -= strides[axis] * sides[axis];
        index[axis] = 0;
      }
    }
  }
  return result;
}

double cells_in(const Shape& shape) {
  double count = 1;
  for (const std::int64_t side : shape) count *= static_cast<double>(side);
  return count;
}

Shape long_axes(Shape shape) {
  std::erase(shape, 1);
  return shape;
}

std::string shape_text(const Shape& shape) {
  return shape.empty() ? "one number" : fmt::format("{}", fmt::join(shape, " × "));
}

void fail_at_entry(const Array& array, std::size_t entry, std::string_view rule) {
  const Shape& shape = array.shape;
  Shape indices(shape.size());
  for (std::size_t axis = shape.size(), rest = entry; axis-- > 0; rest /= shape[axis])
    indices[axis] = static_cast<std::int64_t>(rest % shape[axis]);
  throw FileError(array.name, fmt::format("entry [{}] is {}, but must be {}",
                                          fmt::join(indices, ", "), array.values[entry], rule));
}

}  // namespace dsfm::io
