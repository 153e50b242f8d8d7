#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "dsfm/labels.hpp"
#include "model/rows.hpp"
#include "model/term_checks.hpp"
#include "platform/compiler.hpp"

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

    /// `own` has a label for each of its variables.
    [[nodiscard]] double cost(std::span<const int> own) const;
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

  [[nodiscard]] DSFM_ALWAYS_INLINE double unary(int variable, int label) const {
    double cost = costs.size() == 0 ? 0 : costs[variable][label];
    for (const Targets& term : targets)
      cost += term.weights[variable] * term.distance(label - term.targets[variable]);
    return cost;
  }

  /// The labelling's energy, where a term that forbids it costs `forbidden` instead of +∞.
  [[nodiscard]] double energy(std::span<const int> labelling, double forbidden) const;
  /// Throws std::invalid_argument unless it gives each variable one of its labels.
  void check_labelling(std::span<const int> labelling) const;

  std::vector<int> labels;
  std::vector<int> fixed;
  bool contradictory = false;  ///< Some variable is fixed to two labels.
  double constant = 0;
  Rows<double> costs;  ///< By variable and label; no rows until some cost is added.
  std::vector<Targets> targets;
  std::vector<PairGroup> pairs;
  std::vector<Table> tables;
  std::vector<Region> regions;
  TermChecks checks;
};

}  // namespace dsfm
