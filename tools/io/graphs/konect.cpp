#include "io/graphs/konect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "io/base/limits.hpp"
#include "io/base/words.hpp"
#include "io/text/punctuation.hpp"

namespace dsfm::io {
namespace {

std::vector<std::string> lower_words(std::string_view line) {
  std::vector<std::string> words;
  const char* const end = line.data() + line.size();
  for (const char* at = line.data(); (at = std::find_if_not(at, end, is_separator)) != end;) {
    at += words.emplace_back(lower_case({at, std::find_if(at, end, is_separator)})).size();
  }
  return words;
}

bool is_konect_line(const std::vector<std::string>& words) {
  return words.size() >= 2 && is_one_of(words[0], {"sym", "asym", "bip"}) &&
         (words[1].ends_with("weighted") || words[1].ends_with("signed") ||
          is_one_of(words[1], {"positive", "dynamic"}));
}

}  // namespace

std::optional<KonectHeader> konect_header(const Sheet& sheet) {
  for (std::size_t line = 0; line < sheet.comments.size(); ++line) {
    const std::vector<std::string> kinds = lower_words(sheet.comments[line]);
    if (!is_konect_line(kinds)) continue;
    KonectHeader header{.is_directed = kinds[0] == "asym", .is_bipartite = kinds[0] == "bip"};
    const std::vector<std::string> sizes =
        lower_words(line + 1 < sheet.comments.size() ? sheet.comments[line + 1] : "");
    if (sizes.size() >= 3 && parse_integer(sizes[0])) {
      header.first_nodes = parse_integer(sizes[1]).value_or(0);
      header.second_nodes = parse_integer(sizes[2]).value_or(0);
    }
    return header;
  }
  return std::nullopt;
}

void separate_columns(NamedHypergraph& pairs, const KonectHeader& header, const Text& text) {
  if (pairs.node_names.first_number() != 1) {
    throw FileError(text.name(), "the columns of a bipartite KONECT file must count from 1",
                    "format incidence");
  }
  std::vector<Element>& pins = pairs.hypergraph.pins;
  std::array sizes = {header.first_nodes, header.second_nodes};
  for (std::size_t at = 0; at < pins.size(); ++at)
    sizes.at(at % 2) = std::max<std::int64_t>(sizes.at(at % 2), pins[at] + 1);
  const std::int64_t most = limits::elements_in(text.content().size());
  if (sizes[0] + sizes[1] > most) {
    throw FileError(text.name(),
                    fmt::format("more nodes than the limit of {} for a file of this size", most));
  }
  for (std::size_t at = 1; at < pins.size(); at += 2) pins[at] += static_cast<int>(sizes[0]);
  pairs.hypergraph.nodes = static_cast<int>(sizes[0] + sizes[1]);
  pairs.node_names = Names(1, pairs.hypergraph.nodes);
  pairs.reading = fmt::format("bipartite, with {} added to the second column's ids", sizes[0]);
}

}  // namespace dsfm::io
