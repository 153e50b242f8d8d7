// Energies on variables with many labels, submodular or not. They are minimized exactly where the
// terms allow. Otherwise the result has a good labelling, and a lower bound that says how good.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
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
  /// The exact sum of the terms, rounded once; +∞ if the labelling is forbidden.
  [[nodiscard]] double value(List<int> labelling) const;

  void fix(int variable, int label);

  /// The cost of each label of the first variable, then of the second, and so on.
  TermId add_costs(List<double> costs);
  /// In that order, the rounded sum of those and of the tables on one variable. Empty if there are
  /// none.
  [[nodiscard]] std::vector<double> costs() const;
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
  /// An exact method if one applies. Otherwise message passing for a bound and a labelling, moves
  /// and a local search to improve that, and an exact solve of what is left undecided.
  automatic,
  expansion,  ///< Any variables may change to one label.
  swap,       ///< The variables with either of two labels may exchange them.
};

struct LabelOptions {
  LabelMethod method = LabelMethod::automatic;
  /// Where the moves begin. By default each variable has its cheapest label.
  std::vector<int> start = {};
  /// The tolerance, the limits and the progress callback apply to the whole run, and the rest to
  /// each binary problem. With `certificate`, the result has a LabelCertificate.
  Options solver = {};
  /// Multiplies the work that `automatic` spends before it gives up on a proof.
  double effort = 1;
};

/// Moves costs between terms and their variables, in a way that changes no labelling's energy. The
/// sum of the least values of all terms is then a lower bound.
struct LabelCertificate {
  std::vector<int> labelling;
  double value = 0;
  /// What the messages prove. The result's own bound may be higher, if an exact method raised it.
  double lower_bound = 0;
  /// For each term on two variables or more, for each of its variables, and for each label: the
  /// cost that goes from the term to the variable, divided by `unit`. The pairs come first, then
  /// the larger tables, and then the regions, each in the order that they were added.
  std::vector<float> messages;
  double unit = 1;
};

struct LabelResult {
  /// `optimal` only if the bound proves it, and `local_optimum` if the search ended without a
  /// proof. It is `stalled`, with the value +∞, if it found no labelling that is allowed.
  Status status = Status::stalled;
  std::vector<int> labelling;
  double value = 0;
  double lower_bound = 0;
  /// The binary problems solved.
  std::int64_t moves = 0;
  /// The moves that were not submodular, and that roof duality solved only in part. The energy
  /// never rises in them, but they may miss a gain.
  std::int64_t bounded_moves = 0;
  std::int64_t evaluations = 0;
  /// The passes of message passing. Each goes forward and back.
  std::int64_t passes = 0;
  std::optional<LabelCertificate> certificate = std::nullopt;
};

/// Throws std::invalid_argument for a bad option, and Infeasible if it proves every labelling
/// forbidden.
[[nodiscard]] DSFM_API LabelResult minimize(const LabelProblem& problem,
                                            const LabelOptions& options = {});

/// Checks the value and the bound, with code that the solver does not use.
[[nodiscard]] DSFM_API Verdict verify(const LabelProblem& problem,
                                      const LabelCertificate& certificate);

struct RoofDual {
  static constexpr int undecided = -1;

  /// `optimal` if the cut was solved to its end. Otherwise nothing is decided.
  Status status = Status::stalled;
  double lower_bound = 0;
  /// A label for each variable, or `undecided`. Giving any labelling the labels that are decided
  /// here does not raise its energy, beyond the tolerance. So some minimizer has them all. In a
  /// table on three variables or more, an entry that dwarfs the rest may count as forbidden.
  std::vector<int> labelling;
};

/// Roof duality (Hammer, Hansen and Simeone), also known as QPBO: one minimum cut, for an energy
/// that need not be submodular. If the rounding of large costs would decide the cut, it also
/// searches as `minimize` does, and may then decide more and prove a higher bound. Throws as
/// `minimize` does, and if a variable has more than two labels.
[[nodiscard]] DSFM_API RoofDual roof_dual(const LabelProblem& problem, const Options& options = {});

}  // namespace dsfm
