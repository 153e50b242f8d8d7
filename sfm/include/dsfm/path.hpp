// Every trade-off at once: the minimizers of F(S) − λ·w(S) for all λ. They grow with λ, so they are
// one nested chain. It is found by divide and conquer: each solve splits the elements in two, and
// each half is solved by itself. The proximal operator is the same chain, read as levels.
//
// The functions throw as `minimize` does, and std::invalid_argument unless each element has one
// positive weight. They run without presolve, report no progress, and leave certificates to
// `certify_step`.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm {

struct Path {
  /// The first `size` elements of `order`. It is a minimizer from its own breakpoint to the next
  /// step's, and the only one strictly between them.
  struct Step {
    double breakpoint = 0;
    std::size_t size = 0;
    double value = 0;   ///< F
    double weight = 0;  ///< w
  };

  /// If `optimal`, each element's breakpoint is within the tolerance. If the run stopped early,
  /// each set is still a minimizer for some λ, but others may be missing between them.
  Status status = Status::stalled;
  /// The elements as they enter. Those that must stay out are not listed.
  std::vector<Element> order;
  /// The first is what the hard constraints force in, from λ = −∞.
  std::vector<Step> steps;
  /// The set values that non-modular terms computed.
  std::int64_t evaluations = 0;
};

/// A step's elements, ascending.
[[nodiscard]] DSFM_API std::vector<Element> set_of(const Path& path, std::size_t step);

[[nodiscard]] DSFM_API Path parametric_path(const Problem& problem, List<double> weights,
                                            const Options& options = {});

/// The path's first two steps, without the work for the rest. The second is the largest set with
/// the least ratio of what it adds to F and to w, and its breakpoint is that ratio.
[[nodiscard]] DSFM_API Path least_ratio(const Problem& problem, List<double> weights,
                                        const Options& options = {});

/// A proof that no set which weighs as much as a step's has a lower value. The path must be that of
/// this problem and these weights. Throws std::invalid_argument if the step is a minimizer for no
/// positive λ.
[[nodiscard]] DSFM_API Certificate certify_step(const Problem& problem, List<double> weights,
                                                const Path& path, std::size_t step,
                                                const Options& options = {});

/// The verdict's value is F of the certificate's set. Its bound is on the sets that weigh as much
/// as that one, or more.
[[nodiscard]] DSFM_API Verdict verify_step(const Problem& problem, List<double> weights,
                                           const Certificate& certificate);

struct Point {
  /// If `optimal`, each entry is within the tolerance. But `proximal` applies a tolerance above the
  /// default to the gap between the value and the bound. If the run stopped early, `x` is the best
  /// that it had.
  Status status = Status::stalled;
  /// By element.
  std::vector<double> x;
  /// Of what is minimized: at `x`, and a bound on its minimum, whatever the status.
  double value = std::numeric_limits<double>::infinity();
  double lower_bound = -std::numeric_limits<double>::infinity();
};

/// The point of F's base polytope that minimizes ½‖x‖². After an early stop it need not lie in the
/// polytope. This and all below throw std::invalid_argument if an element is forced in or out.
[[nodiscard]] DSFM_API Point minimum_norm_base(const Problem& problem, const Options& options = {});

/// The x that minimizes ½‖x − point‖² + step·f(x), for the Lovász extension f and a positive step.
[[nodiscard]] DSFM_API Point proximal(const Problem& problem, List<double> point, double step = 1,
                                      const Options& options = {});

/// The same for ½ Σ weights[i]·(x[i] − point[i])² + step·f(x).
[[nodiscard]] DSFM_API Point proximal(const Problem& problem, List<double> point,
                                      List<double> weights, double step = 1,
                                      const Options& options = {});

/// The proximal operator of one problem, for an optimizer's loop. If every term has a flow form of
/// few kinks and none is a table, each solve starts from the last one.
class DSFM_API Proximal {
 public:
  /// The limits in the options apply to each solve.
  explicit Proximal(Problem problem, Options options = {});
  /// With no weights, each is 1.
  Proximal(Problem problem, List<double> weights, Options options);
  Proximal(Proximal&& other) noexcept;
  Proximal& operator=(Proximal&& other) noexcept;
  ~Proximal();

  [[nodiscard]] Point solve(List<double> point, double step = 1);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dsfm
