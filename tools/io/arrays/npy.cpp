#include "io/arrays/npy.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "io/arrays/strides.hpp"
#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
/// In the order of NumberType.
constexpr std::array<std::string_view, 10> npy_types = {"u1", "i1", "u2", "i2", "u4",
                                                        "i4", "u8", "i8", "f4", "f8"};

/// The header is a Python dictionary with three keys.
class NpyHeader {
 public:
  explicit NpyHeader(const InputFile& file) : name_(file.name) {
    const std::string_view bytes = file.bytes;
    if (bytes.starts_with("PK"))
      fail("this is an .npz archive; save the one array with numpy.save");
    if (!bytes.starts_with(magic) || bytes.size() < magic.size() + 6) fail("not a NumPy .npy file");
    const int version = static_cast<unsigned char>(bytes[magic.size()]);
    if (version < 1 || version > 3)
      fail(fmt::format("version {} of the .npy format is not known", version));
    const std::size_t start = magic.size() + 2 + (version == 1 ? 2 : 4);
    std::size_t length = 0;
    for (std::size_t i = start; i-- > magic.size() + 2;)
      length = length << 8U | static_cast<unsigned char>(bytes[i]);
    if (length > bytes.size() - start) fail("the file ends inside its header");
    for (const char c : bytes.substr(start, length)) {
      if (c != ' ') text_ += c == '"' ? '\'' : c;
    }
    data_ = bytes.substr(start + length);
  }

  [[nodiscard]] std::string_view data() const { return data_; }

  /// The text after 'key': and `open`, up to one of the characters of `close`.
  [[nodiscard]] std::string_view field(std::string_view key, std::string_view open,
                                       std::string_view close) const {
    const std::string lead = fmt::format("'{}':{}", key, open);
    const std::size_t begin = text_.find(lead);
    const std::size_t end =
        begin == std::string::npos ? begin : text_.find_first_of(close, begin + lead.size());
    if (end == std::string::npos)
      fail(fmt::format("the header's '{}' is missing, or not that of a plain array", key));
    return std::string_view(text_).substr(begin + lead.size(), end - begin - lead.size());
  }

  [[nodiscard]] std::vector<std::int64_t> shape() const {
    std::vector<std::int64_t> sizes;
    for (std::string_view rest = field("shape", "(", ")"); !rest.empty();) {
      const std::string_view spelled = rest.substr(0, rest.find(','));
      const auto size = parse_integer(spelled.substr(0, spelled.find('L')));
      if (!size || *size < 0 || sizes.size() == limits::axes)
        fail("the header's shape is not a list of sizes");
      sizes.push_back(*size);
      rest.remove_prefix(std::min(rest.size(), spelled.size() + 1));
    }
    return sizes;
  }

  [[noreturn]] void fail(std::string_view cause) const { throw FileError(name_, cause); }

 private:
  std::string name_;
  std::string text_;
  std::string_view data_;
};

/// All that comes before the values, in version 1 of the format.
std::string npy_preamble(std::string_view type, const std::vector<std::int64_t>& shape) {
  constexpr std::size_t alignment = 64;
  constexpr std::size_t lead = magic.size() + 4;
  const std::string dictionary =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}{}), }}", type,
                  fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  const std::size_t length = ((lead + dictionary.size()) / alignment + 1) * alignment - lead;
  std::string bytes(magic);
  bytes += {'\1', '\0', static_cast<char>(length), static_cast<char>(length >> 8U)};
  return bytes + fmt::format("{:<{}}\n", dictionary, length - 1);
}

}  // namespace

TypedArray read_npy(InputFile file) {
  const NpyHeader header(file);
  const std::string_view description = header.field("descr", "'", "'");
  const std::string_view code = description.substr(description.empty() ? 0 : 1);
  const auto* const type = std::ranges::find(npy_types, code == "b1"   ? "u1"
                                                        : code == "f2" ? "f4"
                                                                       : code);
  if (type == npy_types.end() || description.find_first_of("<>|=") != 0) {
    header.fail(fmt::format("the type {} is not a boolean, an integer or a float of up to 8 bytes",
                            in_quotes(description)));
  }
  const std::string_view fortran_order = header.field("fortran_order", "", ",}");
  if (fortran_order != "True" && fortran_order != "False")
    header.fail("'fortran_order' is neither True nor False");

  TypedArray array{{header.shape(),
                    static_cast<NumberType>(type - npy_types.begin()),
                    false,
                    {},
                    file.name,
                    "npy"}};
  const double count = cells_in(array.shape);
  const int item_size = code[1] - '0';
  const double bytes = count * item_size;
  if (bytes != static_cast<double>(header.data().size())) {
    header.fail(
        fmt::format("the header promises an array of {}, which takes {} bytes, but {} follow",
                    shape_text(array.shape), bytes, header.data().size()));
  }
  if (count > limits::pins)
    header.fail(fmt::format("more entries than the limit of {}", limits::pins));

  const bool swap = description[0] == (std::endian::native == std::endian::little ? '>' : '<');
  if (fortran_order == "True") {
    array.bytes =
        gathered(header.data().data(), first_axis_fastest(array.shape, item_size), item_size);
  } else {
    array.bytes = std::move(file.bytes.erase(0, file.bytes.size() - header.data().size()));
  }
  if (swap) swap_bytes(array.bytes, item_size);
  if (code == "f2") array.bytes = from_halves(array.bytes);
  return array;
}

std::string format_npy(const ArrayForm& form, std::string_view bytes) {
  const char order = size_of(form.type) == 1                      ? '|'
                     : std::endian::native == std::endian::little ? '<'
                                                                  : '>';
  const std::string_view code = npy_types.at(static_cast<std::size_t>(form.type));
  std::string content = npy_preamble(order + std::string(code), form.shape);
  content += bytes;
  return content;
}

}  // namespace dsfm::io
