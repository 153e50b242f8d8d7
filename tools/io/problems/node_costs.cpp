// The costs of a graph's labels, and the problem that they make with its edges.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "dsfm/io/models.hpp"
#include "io/base/messages.hpp"
#include "io/files/input_file.hpp"
#include "io/graphs/column.hpp"
#include "io/graphs/layout.hpp"
#include "io/problems/node_costs.hpp"

namespace dsfm::io {
namespace {

bool is_label_cost(std::optional<double> number) {
  return number && (*number == HUGE_VAL || std::abs(*number) <= limits::number);
}

/// Chooses the nodes' names, if there are any, and then the costs. Returns whether there are.
bool choose_cost_columns(Cells header, bool needs_ids, ValueRows& rows) {
  header.mark_header();
  const std::vector<Attribute> all = columns_under(header);
  const auto is_words = [](const Attribute& own) {
    return !own.is_number && !names_a_note(own.name);
  };
  std::optional<std::size_t> id = find_node_column(all);
  if (const auto words = std::ranges::find_if(all, is_words);
      !id && needs_ids && words != all.end())
    id = words - all.begin();
  if (!id && (needs_ids || all[0].name.empty())) id = 0;
  std::vector<std::size_t> columns;
  if (id) columns.push_back(*id);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const bool is_note = all[i].name.empty() || (!all[i].is_number && names_a_note(all[i].name));
    if (i != id && !is_note) columns.push_back(i);
  }
  rows.choose(header, std::move(columns));
  return id.has_value();
}

/// Moves to the first row of costs, and returns whether each row starts with its node's name.
bool skip_cost_header(const Text& text, bool needs_ids, ValueRows& rows) {
  const std::optional<Cells> header = find_value_header(text);
  const bool has_ids = header ? choose_cost_columns(*header, needs_ids, rows) : needs_ids;
  if (!rows.next() || header) return has_ids;
  // A header that is not as wide as its rows.
  const bool has_corner = rows.has_empty_corner();
  if (!has_corner && Scanner(text).number_in(rows.fields().back())) return has_ids;
  const std::array corner{Attribute{std::string(rows.fields()[0])}};
  rows.next();
  return has_ids || has_corner || find_node_column(corner);
}

void check_cost_rows(const Array& costs, const Names& names, bool may_be_longer) {
  if (costs.shape[0] < names.size() || (costs.shape[0] > names.size() && !may_be_longer))
    throw FileError(costs.name, fmt::format("there are {} rows, but the graph has {} nodes",
                                            costs.shape[0], names.size()));
}

}  // namespace

Array parse_node_costs(const Text& text, const Names& names, bool may_be_longer) {
  ValueRows records(text);
  const bool has_ids = skip_cost_header(text, !names.first_number(), records);
  if (!records.has_row()) throw FileError(text.name(), "there are no costs");
  const std::size_t skipped = has_ids ? 1 : 0;
  const std::size_t width = records.fields().size();
  if (width == skipped) records.fail("expected a node's name, and then a cost for each label");
  std::vector<std::pair<int, std::size_t>> rows;
  std::vector<double> values;
  do {
    const auto& fields = records.fields();
    if (fields.size() != width)
      records.fail(
          fmt::format("this row has {} fields, but the first has {}", fields.size(), width));
    const std::optional<int> node =
        has_ids ? names.find(fields[0]) : std::optional(static_cast<int>(rows.size()));
    if (!node)
      records.fail(
          fmt::format("each row must start with a node's name, and the graph has no node {}",
                      in_quotes(fields[0])));
    rows.emplace_back(*node, values.size());
    for (const std::string_view field : std::span(fields).subspan(skipped)) {
      const std::optional<double> cost = Scanner(text).number_in(field);
      if (!is_label_cost(cost))
        records.fail(fmt::format("a cost must be a number or inf, not {}", in_quotes(field)));
      values.push_back(cost.value_or(0));
    }
  } while (records.next());

  std::ranges::sort(rows);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, &std::pair<int, std::size_t>::first);
      twice != rows.end())
    throw FileError(text.name(),
                    fmt::format("node {} has two rows", in_quotes(names[twice->first])));
  Array costs{{std::ssize(rows), static_cast<std::int64_t>(width - skipped)}, {}, text.name()};
  check_cost_rows(costs, names, may_be_longer);
  for (const auto& row : rows)
    std::copy_n(&values[row.second], width - skipped, std::back_inserter(costs.values));
  return costs;
}

Array read_node_costs(const std::string& path, const Names& names, bool may_be_longer,
                      const GraphOptions& options) {
  if (!path.ends_with(".npy") && !path.ends_with(".npy.gz"))
    return parse_node_costs(read_text(path, {options.encoding, options.warn}), names,
                            may_be_longer);
  Array costs = read_array(path);
  if (costs.shape.size() != 2 || costs.shape[1] == 0)
    throw FileError(costs.name, "expected an array of nodes × labels");
  check_cost_rows(costs, names, may_be_longer);
  if (const auto bad = std::ranges::find_if_not(costs.values, is_label_cost);
      bad != costs.values.end())
    throw FileError(costs.name, fmt::format("row {} has the cost {}",
                                            (bad - costs.values.begin()) / costs.shape[1], *bad));
  return costs;
}

LabelProblem to_label_problem(const Hypergraph& graph, const Array& costs, double smoothness,
                              Distance distance) {
  validate(graph);
  if (costs.shape.size() != 2 || costs.shape[0] < graph.nodes ||
      std::ranges::max(costs.shape) > INT32_MAX)
    throw std::invalid_argument("the costs must have a row for each node");
  const auto labels = static_cast<int>(costs.shape[1]);
  LabelProblem problem(static_cast<int>(costs.shape[0]), labels);
  problem.add_costs(costs.values);
  std::vector<Edge> pairs;
  std::vector<Edge> ties;
  for (std::size_t edge = 0; edge < graph.edges(); ++edge) {
    const auto pins = graph.pins_of(edge);
    if (std::isinf(graph.weight_of(edge))) {
      for (std::size_t j = 1; j < pins.size(); ++j) ties.push_back({pins[0], pins[j]});
    } else if (pins.size() == 2) {
      pairs.push_back({pins[0], pins[1], smoothness * graph.weight_of(edge)});
    } else if (pins.size() <= 2 || distance.kind == Distance::Kind::potts) {
      problem.add_region(pins, smoothness * graph.weight_of(edge) * distance(1), 1);
    } else {
      throw TermError(edge, "an edge of more than two nodes takes only the Potts cost");
    }
  }
  problem.add_pairs(pairs, distance);
  if (ties.empty()) return problem;
  std::vector<double> equal(static_cast<std::size_t>(labels) * labels, HUGE_VAL);
  for (std::size_t diagonal = 0; diagonal < equal.size(); diagonal += labels + 1)
    equal[diagonal] = 0;
  problem.add_pair_tables(ties, equal);
  return problem;
}

}  // namespace dsfm::io
