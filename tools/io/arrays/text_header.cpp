#include "io/arrays/text_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <utility>

#include "io/arrays/strides.hpp"
#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "platform/number_text.hpp"

namespace dsfm::io {
namespace {

constexpr std::string_view between_header_words = " \t\r\n,()\"";
constexpr std::int64_t most_data_files = 1 << 16;

/// Empty once there are no more.
std::string_view take_header_word(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(between_header_words)));
  const std::string_view word = text.substr(0, text.find_first_of(between_header_words));
  text.remove_prefix(word.size());
  return word;
}

std::string plain_key(std::string_view key) {
  std::string plain = lower_case(key);
  std::erase_if(plain, is_blank);
  return plain;
}

std::string numbers_from_text(std::string_view text, NumberType type, const std::string& name) {
  std::string bytes;
  with_number_type(type, [&]<class Number>(Number number) {
    for (std::string_view word; !(word = take_header_word(text)).empty();) {
      if (platform::read_number(word.substr(word[0] == '+' ? 1 : 0), number) != std::errc())
        throw FileError(name, in_quotes(word) + " is not a number of the header's type");
      bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
    }
  });
  return bytes;
}

/// The `size` bytes of numbers that the file holds from `start` on.
std::string stored_numbers(InputFile file, std::size_t start, std::size_t size, NumberType type,
                           const Storage& storage) {
  using enum Storage::Encoding;
  std::string& bytes = file.bytes;
  for (std::int64_t line = 0; line < storage.skipped_lines && start < bytes.size(); ++line)
    start = std::min(bytes.find('\n', start), bytes.size() - 1) + 1;
  const auto skipped = static_cast<std::size_t>(std::max<std::int64_t>(0, storage.skipped_bytes));
  const bool skips_later = storage.encoding == deflated && storage.skips_unpacked;
  bytes.erase(0, start + (skips_later ? 0 : skipped));
  if (storage.encoding == text) bytes = numbers_from_text(bytes, type, file.name);
  if (storage.encoding == deflated) {
    constexpr std::size_t longest_foreign_header = 1U << 20U;
    const std::size_t most = size + (storage.skipped_bytes < 0 ? longest_foreign_header : skipped);
    bytes = inflated(bytes, most, file.name);
    if (bytes.size() > most)
      throw FileError(file.name,
                      fmt::format("it unpacks to more than the {} bytes promised", size));
    if (skips_later) bytes.erase(0, skipped);
  }
  if (storage.skipped_bytes < 0 && bytes.size() > size) bytes.erase(0, bytes.size() - size);
  // Anything but a last line end means that the header has the wrong sizes or type.
  const bool fits =
      bytes.size() == size || (storage.encoding == raw && bytes.size() > size &&
                               is_one_of(std::string_view(bytes).substr(size), {"\n", "\r\n"}));
  if (!fits) {
    throw FileError(
        file.name, fmt::format("the header promises {} numbers in {} bytes, but there are {} bytes",
                               size / size_of(type), size, bytes.size()));
  }
  bytes.resize(size);
  return std::move(bytes);
}

}  // namespace

InputFile read_beside(const std::string& header, const std::string& name) {
  const std::filesystem::path path = std::filesystem::path(header).parent_path() / name;
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    throw FileError(
        header, fmt::format("its data file {} is missing, or is no regular file", in_quotes(name)));
  return read_stored_file(path == "-" ? "./-" : path.string());
}

std::string_view TextHeader::next_line() {
  const std::string_view rest = std::string_view(file_.bytes).substr(position_);
  std::string_view line = rest.substr(0, rest.find('\n'));
  position_ += std::min(rest.size(), line.size() + 1);
  if (line.ends_with('\r')) line.remove_suffix(1);
  return trimmed(line);
}

void TextHeader::add(std::string_view key, std::string_view value) {
  constexpr std::size_t most_fields = 1U << 16U;
  if (fields_.size() == most_fields)
    fail(fmt::format("the header has over {} fields", most_fields));
  const auto [field, is_new] = fields_.emplace(plain_key(key), trimmed(value));
  if (!is_new && field->second != trimmed(value) && field->first != "comment")
    fail(fmt::format("the header has two values for {}", in_quotes(trimmed(key))));
}

std::string TextHeader::text(Keys keys) const {
  for (const std::string_view key : keys) {
    if (const auto field = fields_.find(plain_key(key)); field != fields_.end())
      return field->second;
  }
  return {};
}

std::vector<std::string> TextHeader::words(Keys keys) const {
  const std::string field = lower_case(text(keys));
  std::vector<std::string> all;
  for (std::string_view rest = field, word; !(word = take_header_word(rest)).empty();)
    all.emplace_back(word);
  return all;
}

std::vector<double> TextHeader::numbers(Keys keys, std::size_t count) const {
  std::vector<double> all;
  for (const std::string& word : words(keys)) {
    if (word == "none") continue;
    const auto number = word == "nan" ? std::nan("") : parse_number(word);
    if (!number || std::isinf(*number))
      fail(fmt::format("\"{}\" has {}, which is not a number", *keys.begin(), in_quotes(word)));
    all.push_back(*number);
  }
  if (!all.empty() && all.size() != count)
    fail(fmt::format("\"{}\" has {} numbers, but needs {}", *keys.begin(), all.size(), count));
  return all;
}

std::int64_t TextHeader::integer(Keys keys, std::int64_t least, std::int64_t otherwise) const {
  const std::string field = text(keys);
  if (field.empty()) return otherwise;
  const auto number = parse_integer(field);
  if (!number || *number < least || *number > limits::pins) {
    fail(fmt::format("\"{}\" is {}, but must be a whole number from {} to {}", *keys.begin(),
                     in_quotes(field), least, limits::pins));
  }
  return *number;
}

Shape TextHeader::sizes(std::string_view count_key, std::string_view key) const {
  const auto count = static_cast<std::size_t>(integer({count_key}, 1, 0));
  Shape shape;
  for (const std::string& word : words({key})) shape.push_back(parse_integer(word).value_or(0));
  if (count == 0 || count >= limits::axes || shape.size() != count || std::ranges::min(shape) < 1) {
    fail(fmt::format("\"{}\" must be from 1 to {}, and \"{}\" as many positive whole numbers",
                     count_key, limits::axes - 1, key));
  }
  return shape;
}

std::vector<std::string> TextHeader::data_files(const std::string& field) {
  std::vector<std::string> names;
  std::string_view rest = field;
  const std::string_view pattern = take_header_word(rest);
  if (pattern == "LIST") {
    while (!at_end() && std::ssize(names) <= most_data_files) {
      if (const std::string_view line = next_line(); !line.empty()) names.emplace_back(line);
    }
    return names;
  }
  const auto next = [&] {
    return std::clamp<std::int64_t>(parse_integer(take_header_word(rest)).value_or(0), INT32_MIN,
                                    INT32_MAX);
  };
  const std::int64_t first = next();
  const std::int64_t last = next();
  const std::int64_t step = next();
  const std::size_t percent = pattern.find('%');
  const std::size_t letter = pattern.find('d', percent);
  if (step == 0 || letter == std::string_view::npos) return {field};
  const std::int64_t width = std::clamp<std::int64_t>(
      parse_integer(pattern.substr(percent + 1, letter - percent - 1)).value_or(1), 1, 20);
  for (std::int64_t i = 0; i <= std::min((last - first) / step, most_data_files); ++i) {
    names.push_back(fmt::format("{}{:0{}}{}", pattern.substr(0, percent), first + i * step, width,
                                pattern.substr(letter + 1)));
  }
  return names;
}

void TextHeader::read_numbers(TypedArray& array, const Shape& sizes, int channel_axis,
                              const Storage& storage, const ReadData& read_data) {
  array.name = file_.name;
  const std::size_t item_size = size_of(array.type);
  if (cells_in(sizes) >
      static_cast<double>(std::min<std::size_t>(limits::pins, limits::file_bytes / item_size))) {
    fail(fmt::format("an array of {} is over the limit of {} entries and {} bytes",
                     shape_text(sizes), limits::pins, limits::file_bytes));
  }
  const auto count = static_cast<std::size_t>(cells_in(sizes));
  std::string bytes;
  if (storage.files.empty()) {
    bytes = stored_numbers({file_.name, std::move(file_.bytes)}, position_, count * item_size,
                           array.type, storage);
  } else {
    const std::vector<std::string> names = data_files(storage.files);
    if (names.empty() || std::ssize(names) > most_data_files || count % names.size() != 0)
      fail(fmt::format("an array of {} cannot lie in {} data files", shape_text(sizes),
                       names.size()));
    for (const std::string& name : names) {
      std::string part = stored_numbers(read_data(file_.name, name), 0,
                                        count / names.size() * item_size, array.type, storage);
      if (bytes.empty()) bytes.swap(part);
      bytes += part;
    }
  }
  gather_array(array, bytes.data(), first_axis_fastest(sizes, item_size), channel_axis);
  if (storage.encoding != Storage::Encoding::text &&
      storage.big_endian != (std::endian::native == std::endian::big))
    swap_bytes(array.bytes, item_size);
}

std::vector<double> to_world_from(const std::vector<double>& directions,
                                  const std::vector<double>& origin) {
  std::vector<double> rows = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  for (std::size_t row = 0; row < std::min<std::size_t>(3, origin.size()); ++row) {
    for (std::size_t axis = 0; axis < std::min<std::size_t>(3, directions.size() / origin.size());
         ++axis)
      rows[4 * row + axis] = directions[axis * origin.size() + row];
    rows[4 * row + 3] = origin[row];
  }
  if (!std::ranges::all_of(rows, [](double entry) { return std::isfinite(entry); })) rows.clear();
  return rows;
}

std::vector<double> with_x_and_y_reversed(std::vector<double> to_world) {
  // Subtracting from 0 never gives −0, which a header would show.
  for (std::size_t i = 0; i < 8 && i < to_world.size(); ++i) to_world[i] = 0 - to_world[i];
  return to_world;
}

std::string with_numbers(std::string header, const ArrayForm& form, std::string_view bytes,
                         Packing packing) {
  Packer packer(std::move(header), packing, bytes.size());
  gather_pieces(bytes.data(), in_scanner_order(form), size_of(form.type),
                [&](std::string_view piece) { packer.add(piece); });
  return packer.finish();
}

}  // namespace dsfm::io
