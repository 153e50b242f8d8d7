// The problem  minimize F(S) = Σ F_i(S ∩ V_i)  over the subsets S of a ground set, where each term
// F_i is submodular on its support V_i.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "dsfm/basics.hpp"
#include "dsfm/export.hpp"
#include "dsfm/penalty.hpp"
#include "dsfm/set_function.hpp"

namespace dsfm {

struct Edge {
  Element from = 0;
  Element to = 0;
  double weight = 1;
};

/// A directed edge is cut when `from` is in the set and `to` is not.
enum class Direction { undirected, directed };

/// A concave function of c, the weight in the set, where C is the weight of the whole support.
struct Concave {
  enum class Kind {
    sqrt,        ///< √c
    log1p,       ///< ln(1 + c)
    min,         ///< min(c, cap)
    split_sqrt,  ///< √(c(C − c))
  };

  Kind kind = Kind::sqrt;
  double scale = 1;
  /// Only `min` reads it.
  double cap = 1;
};

struct ProblemData;

/// Each `add_` function copies its arguments and returns the new term's number. It throws
/// TermError, and leaves the problem as it was, for an element out of range or listed twice, for
/// lists of unequal length, and for a number that is not finite or would break submodularity.
///
/// Copies are cheap, and independent of each other. A problem that has been moved from may only be
/// assigned to or destroyed. Several threads may solve one problem at once, if its callables allow.
class DSFM_API Problem {
 public:
  explicit Problem(int elements);
  Problem(const Problem& other);
  Problem(Problem&& other) noexcept;
  Problem& operator=(Problem other) noexcept;
  ~Problem();

  [[nodiscard]] int elements() const;
  [[nodiscard]] std::size_t terms() const;

  /// F(set), or +∞ if the set breaks a hard constraint.
  [[nodiscard]] double value(List<Element> set) const;

  /// Hard constraints. `minimize` throws Infeasible if they contradict each other.
  void include(Element element);
  void exclude(Element element);
  /// A set that holds `element` must hold `required` too.
  void require(Element element, Element required);

  void add_constant(double value);

  /// The sum of the weights in the set. Here an element may be listed twice.
  TermId add_modular(List<Element> elements, List<double> weights);
  /// One weight for each element of the ground set.
  TermId add_modular(List<double> weights);

  /// The weight of the edges that the set cuts. Loops cost nothing.
  TermId add_cut(List<Edge> edges, Direction direction = Direction::undirected);

  /// weight · penalty. A repeated pin counts once; fewer than two pins cost nothing.
  TermId add_hyperedge(List<Element> pins, double weight = 1, Penalty penalty = {});

  /// weight, if a tail is in the set and a head is not. An element may be both, or be repeated.
  TermId add_directed_hyperedge(List<Element> tails, List<Element> heads, double weight = 1);

  /// values[i] when the set holds i of the elements. The values must be concave.
  TermId add_cardinality(List<Element> elements, List<double> values);

  /// The weight of the items that the set covers, where elements[j] covers the items covers[j].
  /// Items count from 0, and weigh 1 each if no weights are given.
  TermId add_coverage(List<Element> elements, const std::vector<std::vector<int>>& covers,
                      List<double> item_weights = {});

  /// The same with the lists laid end to end: elements[j] covers items[starts[j] … starts[j + 1]).
  TermId add_coverage(List<Element> elements, List<std::size_t> starts, List<int> items,
                      List<double> item_weights);

  /// A concave function of the sum of non-negative weights.
  TermId add_concave(List<Element> elements, List<double> weights, Concave function);

  /// values[index], where bit j of the index says whether elements[j] is in the set; at most 20
  /// elements. +∞ forbids a set. Submodularity is judged by `minimize`, after the hard constraints
  /// are applied and tables on the same elements are summed. A violation as small as rounding, up
  /// to 1e-5 of the largest entry, is accepted and charged to the lower bound.
  TermId add_table(List<Element> elements, List<double> values);

  /// scale · ln det of the set's principal submatrix. The matrix, given row by row, is symmetric
  /// and positive definite.
  TermId add_logdet(List<Element> elements, List<double> matrix, double scale = 1);

  /// Any submodular function. `minimize` remembers its answers, and does not ask twice.
  TermId add_term(List<Element> elements, SetFunction function, TermOptions options = {});

 private:
  friend struct ProblemData;
  std::unique_ptr<ProblemData> data_;
};

}  // namespace dsfm
