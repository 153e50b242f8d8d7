// A point of the base polytope of each term of one family.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/black_box.hpp"
#include "model/concave_family.hpp"
#include "run/run.hpp"

namespace dsfm {

/// What a scan knows of an element, as bits.
struct Mark {
  static constexpr std::uint8_t in_set = 1;
  static constexpr std::uint8_t out_of_set = 2;
  static constexpr std::uint8_t near_zero = 4;
  static constexpr std::uint8_t very_near_zero = 8;

  /// Of the bits of a term's pins together.
  [[nodiscard]] static bool is_cut(std::uint8_t bits) { return (bits & 3U) == 3; }
};

/// What the visits of one pass share.
struct Pass {
  /// The modular weights plus all the points.
  double* x = nullptr;
  /// The next two are for the terms with projections of their own. ω: a visit aims this many times
  /// as far as would be best for x at once.
  double relaxation = 1;
  /// β: a point *leads* by this share of its last step.
  double momentum = 0;
  /// Whether a corral may ask for a new vertex. It must in the first pass.
  bool asks = true;
  /// The same for a term on hundreds of elements.
  bool asks_wide = true;
  /// The most vertices that the corral of a wide term keeps.
  std::size_t most_vertices = 0;
};

/// The terms are numbered in the order that was given to the maker. Calls for terms that share no
/// element may run at once, if `is_thread_safe`. A call that has to evaluate a term may throw
/// DeadlinePassed. Every point is then still in its polytope, but x is of no more use.
class Points {
 public:
  Points() = default;
  Points(const Points&) = delete;
  Points& operator=(const Points&) = delete;
  virtual ~Points() = default;

  /// Adds each term's lead to x. The same terms must be visited next.
  virtual void lead(std::span<const int> /*terms*/, const Pass& /*pass*/) {}

  /// Replaces each term's point s by the projection of s + lead − ω·x on its polytope, and updates
  /// x. A term has no point before its first visit.
  virtual void visit(std::span<const int> terms, const Pass& pass) = 0;

  /// For the terms from `first` on, writes the bits of their pins together, and their slacks: how
  /// far each one's value on the marked set lies above its point's.
  virtual void scan(int first, const std::uint8_t* marks, BlackBox::Patience patience,
                    std::span<std::uint8_t> bits, std::span<double> slacks) = 0;

  /// Adds the points of a range of terms to the sums. Adds to `errors` the most by which rounding
  /// may have moved each entry from a point of the polytope, and each sum.
  virtual void add_to(int first, int end, double* sums, double* errors) const = 0;

  /// The work of one visit to a pin, where that of an edge's is 1.
  [[nodiscard]] virtual double work_per_pin() const = 0;
  /// Whether visits and scans evaluate the terms.
  [[nodiscard]] virtual bool evaluates() const { return false; }
  [[nodiscard]] virtual bool is_thread_safe() const { return true; }
  /// Of those that evaluations have shown.
  [[nodiscard]] virtual double largest_marginal() const { return 0; }
  /// Leaves the orderings of logdets and callables in the notes.
  virtual void record(ProofNotes& /*notes*/) const {}
};

/// The family must outlive each of these. `order` lists those of its terms that have a pin.
[[nodiscard]] std::unique_ptr<Points> make_pair_points(const Gadgets::PairList& list,
                                                       std::span<const int> order);
[[nodiscard]] std::unique_ptr<Points> make_concave_points(const ConcaveFamily& family,
                                                          std::span<const int> order);
[[nodiscard]] std::unique_ptr<Points> make_corral_points(const Family& family,
                                                         std::span<const int> order, Run& run);

}  // namespace dsfm
