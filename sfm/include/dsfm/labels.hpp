// Energies on variables with many labels. They are minimized by a series of binary submodular
// problems: exactly where the terms allow, and otherwise by moves, to a local optimum.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm {

/// A cost of the difference between two labels.
struct DSFM_API Distance {
  enum class Kind {
    potts,      ///< 1 if they differ
    linear,     ///< |a − b|
    quadratic,  ///< (a − b)²
  };

  Kind kind = Kind::potts;
  /// The cost is at most this.
  double truncation = std::numeric_limits<double>::infinity();

  [[nodiscard]] double operator()(double difference) const;
};

struct LabelData;

/// Variables and labels count from 0. The `add_` functions behave as Problem's do. In a cost or a
/// table, +∞ forbids a choice.
class DSFM_API LabelProblem {
 public:
  LabelProblem(int variables, int labels);
  /// With each variable's own number of labels.
  explicit LabelProblem(std::vector<int> labels);
  explicit LabelProblem(std::initializer_list<int> labels) : LabelProblem(std::vector(labels)) {}
  LabelProblem(const LabelProblem& other);
  LabelProblem(LabelProblem&& other) noexcept;
  LabelProblem& operator=(LabelProblem other) noexcept;
  ~LabelProblem();

  [[nodiscard]] int variables() const;
  [[nodiscard]] std::size_t terms() const;
  /// +∞ if the labelling is forbidden.
  [[nodiscard]] double value(List<int> labelling) const;

  void fix(int variable, int label);

  /// The cost of each label of the first variable, then of the second, and so on.
  TermId add_costs(List<double> costs);
  /// weights[v] · distance(v's label − targets[v]) for each variable, with no cost stored for each
  /// label.
  TermId add_targets(List<double> targets, List<double> weights, Distance distance);
  /// weight · distance(the difference of its ends' labels) for each edge.
  TermId add_pairs(List<Edge> edges, Distance distance);
  /// weight · table[from's label · L + to's label] for each edge, where every end has L labels.
  TermId add_pair_tables(List<Edge> edges, List<double> table);
  /// A value for each labelling of at most 16 variables. The *last* variable changes fastest.
  TermId add_table(List<int> variables, List<double> values);
  /// The robust Pⁿ potential: weight · min(the variables without the region's commonest label,
  /// truncation, half of all its variables).
  TermId add_region(List<int> variables, double weight, double truncation);

 private:
  friend struct LabelData;
  std::unique_ptr<LabelData> data_;
};

enum class LabelMethod {
  /// An exact method if one applies. Otherwise expansion, and then swaps if an expansion had to be
  /// bounded and there are at most 32 labels.
  automatic,
  expansion,  ///< Any variables may change to one label.
  swap,       ///< The variables with either of two labels may exchange them.
};

struct LabelOptions {
  LabelMethod method = LabelMethod::automatic;
  /// Where the moves begin. By default each variable has its cheapest label.
  std::vector<int> start = {};
  /// The tolerance, the limits and the progress callback apply to the whole run, and the rest to
  /// each binary problem. A certificate is refused.
  Options solver = {};
};

struct LabelResult {
  /// `optimal` only if the bound proves it, and `local_optimum` if no move gains. It is `stalled`,
  /// with the value +∞, if the moves found no labelling that is allowed.
  Status status = Status::stalled;
  std::vector<int> labelling;
  double value = 0;
  double lower_bound = 0;
  /// The binary problems solved.
  std::int64_t moves = 0;
  /// Those that were not submodular, and were bounded from above. The energy never rises in them,
  /// but they may miss a gain.
  std::int64_t bounded_moves = 0;
  std::int64_t evaluations = 0;
};

/// Throws std::invalid_argument for a bad option, and Infeasible if it proves every labelling
/// forbidden.
[[nodiscard]] DSFM_API LabelResult minimize(const LabelProblem& problem,
                                            const LabelOptions& options = {});

}  // namespace dsfm
