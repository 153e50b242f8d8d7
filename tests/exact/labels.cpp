#include "dsfm/labels.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "exact/drivers.hpp"

namespace dsfm::test {
namespace {

using Labelling = std::vector<int>;

/// A problem of a few dozen labellings, beside the exact energy of each.
class TinyLabelProblem {
 public:
  TinyLabelProblem(Trial& trial, int most_labels) : trial_(trial), random_(trial.random) {
    constexpr int most_labellings = 64;
    const bool alike = random_.below(4) > 0;
    for (int count = 1, most = 2 + random_.below(5);
         count * most_labels <= most_labellings && std::ssize(labels_) < most;
         count *= labels_.back())
      labels_.push_back(alike ? most_labels : 1 + random_.below(most_labels));
    problem = LabelProblem(labels_);
    labellings = all_labellings(labels_);
    energies.resize(labellings.size());

    // Each exact method needs its own kinds of term.
    const bool is_convex = random_.below(3) == 0;
    forbids_ = random_.below(8) == 0;
    const int unary = random_.below(is_convex ? 4 : 8);
    if (unary > 0) add_costs(is_convex && unary == 1);
    if (unary == 0 || unary == 3) add_targets(distance(is_convex));
    for (int terms = 1 + random_.below(2 * variables()); terms > 0; --terms) {
      const int kind = random_.below(is_convex ? 3 : 8);
      if (kind < 2) add_pairs(distance(is_convex));
      if (kind == 2 || kind == 3) add_pair_table(kind == 2);
      if (kind == 4) add_region();
      if (kind > 4) add_table();
    }
    if (random_.below(10) == 0) {
      problem.fix(0, labels_[0] - 1);
      add(1, [&](const Labelling& x) { return x[0] == labels_[0] - 1 ? 0 : HUGE_VAL; });
    }
  }

  [[nodiscard]] int variables() const { return static_cast<int>(labels_.size()); }
  [[nodiscard]] const Exact& energy(const Labelling& labelling) const {
    return energies.at(std::ranges::find(labellings, labelling) - labellings.begin());
  }

  LabelProblem problem = LabelProblem(0, 1);
  std::vector<Labelling> labellings;
  std::vector<Exact> energies;

 private:
  /// The last variable changes fastest.
  static std::vector<Labelling> all_labellings(const std::vector<int>& labels) {
    std::vector<Labelling> all(std::reduce(labels.begin(), labels.end(), 1, std::multiplies()),
                               labels);
    for (int code = 0; code < std::ssize(all); ++code) {
      for (int v = static_cast<int>(labels.size()) - 1, rest = code; v >= 0; rest /= labels[v--])
        all[code][v] = rest % labels[v];
    }
    return all;
  }

  void add(double weight, const std::function<double(const Labelling&)>& cost) {
    for (std::size_t i = 0; i < labellings.size() && weight > 0; ++i) {
      const double own = cost(labellings[i]);
      if (own != 0) energies[i] += weight == 1 ? Exact(own) : Exact(own) * weight;
    }
  }

  /// Large ones forbid, cancel, or are shared by all of the term's entries.
  std::vector<double> entries(std::size_t count) {
    const int kind = random_.below(4);
    const double shared = kind == 0 ? trial_.cost() : 0;
    std::vector<double> values(count);
    for (double& value : values) {
      value = kind == 0 ? shared + trial_.light() : kind == 1 ? trial_.cost() : trial_.weight();
      if (forbids_ && random_.below(5) == 0) value = HUGE_VAL;
    }
    return values;
  }

  std::vector<int> scope(int size) {
    std::vector<int> all(variables());
    std::iota(all.begin(), all.end(), 0);
    size = std::min(size, variables());
    for (int i = 0; i < size; ++i) std::swap(all[i], all[i + random_.below(variables() - i)]);
    all.resize(size);
    return all;
  }

  Distance distance(bool is_convex) {
    if (is_convex) return {static_cast<Distance::Kind>(1 + random_.below(2))};
    return {static_cast<Distance::Kind>(random_.below(3)),
            random_.below(2) == 0 ? HUGE_VAL : trial_.weight()};
  }

  void add_costs(bool is_convex) {
    std::vector<double> costs;
    for (int v = 0; v < variables(); ++v) {
      std::vector<double> own = entries(labels_[v]);
      if (is_convex) {
        std::sort(own.begin() + 1, own.end());
        std::partial_sum(own.begin(), own.end(), own.begin());
      }
      add(1, [&](const Labelling& x) { return own[x[v]]; });
      costs.insert(costs.end(), own.begin(), own.end());
    }
    problem.add_costs(costs);
  }

  void add_targets(Distance apart) {
    std::vector<double> targets;
    std::vector<double> weights;
    for (int v = 0; v < variables(); ++v) {
      const double target = targets.emplace_back(0.25 * random_.below(4 * labels_[v]));
      add(weights.emplace_back(trial_.weight()),
          [&](const Labelling& x) { return apart(x[v] - target); });
    }
    problem.add_targets(targets, weights, apart);
  }

  void add_pairs(Distance apart) {
    std::vector<Edge> edges(1 + random_.below(2));
    for (Edge& edge : edges) {
      const std::vector<int> ends = scope(2);
      edge = {ends[0], ends[1], trial_.weight()};
      add(edge.weight, [&](const Labelling& x) { return apart(x[edge.from] - x[edge.to]); });
    }
    problem.add_pairs(edges, apart);
  }

  void add_pair_table(bool is_monge) {
    const std::vector<int> ends = scope(2);
    const int labels = labels_[ends[0]];
    if (labels != labels_[ends[1]]) return;
    std::vector<double> table = entries(static_cast<std::size_t>(labels) * labels);
    if (is_monge) {
      const std::vector<double> by_row = entries(labels);
      const double up = trial_.weight();
      const double down = trial_.weight();
      for (int entry = 0; entry < labels * labels; ++entry) {
        const int rise = entry % labels - entry / labels;
        table[entry] = by_row[entry / labels] + std::max(up * rise, -down * rise);
      }
    }
    const double weight = random_.below(2) == 0 ? 1 : trial_.weight();
    problem.add_pair_tables({{ends[0], ends[1], weight}}, table);
    add(weight, [&](const Labelling& x) { return table[x[ends[0]] * labels + x[ends[1]]]; });
  }

  void add_region() {
    const std::vector<int> members = scope(2 + random_.below(4));
    const auto size = static_cast<double>(members.size());
    const double weight = trial_.weight();
    const double truncation = trial_.light();
    problem.add_region(members, weight, truncation);
    add(weight, [&](const Labelling& x) {
      double dissent = std::min(truncation, size / 2);
      for (const int v : members) {
        const auto others = std::ranges::count_if(members, [&](int u) { return x[u] != x[v]; });
        dissent = std::min(dissent, static_cast<double>(others));
      }
      return dissent;
    });
  }

  void add_table() {
    const std::vector<int> members = scope(random_.below(5));
    std::size_t count = 1;
    for (const int v : members) count *= labels_[v];
    const std::vector<double> values = entries(count);
    problem.add_table(members, values);
    add(1, [&](const Labelling& x) {
      std::size_t index = 0;
      for (const int v : members) index = index * labels_[v] + x[v];
      return values[index];
    });
  }

  Trial& trial_;
  convex::Random& random_;
  std::vector<int> labels_;
  bool forbids_ = false;
};

/// Whether one energy is above another by no more than the tolerance of the minimum allows.
bool is_no_higher(const Exact& energy, const Exact& other, const Exact& minimum) {
  const double tolerance = 1.001 * Options().tolerance;
  return energy <= other || energy - other <= tolerance * std::max<Exact>(1, abs(minimum));
}

void check_labelling(Trial& trial, const TinyLabelProblem& tiny, const Exact& minimum) {
  const std::atomic<bool> at_once = true;
  const int variant = trial.random.below(16);
  int reports_left = variant == 0 ? trial.random.below(3) : INT32_MAX;
  LabelOptions options;
  options.solver.threads = 1;
  options.solver.certificate = trial.random.below(3) == 0;
  options.solver.minimizer = static_cast<Minimizer>(trial.random.below(2));
  options.solver.progress = [&](const Progress& progress) {
    trial.expect(is_bound_on(progress.lower_bound, minimum), "each reported bound is true");
    return reports_left-- > 0;
  };
  if (variant == 1) options.solver.interrupt = &at_once;
  if (variant == 2 || variant == 3) options.method = LabelMethod::expansion;
  if (variant == 4) options.method = LabelMethod::swap;
  // With so little work, the bound must come from the messages.
  if (variant == 5) options.effort = 1e-7;
  if (trial.random.below(4) == 0)
    options.start = tiny.labellings[trial.random.below(static_cast<int>(tiny.labellings.size()))];

  const LabelResult result = minimize(tiny.problem, options);
  const Exact& energy = tiny.energy(result.labelling);
  trial.expect(is_rounding_of(result.value, energy), "the value is the labelling's");
  trial.expect(result.value == tiny.problem.value(result.labelling), "the problem agrees");
  trial.expect(is_bound_on(result.lower_bound, minimum), "the bound is true");
  trial.expect(result.status != Status::optimal || is_no_higher(energy, minimum, minimum),
               "an optimal labelling is a minimizer");
  if (variant > 5)
    trial.expect_optimal(result.status == Status::local_optimum ? Status::stalled : result.status);
  if (!result.certificate) return;

  const Verdict verdict = verify(tiny.problem, *result.certificate);
  trial.expect_accepted(verdict.accepted, verdict.fault);
  trial.expect(!verdict.accepted || is_bound_on(verdict.lower_bound, minimum),
               "the checker's bound is true");
  LabelCertificate boast = *result.certificate;
  boast.lower_bound = static_cast<double>(minimum + 1e-8 * (1 + abs(energy) + abs(minimum)));
  trial.expect(!verify(tiny.problem, boast).accepted, "a bound above the minimum is rejected");
}

void check_roof(Trial& trial, const TinyLabelProblem& tiny, const Exact& minimum) {
  const RoofDual dual = roof_dual(tiny.problem, {.threads = 1});
  trial.expect_optimal(dual.status);
  trial.expect(is_bound_on(dual.lower_bound, minimum), "the roof's bound is true");
  for (std::size_t i = 0; i < tiny.labellings.size(); ++i) {
    Labelling changed = tiny.labellings[i];
    for (int v = 0; v < tiny.variables(); ++v)
      changed[v] = dual.labelling[v] == RoofDual::undecided ? changed[v] : dual.labelling[v];
    trial.expect(is_no_higher(tiny.energy(changed), tiny.energies[i], minimum),
                 "the decided labels raise no energy");
  }
}

}  // namespace

void drive_labels(Trial& trial) {
  const int most_labels = 2 + trial.random.below(5) / 2;
  const TinyLabelProblem tiny(trial, most_labels);
  const Exact minimum = *std::min_element(tiny.energies.begin(), tiny.energies.end());
  const bool by_roof = most_labels == 2 && trial.random.below(3) == 0;
  try {
    by_roof ? check_roof(trial, tiny, minimum) : check_labelling(trial, tiny, minimum);
  } catch (const Infeasible&) {
    trial.expect(minimum == HUGE_VAL, "only a problem that allows nothing is infeasible");
  }
}

}  // namespace dsfm::test
