#include "io/arrays/numbers.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

float value_of_half(std::uint16_t bits) {
  const int exponent = bits >> 10U & 31U;
  const float fraction = bits & 1023U;
  const float magnitude = exponent == 0   ? std::ldexp(fraction, -24)
                          : exponent < 31 ? std::ldexp(fraction + 1024, exponent - 25)
                          : fraction == 0 ? HUGE_VALF
                                          : std::nanf("");
  return bits >> 15U != 0 ? -magnitude : magnitude;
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

bool is_scaled(const Raster& raster) { return raster.slope != 1 || raster.intercept != 0; }

NumberType type_once_scaled(NumberType type) {
  return size_of(type) <= 2 ? NumberType::float32 : NumberType::float64;
}

}  // namespace

std::size_t size_of(NumberType type) {
  constexpr std::array<std::size_t, 10> sizes = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return sizes.at(static_cast<std::size_t>(type));
}

void load_numbers(NumberType type, const char* bytes, std::span<double> values) {
  with_number_type(type, [&](auto number) {
    for (double& value : values) {
      std::memcpy(&number, bytes, sizeof number);
      bytes += sizeof number;
      value = static_cast<double>(number);
    }
  });
}

void store_numbers(NumberType type, std::span<const double> values, char* bytes) {
  with_number_type(type, [&]<class Number>(Number) { store_as<Number>(values, bytes); });
}

void swap_bytes(std::span<char> bytes, std::size_t item_size) {
  for (std::size_t i = 0; item_size > 1 && i < bytes.size(); i += item_size)
    std::ranges::reverse(bytes.subspan(i, item_size));
}

std::string from_halves(std::string_view bytes) {
  std::string floats(2 * bytes.size(), '\0');
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    const float value =
        value_of_half(std::bit_cast<std::uint16_t>(std::array{bytes[i], bytes[i + 1]}));
    std::memcpy(&floats[2 * i], &value, sizeof value);
  }
  return floats;
}

ArrayForm form_of(const Array& array) {
  return {array.shape,    array.type, array.has_channels && array.shape.size() > 1,
          array.geometry, array.name, array.format};
}

TypedArray packed(const Array& array) {
  TypedArray result{form_of(array), std::string(array.values.size() * size_of(array.type), '\0')};
  store_numbers(array.type, array.values, result.bytes.data());
  return result;
}

Array widened(const TypedArray& array) {
  Array result{array.shape,        std::vector<double>(array.bytes.size() / size_of(array.type)),
               array.name,         array.type,
               array.has_channels, array.geometry,
               array.format};
  load_numbers(array.type, array.bytes.data(), result.values);
  return result;
}

Array widened(const Raster& raster) {
  Array array = widened(raster.array);
  if (!is_scaled(raster)) return array;
  for (double& value : array.values) value = raster.slope * value + raster.intercept;
  array.type = type_once_scaled(array.type);
  return array;
}

TypedArray scaled(Raster raster) {
  if (!is_scaled(raster)) return std::move(raster.array);
  const TypedArray& stored = raster.array;
  TypedArray array{static_cast<const ArrayForm&>(stored)};
  array.type = type_once_scaled(stored.type);
  array.step = stored.type < NumberType::float32 ? std::abs(raster.slope) : 0;
  const std::size_t count = stored.bytes.size() / size_of(stored.type);
  array.bytes.resize(count * size_of(array.type));
  std::array<double, 1024> buffer{};
  for (std::size_t first = 0; first < count; first += buffer.size()) {
    const std::span<double> values(buffer.data(), std::min(buffer.size(), count - first));
    load_numbers(stored.type, &stored.bytes[first * size_of(stored.type)], values);
    for (double& value : values) value = raster.slope * value + raster.intercept;
    store_numbers(array.type, values, &array.bytes[first * size_of(array.type)]);
  }
  return array;
}

void check_array(const ArrayForm& form, std::size_t bytes) {
  if (form.shape.size() > limits::axes)
    throw std::invalid_argument(fmt::format("an array has at most {} axes", limits::axes));
  if (std::ranges::any_of(form.shape, [](std::int64_t side) { return side < 0; }) ||
      cells_in(form.shape) * static_cast<double>(size_of(form.type)) !=
          static_cast<double>(bytes)) {
    throw std::invalid_argument(fmt::format("an array of {} cannot have {} values",
                                            shape_text(form.shape), bytes / size_of(form.type)));
  }
  if (form.has_channels && form.shape.size() < 2)
    throw std::invalid_argument("an array with channels needs another axis too");
  if (!form.geometry.to_world.empty() && form.geometry.to_world.size() != 12)
    throw std::invalid_argument("to_world must have three rows of four numbers");
  if (form.geometry.unit.find_first_of("\n\"") != std::string::npos)
    throw std::invalid_argument("a unit cannot hold a quote or a line end");
}

void name_space_axes(std::string& axes, std::string_view letters) {
  for (const char letter : letters) {
    if (const std::size_t axis = axes.find('Q'); axis != std::string::npos) axes[axis] = letter;
  }
}

std::string plain_unit(std::string_view unit) {
  if (is_one_of(unit,
                {"micron", "microns", "micrometer", "µm", "μm", "\xB5m", "\\u00B5m", "\\u03BCm"}))
    return "um";
  if (is_one_of(unit, {"Å", "\\u00C5", "\\u212B"})) return "angstrom";
  if (is_one_of(unit, {"nanometer", "millimeter", "centimeter"})) return {unit[0], 'm'};
  if (unit == "meter") return "m";
  return unit.starts_with("pixel") || unit.find('"') != std::string_view::npos ? ""
                                                                               : std::string(unit);
}

double metres_in(std::string_view unit) {
  using Length = std::pair<std::string_view, double>;
  constexpr std::array<Length, 11> lengths = {{{"pm", 1e-12},
                                               {"angstrom", 1e-10},
                                               {"nm", 1e-9},
                                               {"um", 1e-6},
                                               {"mm", 1e-3},
                                               {"cm", 1e-2},
                                               {"dm", 0.1},
                                               {"m", 1},
                                               {"km", 1e3},
                                               {"in", 0.0254},
                                               {"inch", 0.0254}}};
  const auto* const found = std::ranges::find(lengths, unit, &Length::first);
  return found == lengths.end() ? 0 : found->second;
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
