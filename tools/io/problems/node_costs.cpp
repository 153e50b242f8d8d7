// The costs of a graph's labels, and the problem that they make with its edges.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "dsfm/io/models.hpp"
#include "io/base/messages.hpp"
#include "io/files/input_file.hpp"
#include "io/graphs/layout.hpp"
#include "io/problems/node_costs.hpp"
#include "io/text/records.hpp"

namespace dsfm::io {
namespace {

bool is_label_cost(std::optional<double> number) {
  return number && (*number == HUGE_VAL || std::abs(*number) <= limits::number);
}

/// The rows of a table of costs, each as its node's name, if it has one, and then its costs.
class CostRows {
 public:
  CostRows(const Text& text, bool needs_ids)
      : records_(text), cells_(find_value_header(text)), has_ids_(needs_ids) {
    if (cells_) choose_columns();
    has_row_ = next();
    if (cells_ || !has_row_) return;
    // A header that is not as wide as its rows.
    const bool has_corner = records_.has_empty_corner();
    if (!has_corner && Scanner(text).number_in(fields_.back())) return;
    const std::array corner{Attribute{std::string(fields_[0])}};
    has_ids_ = has_ids_ || has_corner || find_node_column(corner);
    has_row_ = next();
  }

  [[nodiscard]] bool has_row() const { return has_row_; }
  [[nodiscard]] bool has_ids() const { return has_ids_; }
  [[nodiscard]] const Row& fields() const { return fields_; }
  [[noreturn]] void fail(std::string_view cause) const {
    if (cells_) cells_->fail(cause);
    records_.fail(cause);
  }

  bool next() {
    const bool found = cells_ ? cells_->next() : records_.next();
    fields_ = cells_ ? Row() : records_.fields();
    if (cells_ && found) {
      check_width(*cells_, width_);
      for (const std::size_t column : columns_) fields_.push_back((*cells_)[column]);
    }
    return found;
  }

 private:
  void choose_columns() {
    cells_->mark_header();
    width_ = cells_->full_width();
    Cells first = *cells_;
    first.next();
    std::vector<Attribute> all;
    for (std::size_t i = 0; i < cells_->row().size(); ++i)
      all.push_back(
          {std::string((*cells_)[i]), Scanner(first.text()).number_in(first[i]).has_value()});
    const auto is_words = [](const Attribute& own) {
      return !own.is_number && !names_a_note(own.name);
    };
    std::optional<std::size_t> id = find_node_column(all);
    if (const auto words = std::ranges::find_if(all, is_words);
        !id && has_ids_ && words != all.end())
      id = words - all.begin();
    if (!id && (has_ids_ || all[0].name.empty())) id = 0;
    has_ids_ = id.has_value();
    if (id) columns_.push_back(*id);
    for (std::size_t i = 0; i < all.size(); ++i) {
      const bool is_note = all[i].name.empty() || (!all[i].is_number && names_a_note(all[i].name));
      if (i != id && !is_note) columns_.push_back(i);
    }
  }

  Records records_;
  /// Only if the table has a header.
  std::optional<Cells> cells_;
  std::vector<std::size_t> columns_;
  std::size_t width_ = 0;
  bool has_ids_;
  bool has_row_ = false;
  Row fields_;
};

void check_cost_rows(const Array& costs, const Names& names, bool may_be_longer) {
  if (costs.shape[0] < names.size() || (costs.shape[0] > names.size() && !may_be_longer))
    throw FileError(costs.name, fmt::format("there are {} rows, but the graph has {} nodes",
                                            costs.shape[0], names.size()));
}

}  // namespace

Array parse_node_costs(const Text& text, const Names& names, bool may_be_longer) {
  CostRows records(text, !names.first_number());
  if (!records.has_row()) throw FileError(text.name(), "there are no costs");
  const bool has_ids = records.has_ids();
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
