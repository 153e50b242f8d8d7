#include "formats/node_labels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/records.hpp"
#include "formats/words.hpp"

namespace dsfm::tools {
namespace {

using Rows = std::vector<std::vector<std::string_view>>;

/// The rows by node, without their ids, if each but perhaps the first starts with another node's
/// id.
std::optional<Rows> by_id(const Rows& rows, const Names& nodes) {
  Rows labels(nodes.size());
  for (const auto& row : rows) {
    const auto node = nodes.find(row.front());
    const bool is_header = !node && &row == &rows.front();
    if (is_header && rows.size() > 1) continue;
    if (!node || row.size() < 2 || !labels[*node].empty()) return std::nullopt;
    labels[*node].assign(row.begin() + 1, row.end());
  }
  return labels;
}

bool has_header(const Rows& rows, int nodes) {
  const auto is_numeric = [](const auto& row) { return parse_number(row.front()).has_value(); };
  return std::ssize(rows) > nodes && !is_numeric(rows.front()) &&
         std::all_of(rows.begin() + 1, rows.end(), is_numeric);
}

}  // namespace

IdLists read_node_labels(const Text& text, const Names& nodes, bool may_be_longer) {
  Rows rows;
  for (Records records(text); records.next();) rows.push_back(records.fields());
  if (rows.empty()) throw FileError(text.name(), "the file has no labels");
  if (auto named = by_id(rows, nodes)) {
    rows = std::move(*named);
  } else if (has_header(rows, nodes.size())) {
    rows.erase(rows.begin());
  }
  if (std::ssize(rows) < nodes.size() || (std::ssize(rows) > nodes.size() && !may_be_longer)) {
    throw FileError(text.name(), fmt::format("expected a line for each of the {} nodes, found {}",
                                             nodes.size(), rows.size()));
  }
  IdLists labels;
  for (const auto& row : rows) {
    for (const std::string_view label : row)
      labels.lists.members.push_back(labels.names.intern(label));
    labels.lists.close_list();
  }
  return labels;
}

}  // namespace dsfm::tools
