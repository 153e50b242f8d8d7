#include "io/graphs/node_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/base/lists.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/text/cells.hpp"
#include "io/text/records.hpp"

namespace dsfm::io {
namespace {

using Rows = std::vector<Row>;

/// Whether the first row is words above numbers, or ends in a usual name for the column.
bool has_header(const Rows& rows, const Names& nodes) {
  constexpr std::array usual = {"label", "labels", "class",   "tag",
                                "tags",  "group",  "cluster", "community"};
  const Row& first = rows.front();
  if (rows.size() < 2 || std::ranges::any_of(first, is_numeric) || nodes.find(first.front()))
    return false;
  const auto starts_with_id = [&](const Row& row) {
    return is_numeric(row.front()) || nodes.find(row.front());
  };
  return std::ranges::find(usual, lower_case(first.back())) != usual.end() ||
         std::all_of(rows.begin() + 1, rows.end(), starts_with_id);
}

/// Whether the rows start with nodes' ids. Labels may be numbers too, so numeric ids must show it
/// by hardly ever repeating.
bool start_with_ids(std::span<const Row> rows, const Names& nodes) {
  std::vector<bool> seen(nodes.size(), false);
  std::size_t ids = 0;
  for (const Row& row : rows) {
    const auto node = nodes.find(row.front());
    if (!node || (nodes.first_number() && seen[*node])) continue;
    seen[*node] = true;
    ++ids;
  }
  const double least_share = nodes.first_number() ? 0.9 : 0.5;
  return static_cast<double>(ids) > least_share * static_cast<double>(rows.size()) &&
         std::ranges::any_of(rows, [](const Row& row) { return row.size() > 1; });
}

/// The rows' labels by node. A node may have several rows.
Rows by_id(const Text& text, std::span<const Row> rows, const Names& nodes) {
  Rows labels(nodes.size());
  for (const Row& row : rows) {
    const auto node = nodes.find(row.front());
    if (!node)
      text.fail(row.front().data(),
                fmt::format("node {} does not exist{}", in_quotes(row.front()), range_hint(nodes)));
    labels[*node].insert(labels[*node].end(), row.begin() + 1, row.end());
  }
  return labels;
}

bool has_spaced_words(const Row& row) {
  return row.size() > 1 && !is_numeric(row[0]) && row[0].data()[row[0].size()] == ' ';
}

NamedLists interned(std::span<const Row> rows) {
  NamedLists labels;
  for (const Row& row : rows) {
    for (const std::string_view label : row)
      labels.lists.members.push_back(labels.names.add(label));
    close_list(labels.lists);
  }
  return labels;
}

}  // namespace

NamedLists read_node_labels(const Text& text, const Names& nodes, bool may_be_longer,
                            const Warn& warn) {
  Rows rows;
  for (Records records(text); records.next();) rows.push_back(records.fields());
  if (rows.empty()) throw FileError(text.name(), "the file has no labels");

  const bool headed = has_header(rows, nodes);
  const auto body = std::span(rows).subspan(headed ? 1 : 0);
  const bool has_id_column = headed && rows.front().size() > 1 && !has_spaced_words(rows.front());
  if (has_id_column || start_with_ids(body, nodes)) return interned(by_id(text, body, nodes));

  const auto lines = std::span(rows).subspan(headed && std::ssize(rows) > nodes.size() ? 1 : 0);
  const std::string counts =
      fmt::format("there are {} nodes, and {} lines of labels", nodes.size(), lines.size());
  if (std::ssize(lines) < nodes.size() || (std::ssize(lines) > nodes.size() && !may_be_longer)) {
    throw FileError(
        text.name(),
        counts + "; expected a line for each node, or lines that start with a node's id");
  }
  if (std::ssize(lines) > nodes.size())
    notify(warn, text.name() + ": " + counts + "; the rest are taken as nodes that are in no edge");
  const auto spaced = std::ranges::find_if(lines, has_spaced_words);
  if (spaced != lines.end()) {
    notify(warn, text.place(spaced->front().data()) +
                     ": each word is taken as a label; put a label with spaces in double quotes");
  }
  return interned(lines);
}

}  // namespace dsfm::io
