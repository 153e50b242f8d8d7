#include "io/text/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

std::optional<std::string> recoded(std::string_view bytes, const char* from) {
  iconv_t opened = iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string result(4 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it.
  char* out = result.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = result.size();
  if (iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) {
    return std::nullopt;
  }
  result.resize(result.size() - out_left);
  return result;
}

/// By the byte-order mark, or else by the zero bytes of a first character that is ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

void replace_all(std::string& text, std::string_view from, std::string_view shorter) {
  std::size_t read = text.find(from);
  if (read == std::string::npos) return;
  auto write = text.begin() + static_cast<std::ptrdiff_t>(read);
  while (read < text.size()) {
    write = std::ranges::copy(shorter, write).out;
    read += from.size();
    const std::size_t next = std::min(text.find(from, read), text.size());
    const std::string_view kept = std::string_view(text).substr(read, next - read);
    std::char_traits<char>::move(&*write, kept.data(), kept.size());
    write += std::ssize(kept);
    read = next;
  }
  text.erase(write, text.end());
}

/// Text that was copied from Markdown may still stand between two lines of backticks.
void blank_out_fence(std::string& text) {
  constexpr std::string_view fence = "```";
  if (!text.starts_with(fence) || !trimmed(text).ends_with("\n```")) return;
  text.resize(text.rfind(fence));
  text.erase(0, text.find('\n'));
}

/// Drops the ASCII characters that the text starts with.
std::string_view after_ascii(std::string_view text) {
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    if ((word & 0x8080808080808080U) != 0) break;
  }
  while (!text.empty() && static_cast<unsigned char>(text[0]) < 0x80) text.remove_prefix(1);
  return text;
}

/// The length of the UTF-8 character of several bytes that the text starts with, or else 0.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || text.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80U) return 0;
  }
  const bool too_long = (byte(0) == 0xE0 && byte(1) < 0xA0) || (byte(0) == 0xF0 && byte(1) < 0x90);
  const bool no_character =
      (byte(0) == 0xED && byte(1) >= 0xA0) || (byte(0) == 0xF4 && byte(1) >= 0x90);
  return too_long || no_character ? 0 : length;
}

/// Whether the text ends within a comment.
bool ends_in_comment(std::string_view text) {
  const std::string_view line = text.substr(text.rfind('\n') + 1);
  const std::string_view start = trimmed(line);
  return start.starts_with('#') || start.starts_with('%') || line.find(" # ") != line.npos ||
         line.find("\t# ") != line.npos;
}

struct ByteSurvey {
  /// The first byte that is not UTF-8, and in no comment; null if there is none.
  const char* stray = nullptr;
  bool has_utf8 = false;
};

ByteSurvey survey_bytes(std::string_view text) {
  ByteSurvey survey;
  for (std::string_view rest = text; !(rest = after_ascii(rest)).empty();) {
    std::size_t length = character_length(rest);
    survey.has_utf8 = survey.has_utf8 || length > 0;
    if (length == 0 && survey.stray == nullptr) {
      if (ends_in_comment({text.data(), rest.data()})) {
        length = rest.find('\n');
      } else {
        survey.stray = rest.data();
      }
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return survey;
}

/// From <?xml version="1.0" encoding="ISO-8859-2"?>. Empty if there is none.
std::string declared_encoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return "";
  std::string_view rest = text.substr(0, text.find("?>"));
  const std::size_t quote = rest.find_first_of("\"'", rest.find("encoding"));
  if (quote == std::string_view::npos) return "";
  rest.remove_prefix(quote + 1);
  return std::string(rest.substr(0, rest.find_first_of("\"'/")));
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!(text = after_ascii(text)).empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

Text::Text(InputFile file) : file_(std::move(file)) {
  unify_lines();
  unify_signs();
}

Text::Text(InputFile file, const LegacyEncoding& legacy) : file_(std::move(file)) {
  unify_lines();
  decode(legacy);
  unify_signs();
}

void Text::unify_lines() {
  std::string& text = file_.bytes;
  if (text.starts_with("PK\3\4"))
    throw FileError(name(), "this is a spreadsheet or a zip archive; save or unpack it as text");
  if (const char* encoding = wide_encoding(text)) {
    auto decoded = recoded(text, encoding);
    if (!decoded) throw FileError(name(), fmt::format("starts like {} text, but is not", encoding));
    text = std::move(*decoded);
  }
  constexpr char end_of_file_mark = '\x1A';
  if (text.ends_with(end_of_file_mark)) text.pop_back();
  // Files that were joined together have a mark at the start of each part.
  replace_all(text, byte_order_mark, "");
  replace_all(text, "\r\r\n", "\n");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  blank_out_fence(text);
  if (!text.empty() && text.back() != '\n') text += '\n';
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail(&text[zero], "a zero byte: this is not a text file");
  }
}

void Text::decode(const LegacyEncoding& legacy) {
  if (!legacy.name.empty() && !recoded("", legacy.name.c_str()))
    throw std::invalid_argument(fmt::format("there is no encoding {}", in_quotes(legacy.name)));
  const auto [stray, has_utf8] = survey_bytes(content());
  if (stray == nullptr) return;
  const std::string where = place(stray);
  const std::string stated = legacy.name.empty() ? declared_encoding(content()) : legacy.name;
  if (stated.empty() && has_utf8)
    throw FileError(where, "this line is not UTF-8, though other parts of the file are",
                    "encoding");
  const std::string encoding = stated.empty() ? "Windows-1252" : stated;
  auto decoded = recoded(content(), encoding.c_str());
  if (!decoded || !decoded->ends_with('\n') || decoded->find('\0') != std::string::npos) {
    throw FileError(where, fmt::format("the text is not UTF-8, nor {}", in_quotes(encoding)),
                    "encoding");
  }
  file_.bytes = std::move(*decoded);
  if (stated.empty())
    notify(legacy.warn, where + ": the text is not UTF-8, and is read as Windows-1252", "encoding");
}

void Text::unify_signs() {
  if (is_json()) return;
  replace_all(file_.bytes, "\u00A0", " ");
  replace_all(file_.bytes, "\u2212", "-");
}

bool Text::is_xml() const {
  const std::string_view start = trimmed(content());
  return start.starts_with("<?xml") || start.starts_with("<!") || start.starts_with("<graphml") ||
         (start.starts_with('<') && start.ends_with('>') &&
          start.find("</") != std::string_view::npos) ||
         start.starts_with("<gexf");
}

bool Text::is_json() const {
  const std::size_t first = content().find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return false;
  const std::string_view start = content().substr(first);
  return start.starts_with('{') || start.starts_with('[') || start.starts_with("//") ||
         start.starts_with("/*");
}

std::string Text::place(const char* at) const {
  const char* const begin = content().data();
  const char* const last = content().empty() ? begin : &content().back();
  return fmt::format("{}:{}", name(), 1 + std::count(begin, std::min(at, last), '\n'));
}

void Text::fail(const char* at, std::string_view cause, const char* option) const {
  throw FileError(place(at), cause, option);
}

}  // namespace dsfm::io
