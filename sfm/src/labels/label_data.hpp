#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "dsfm/labels.hpp"
#include "labels/unrounded.hpp"
#include "model/rows.hpp"
#include "model/term_checks.hpp"
#include "platform/compiler.hpp"
#include "support/numbers.hpp"

namespace dsfm {

/// Edges that share one cost of two labels.
struct PairGroup {
  std::vector<Edge> edges;
  Distance distance = {};
  /// In place of the distance, if not empty.
  std::vector<double> table = {};
  int columns = 0;

  [[nodiscard]] double operator()(int from, int to) const {
    return table.empty() ? distance(from - to)
                         : table[static_cast<std::size_t>(from) * columns + to];
  }
};

[[nodiscard]] inline double finite_or(double cost, double forbidden) {
  return std::isinf(cost) ? forbidden : cost;
}

struct LabelData {
  struct Targets {
    std::vector<double> targets;
    std::vector<double> weights;
    Distance distance;
  };

  /// On three variables or more. Smaller tables become costs and pair groups.
  struct Table {
    std::vector<int> variables;
    std::vector<double> values;
  };

  struct Region {
    std::vector<int> variables;
    double weight;
    double truncation;  ///< At most half of the variables.

    /// What the weight multiplies. `own` has a label for each of its variables.
    [[nodiscard]] double dissent(std::span<const int> own) const;
  };

  static constexpr int not_fixed = -1;

  explicit LabelData(std::vector<int> label_counts);
  [[nodiscard]] static const LabelData& of(const LabelProblem& problem) { return *problem.data_; }

  [[nodiscard]] int variables() const { return static_cast<int>(labels.size()); }
  [[nodiscard]] int most_labels() const { return labels.empty() ? 1 : std::ranges::max(labels); }
  [[nodiscard]] bool allows(int variable, int label) const {
    return label >= 0 && label < labels[variable] &&
           (fixed[variable] == not_fixed || fixed[variable] == label);
  }

  [[nodiscard]] double labellings_of(std::span<const int> scope) const {
    double count = 1;
    for (const int v : scope) count *= labels[v];
    return count;
  }
  /// Whether each unary cost is one weighted distance, which never falls away from its target.
  [[nodiscard]] bool has_only_targets() const { return costs.size() == 0 && targets.size() == 1; }

  /// Unless its parts cancel, it is within `unary_roundings` · ε of its own size.
  [[nodiscard]] DSFM_ALWAYS_INLINE double unary(int variable, int label) const {
    double cost = costs.size() == 0 ? 0 : costs[variable][label];
    for (const Targets& term : targets)
      cost += term.weights[variable] * term.distance(label - term.targets[variable]);
    return cost;
  }

  [[nodiscard]] double unary_roundings() const { return 2 + static_cast<double>(targets.size()); }
  /// Calls visit(weight, cost) for products whose exact sum is the unary cost. If the label is
  /// forbidden, the only one is +∞.
  template <class Visit>
  void for_unary_parts(int variable, int label, const Visit& visit) const {
    if (!allows(variable, label)) return visit(1, infinity);
    if (costs.size() > 0) {
      visit(1, costs[variable][label]);
      if (std::isinf(costs[variable][label])) return;
    }
    for (const Rows<double>& remainders : cost_remainders) visit(1, remainders[variable][label]);
    for (const Targets& term : targets)
      visit(term.weights[variable], term.distance(label - term.targets[variable]));
  }
  /// By label.
  void read_exact_costs(int variable, std::vector<Unrounded>& exact) const;

  /// The labelling's energy, where a term that forbids it costs `forbidden` instead of +∞.
  [[nodiscard]] Unrounded exact_energy(std::span<const int> labelling,
                                       double forbidden = infinity) const;
  /// The same but sooner, to within `energy_roundings` · ε of its own size.
  [[nodiscard]] double energy(std::span<const int> labelling, double forbidden) const;
  static constexpr double energy_roundings = 16;
  /// Throws std::invalid_argument unless it gives each variable one of its labels.
  void check_labelling(std::span<const int> labelling) const;

  std::vector<int> labels;
  std::vector<int> fixed;
  bool contradictory = false;  ///< Some variable is fixed to two labels.
  Unrounded constant;
  Rows<double> costs;  ///< By variable and label; no rows until some cost is added.
  /// What `costs` could not hold of the sums of costs. Each is within a rounding of the one before.
  std::vector<Rows<double>> cost_remainders;
  std::vector<Targets> targets;
  std::vector<PairGroup> pairs;
  std::vector<Table> tables;
  std::vector<Region> regions;
  TermChecks checks;
};

}  // namespace dsfm
