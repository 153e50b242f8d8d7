// Reads a problem's terms back, to write it in another form or to check an answer to it.
#pragma once

#include <functional>
#include <optional>

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

/// One term as the problem keeps it: a cut is its edges, a coverage function its items, and a
/// hyperedge of two pins an edge. The lists last as long as the problem is unchanged.
struct TermView {
  enum class Kind {
    edge,                ///< `weight`
    arc,                 ///< `weight`, from the first element to the second
    requirement,         ///< The first element requires the second.
    hyperedge,           ///< `weight` and `penalty`
    directed_hyperedge,  ///< `weight`; the first `tails` elements are tails, and the last `heads`
                         ///< are heads.
    item,                ///< `weight`, if any element is in the set
    cardinality,         ///< `numbers` are the values.
    concave,             ///< `concave`; `numbers` are the weights.
    table,               ///< `numbers` are the values.
    logdet,              ///< `weight` is the scale, and `numbers` the matrix.
    black_box,           ///< `function`
  };

  Kind kind = Kind::edge;
  List<Element> elements;
  double weight = 1;
  List<double> numbers = {};
  Penalty penalty = {};
  Concave concave = {};
  int tails = 0;
  int heads = 0;
  const SetFunction* function = nullptr;
  /// What its `add_` function returned. It is kept for a table, a logdet and a black box.
  std::optional<TermId> id = std::nullopt;
  /// Only for a black box.
  const TermOptions* options = nullptr;
};

/// All of a problem but its terms.
struct ProblemView {
  double constant = 0;
  /// The sum of each element's modular weights, and of the items that it alone covers. Like the
  /// constant it is rounded to a double, which the problem's own sums are not.
  List<double> modular;
  List<Element> included;
  List<Element> excluded;
};

[[nodiscard]] DSFM_API ProblemView view_of(const Problem& problem);

/// Edges, arcs and requirements each come in the order they were added. No other order is promised.
/// `visit` must not change the problem.
DSFM_API void for_each_term(const Problem& problem,
                            const std::function<void(const TermView&)>& visit);

}  // namespace dsfm
