#include <fmt/core.h>
#if DSFM_HAS_UTF8PROC
#include <utf8proc.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <unordered_map>

#include "dsfm/io/tables.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

/// Composed, and with its case folded. A name that is not UTF-8 stays as it is. Without utf8proc
/// only the letters of ASCII are folded.
std::string folded(const std::string& name) {
#if DSFM_HAS_UTF8PROC
  if (std::ranges::all_of(name, [](char c) { return static_cast<unsigned char>(c) < 0x80; }))
    return lower_case(name);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name),
                   &mapped, static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, std::free);
  return size < 0 ? name : std::string(mapped, mapped + size);
#else
  return lower_case(name);
#endif
}

}  // namespace

void check_spellings(const Names& names, const ReadOptions& options) {
  std::unordered_map<std::string, int> changed;
  for (int index = 0; options.warn && !names.first_number() && index < names.size(); ++index) {
    const std::string name = names[index];
    const std::string plain = folded(name);
    if (plain == name) continue;
    const int other = names.find(plain).value_or(changed.try_emplace(plain, index).first->second);
    if (other == index) continue;
    return notify(options.warn, fmt::format("{} and {} are read as two names, but differ only in "
                                            "letter case or Unicode form",
                                            in_quotes(names[other]), in_quotes(name)));
  }
}

}  // namespace dsfm::io
