#include "io/arrays/channels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "io/base/messages.hpp"

namespace dsfm::io {

double opaque_in(NumberType type) {
  if (type >= NumberType::float32) return 1;
  return type == NumberType::uint16 ? UINT16_MAX : UINT8_MAX;
}

std::vector<double> channel_values(const TypedArray& array, std::int64_t channel) {
  const std::size_t size = size_of(array.type);
  const std::size_t cell = size * channels_in(array);
  std::vector<double> values(array.bytes.size() / cell);
  for (std::size_t i = 0; i < values.size(); ++i)
    load_numbers(array.type, &array.bytes[i * cell + channel * size], {&values[i], 1});
  return values;
}

bool is_plainly_alpha(const std::vector<double>& values, NumberType type) {
  if (values.empty()) return false;
  // A picture of 8 bits keeps its 255 when it is given a wider type.
  const double most = std::ranges::max(values);
  const auto sure = std::ranges::count(values, most) + std::ranges::count(values, 0.0);
  return (most == opaque_in(type) || most == UINT8_MAX) && 2 * sure > std::ssize(values);
}

TypedArray with_channels(TypedArray array, const std::vector<int>& numbers) {
  if (numbers.empty()) return array;
  const std::int64_t channels = channels_in(array);
  for (const int number : numbers) {
    if (number >= 1 && number <= channels && std::ranges::count(numbers, number) == 1) continue;
    throw std::invalid_argument(fmt::format(
        "{} has {} channel{}; they count from 1 and are chosen once each, so {} cannot be",
        array.name, channels, channels == 1 ? "" : "s", number));
  }
  if (!array.has_channels) return array;
  const std::size_t size = size_of(array.type);
  std::string cell(channels * size, '\0');
  std::size_t end = 0;
  for (std::size_t start = 0; start < array.bytes.size(); start += cell.size()) {
    array.bytes.copy(cell.data(), cell.size(), start);
    for (const int number : numbers) end += cell.copy(&array.bytes[end], size, (number - 1) * size);
  }
  array.bytes.resize(end);
  array.shape.back() = std::ssize(numbers);
  array.has_channels = numbers.size() > 1;
  if (!array.has_channels) array.shape.pop_back();
  return array;
}

TypedArray without_alpha(TypedArray array, const Warn& warn) {
  if (channels_in(array) != 4) return array;
  const std::vector<double> fourth = channel_values(array, 3);
  if (!is_plainly_alpha(fourth, array.type)) return array;
  if (std::ranges::min(fourth) < std::ranges::max(fourth)) {
    notify(warn, array.name + ": its fourth channel looks like alpha, and is left out",
           "channels 1,2,3,4", "channels 1,2,3");
  }
  return with_channels(std::move(array), {1, 2, 3});
}

}  // namespace dsfm::io
