#include "labels/exact_tables.hpp"

#include <algorithm>
#include <cassert>

#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// Calls visit(entry, labels) for each entry of a table.
template <class Visit>
void for_entries(SmallTable<Unrounded>& table, std::span<const int> sizes, const Visit& visit) {
  std::vector<int> own(table.variables.size(), 0);
  for (Unrounded& entry : table.values) {
    visit(entry, own);
    next_labelling(own, [&](std::size_t j) { return sizes[table.variables[j]]; });
  }
}

}  // namespace

std::optional<ExactTables> ExactTables::of(const LabelData& data) {
  // They take about 200 MB.
  constexpr double most_entries = 1 << 22;
  const LabelTerms terms(data);
  double entries = 0;
  for (const int labels : data.labels) entries += labels;
  for (std::size_t term = 0; term < terms.size(); ++term)
    entries += data.labellings_of(terms.scope(term));
  if (entries > most_entries) return std::nullopt;

  ExactTables exact;
  exact.labels_ = data.labels;
  exact.constant_ = data.constant;
  exact.pairs_ = terms.pairs();
  for (int v = 0; v < data.variables(); ++v) {
    exact.tables_.push_back({{v}, {}});
    data.read_exact_costs(v, exact.tables_.back().values);
  }
  for (std::size_t term = 0; term < terms.size(); ++term) {
    const auto scope = terms.scope(term);
    exact.tables_.push_back({{scope.begin(), scope.end()}, {}});
    exact.tables_.back().values.resize(static_cast<std::size_t>(data.labellings_of(scope)));
    for_entries(exact.tables_.back(), data.labels, [&](Unrounded& entry, std::span<const int> own) {
      entry.add_product(terms.weight(term), terms.unweighted_cost(term, own));
    });
  }
  return exact;
}

std::optional<std::vector<int>> ExactTables::minimizer(double most_work,
                                                       const convex::Deadline& deadline) const {
  constexpr double work_of_an_exact_step = 16;
  std::vector<SmallFactor> scopes;
  scopes.reserve(tables_.size());
  for (const auto& table : tables_) scopes.push_back({table.variables, {}});
  const auto order = order_for_elimination(labels_, scopes, most_work / work_of_an_exact_step);
  auto best = order ? eliminate(labels_, tables_, order->variables, deadline) : std::nullopt;
  return best ? std::optional(std::move(best->labelling)) : std::nullopt;
}

Restated ExactTables::restate(std::span<const int> known) {
  Unrounded slack;
  for (auto& [scope, values] : tables_) {
    const Unrounded least = *std::min_element(values.begin(), values.end());
    constant_ += least;
    for (Unrounded& value : values) value = value - least;
    std::size_t index = 0;
    for (const int v : scope) index = index * labels_[v] + known[v];
    slack += values[index];
  }
  assert(std::isfinite(slack.value()));

  LabelData data(labels_);
  data.constant = constant_;
  for (std::size_t t = 0; t < tables_.size(); ++t) {
    const std::vector<int>& scope = tables_[t].variables;
    std::vector<double> values;
    for (Unrounded& value : tables_[t].values) {
      if (slack < value) value += infinity;
      values.push_back(value.value());
    }
    if (t < labels_.size()) {
      data.costs.add(values);
    } else if (t < labels_.size() + pairs_) {
      data.pairs.push_back({{{scope[0], scope[1], 1}}, {}, std::move(values), labels_[scope[1]]});
    } else {
      data.tables.push_back({scope, std::move(values)});
    }
  }
  return {std::move(data), slack.value()};
}

void ExactTables::move_costs(std::span<const float> messages, double unit) {
  for (auto& table : std::span(tables_).subspan(labels_.size())) {
    for (std::size_t j = 0; j < table.variables.size(); ++j) {
      const int v = table.variables[j];
      for (int label = 0; label < labels_[v]; ++label)
        tables_[v].values[label] += unit * messages[label];
      for_entries(table, labels_, [&](Unrounded& entry, std::span<const int> own) {
        entry += -unit * messages[own[j]];
      });
      messages = messages.subspan(labels_[v]);
    }
  }
  assert(messages.empty());
}

}  // namespace dsfm
