#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "labels/label_data.hpp"
#include "model/gadgets.hpp"
#include "support/numbers.hpp"
#include "support/option_checks.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

void check_distance(const TermChecks& checks, Distance distance) {
  if (!(distance.truncation >= 0)) checks.fail("the truncation must be 0 or more");
}

/// Without the edges that cost nothing.
std::vector<Edge> checked_edges(const TermChecks& checks, std::span<const Edge> edges) {
  std::vector<Edge> kept;
  kept.reserve(edges.size());
  for (const Edge& edge : edges) {
    checks.element(edge.from);
    checks.element(edge.to);
    checks.weight("an edge's weight", edge.weight);
    if (edge.from == edge.to)
      checks.fail(fmt::format("an edge joins variable {} to itself", edge.from));
    if (edge.weight > 0) kept.push_back(edge);
  }
  return kept;
}

void fill_with_zeros(const LabelData& data, Rows<double>& rows) {
  for (const int labels : data.labels) rows.add_filled(labels);
}

void add_to_cost(LabelData& data, int variable, int label, double addend) {
  double& cost = data.costs[variable][label];
  Unrounded sum(cost);
  sum += addend;
  for (Rows<double>& remainders : data.cost_remainders)
    sum += std::exchange(remainders[variable][label], 0);
  cost = sum.value();
  double taken = cost;
  for (std::size_t i = 0; std::isfinite(cost) && (taken = (sum += -taken).value()) != 0; ++i) {
    if (i == data.cost_remainders.size())
      fill_with_zeros(data, data.cost_remainders.emplace_back());
    data.cost_remainders[i][variable][label] = taken;
  }
}

void add_to_costs(LabelData& data, int variable, std::span<const double> costs) {
  if (data.costs.size() == 0) fill_with_zeros(data, data.costs);
  const std::span<double> own = data.costs[variable];
  for (int label = 0; label < std::ssize(own); ++label) {
    if (own[label] == 0) {
      own[label] += costs[label];
    } else {
      add_to_cost(data, variable, label, costs[label]);
    }
  }
}

/// Calls visit(weight, cost) for products whose exact sum is the energy, less the constant.
template <class Visit>
void for_energy_parts(const LabelData& data, std::span<const int> labelling, double forbidden,
                      const Visit& visit) {
  const auto add = [&](double weight, double cost) {
    cost == infinity ? visit(1, forbidden) : visit(weight, cost);
  };
  for (int v = 0; v < data.variables(); ++v) data.for_unary_parts(v, labelling[v], add);
  for (const PairGroup& group : data.pairs) {
    const bool agreement_is_free = group.table.empty();
    for (const auto& [from, to, weight] : group.edges) {
      if (!agreement_is_free || labelling[from] != labelling[to])
        add(weight, group(labelling[from], labelling[to]));
    }
  }
  for (const auto& [scope, values] : data.tables) {
    std::size_t index = 0;
    for (const int v : scope) index = index * data.labels[v] + labelling[v];
    add(1, values[index]);
  }
  std::vector<int> own;
  for (const LabelData::Region& region : data.regions) {
    own.clear();
    for (const int v : region.variables) own.push_back(labelling[v]);
    add(region.weight, region.dissent(own));
  }
}

}  // namespace

double Distance::operator()(double difference) const {
  const double size = std::abs(difference);
  return std::min(truncation, kind == Kind::linear      ? size
                              : kind == Kind::quadratic ? size * size
                              : size > 0                ? 1
                                                        : 0);
}

double LabelData::Region::dissent(std::span<const int> own) const {
  // The cost is capped at half of the variables, so the commonest label matters only if it has a
  // majority. Boyer and Moore's voting algorithm finds such a label in one pass.
  int candidate = 0;
  int lead = 0;
  for (const int label : own) {
    if (lead == 0) candidate = label;
    lead += label == candidate ? 1 : -1;
  }
  return std::min(truncation,
                  static_cast<double>(std::ssize(own) - std::ranges::count(own, candidate)));
}

LabelData::LabelData(std::vector<int> label_counts)
    : labels(std::move(label_counts)),
      fixed(labels.size(), not_fixed),
      checks(variables(), "variable") {
  if (!labels.empty() && std::ranges::min(labels) < 1)
    throw std::invalid_argument("every variable needs a label");
}

void LabelData::check_labelling(std::span<const int> labelling) const {
  if (labelling.size() != labels.size()) {
    throw std::invalid_argument(
        fmt::format("a labelling of {} variables, not {}", labelling.size(), labels.size()));
  }
  for (int v = 0; v < variables(); ++v) {
    if (labelling[v] < 0 || labelling[v] >= labels[v]) {
      throw std::invalid_argument(fmt::format("variable {} has no label {}", v, labelling[v]));
    }
  }
}

void LabelData::read_exact_costs(int variable, std::vector<Unrounded>& exact) const {
  exact.assign(labels[variable], Unrounded());
  for (int label = 0; label < labels[variable]; ++label) {
    for_unary_parts(variable, label,
                    [&](double weight, double cost) { exact[label].add_product(weight, cost); });
  }
}

Unrounded LabelData::exact_energy(std::span<const int> labelling, double forbidden) const {
  Unrounded sum = constant;
  for_energy_parts(*this, labelling, forbidden,
                   [&](double weight, double cost) { sum.add_product(weight, cost); });
  return sum;
}

double LabelData::energy(std::span<const int> labelling, double forbidden) const {
  convex::Sum sum;
  sum += constant.value();
  double size = std::abs(sum.value());
  for_energy_parts(*this, labelling, forbidden, [&](double weight, double cost) {
    sum += weight * cost;
    size += std::abs(weight * cost);
  });
  return size <= energy_roundings * std::abs(sum.value())
             ? sum.value()
             : exact_energy(labelling, forbidden).value();
}

LabelProblem::LabelProblem(int variables, int labels) {
  convex::check_not_negative("the number of variables", variables);
  data_ = std::make_unique<LabelData>(std::vector(variables, labels));
}

LabelProblem::LabelProblem(std::vector<int> labels)
    : data_(std::make_unique<LabelData>(std::move(labels))) {}
LabelProblem::LabelProblem(const LabelProblem& other)
    : data_(std::make_unique<LabelData>(*other.data_)) {}
LabelProblem::LabelProblem(LabelProblem&& other) noexcept = default;
LabelProblem::~LabelProblem() = default;

LabelProblem& LabelProblem::operator=(LabelProblem other) noexcept {
  data_ = std::move(other.data_);
  return *this;
}

int LabelProblem::variables() const { return data_->variables(); }
std::size_t LabelProblem::terms() const { return data_->checks.next_term(); }

double LabelProblem::value(List<int> labelling) const {
  data_->check_labelling(labelling);
  return data_->contradictory ? infinity : data_->exact_energy(labelling).value();
}

void LabelProblem::fix(int variable, int label) {
  if (variable < 0 || variable >= variables() || label < 0 || label >= data_->labels[variable]) {
    throw std::invalid_argument(
        fmt::format("there is no variable {} with a label {}", variable, label));
  }
  data_->contradictory |= !data_->allows(variable, label);
  data_->fixed[variable] = label;
}

TermId LabelProblem::add_costs(List<double> costs) {
  std::size_t total = 0;
  for (const int labels : data_->labels) total += labels;
  data_->checks.count("costs", costs.size(), total);
  data_->checks.costs("a cost", costs);
  if (data_->costs.size() == 0) data_->costs.reserve_more(variables(), total);
  for (std::size_t v = 0, first = 0; v < data_->labels.size(); first += data_->labels[v++]) {
    add_to_costs(*data_, static_cast<int>(v), costs.subspan(first, data_->labels[v]));
  }
  return data_->checks.accept();
}

std::vector<double> LabelProblem::costs() const {
  return {data_->costs.items().begin(), data_->costs.items().end()};
}

TermId LabelProblem::add_targets(List<double> targets, List<double> weights, Distance distance) {
  TermChecks& checks = data_->checks;
  checks.count("targets", targets.size(), variables());
  checks.count("weights", weights.size(), variables());
  for (const double target : targets) checks.number("a target", target);
  for (const double weight : weights) checks.weight("a weight", weight);
  check_distance(checks, distance);
  data_->targets.push_back(
      {{targets.begin(), targets.end()}, {weights.begin(), weights.end()}, distance});
  return checks.accept();
}

TermId LabelProblem::add_pairs(List<Edge> edges, Distance distance) {
  check_distance(data_->checks, distance);
  data_->pairs.push_back({checked_edges(data_->checks, edges), distance});
  return data_->checks.accept();
}

TermId LabelProblem::add_pair_tables(List<Edge> edges, List<double> table) {
  TermChecks& checks = data_->checks;
  std::vector<Edge> kept = checked_edges(checks, edges);
  checks.costs("a cost", table);
  for (const Edge& edge : edges) {
    for (const std::size_t labels : {data_->labels[edge.from], data_->labels[edge.to]}) {
      checks.count("table entries", table.size(), labels * labels);
    }
  }
  if (!kept.empty())
    data_->pairs.push_back(
        {std::move(kept), {}, {table.begin(), table.end()}, data_->labels[edges[0].to]});
  return checks.accept();
}

TermId LabelProblem::add_table(List<int> variables, List<double> values) {
  TermChecks& checks = data_->checks;
  checks.support(variables);
  if (variables.size() > largest_flow_table) {
    checks.fail(fmt::format("a table on {} variables is over the limit of {}", variables.size(),
                            largest_flow_table));
  }
  const double entries = data_->labellings_of(variables);
  checks.count("values", values.size(), static_cast<std::size_t>(std::min(entries, 0x1p62)));
  checks.costs("a cost", values);
  if (variables.empty()) {
    data_->constant += values[0];
  } else if (variables.size() == 1) {
    add_to_costs(*data_, variables[0], values);
  } else if (variables.size() == 2) {
    data_->pairs.push_back({{{variables[0], variables[1], 1}},
                            {},
                            {values.begin(), values.end()},
                            data_->labels[variables[1]]});
  } else {
    data_->tables.push_back({{variables.begin(), variables.end()}, {values.begin(), values.end()}});
  }
  return checks.accept();
}

TermId LabelProblem::add_region(List<int> variables, double weight, double truncation) {
  TermChecks& checks = data_->checks;
  checks.support(variables);
  checks.weight("the weight", weight);
  check_distance(checks, {.truncation = truncation});
  if (variables.size() > 1 && weight > 0) {
    data_->regions.push_back({{variables.begin(), variables.end()},
                              weight,
                              std::min(truncation, static_cast<double>(variables.size()) / 2)});
  }
  return checks.accept();
}

}  // namespace dsfm
