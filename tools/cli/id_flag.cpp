#include "cli/id_flag.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/text/records.hpp"

namespace dsfm::cli {

std::vector<int> nodes_in_flag(const std::string& flag, const std::string& value,
                               const io::Names& names, const io::LegacyEncoding& encoding) {
  if (value.empty()) return {};
  // A name may itself hold a comma, or start with @.
  if (const auto whole = names.find(value)) return {*whole};

  const bool from_file = value.starts_with('@');
  const io::Text text =
      from_file ? io::read_text(value.substr(1), encoding) : io::Text({flag, value});
  std::vector<int> nodes;
  io::Records records(text);
  const auto is_header = [](io::Records first) {
    return first.next() && first.fields().size() == 1 &&
           !io::is_numeric(first.fields()[0].substr(0, 1));
  };
  if (from_file && names.first_number() && is_header(records)) records.next();
  while (records.next()) {
    if (const auto line = names.find(records.line())) {
      nodes.push_back(*line);
      continue;
    }
    for (const std::string_view id : records.fields()) {
      if (const auto node = names.find(id)) {
        nodes.push_back(*node);
        continue;
      }
      const std::string cause = "there is no node " + io::in_quotes(id) + io::range_hint(names);
      if (from_file) records.fail(cause);
      throw UsageError(fmt::format("{}: {}", flag, cause));
    }
  }
  if (nodes.empty()) throw UsageError(fmt::format("{}: no node is listed", flag));
  return nodes;
}

}  // namespace dsfm::cli
