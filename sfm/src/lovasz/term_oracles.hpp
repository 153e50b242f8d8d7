// Makes a subgradient oracle of each term's Lovász extension, and keeps each term's latest chain.
// Values here are relative to the term's value on the empty set.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dsfm/convex/problem.hpp"
#include "model/black_box.hpp"
#include "model/rows.hpp"
#include "run/run.hpp"
#include "tuned/inner_model.hpp"

namespace dsfm {

class TermOracles {
 public:
  /// The model has one family of black boxes at most. Evaluates each term on the empty set. This
  /// and `relaxation` throw DeadlinePassed.
  TermOracles(const Model& model, Run& run);

  /// The Lovász extension over the unit cube. Its oracles refer to this object.
  [[nodiscard]] convex::Problem relaxation();

  [[nodiscard]] std::size_t size() const { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const {
    return terms_[term].family->support(terms_[term].index);
  }

  /// Whether u comes before v in the chain of level sets. Ties go to the cheaper element, which
  /// makes the first chain, taken at the cube's centre, a useful one.
  [[nodiscard]] bool precedes(Element u, double x_u, Element v, double x_v) const {
    if (x_u != x_v) return x_u > x_v;
    return std::pair(model_.modular[u], u) < std::pair(model_.modular[v], v);
  }

  /// The positions of the support in the latest centre's order.
  [[nodiscard]] std::span<const int> order(std::size_t term) const { return orders_[term]; }
  /// The value of each prefix of that order, or, if the term was not asked, a lower estimate.
  [[nodiscard]] std::span<const double> levels(std::size_t term) const { return levels_[term]; }
  /// The largest magnitude of a value that the term has given.
  [[nodiscard]] double largest_value(std::size_t term) const { return terms_[term].largest_value; }
  /// The largest marginal along any term's latest chain. The search stops at the first term that
  /// has one of 1 or more, since the tolerance caps it there.
  [[nodiscard]] double largest_rise() const;
  /// Of the modular weights and all the values seen so far.
  [[nodiscard]] Granularity granularity() const;
  /// A term, and the size of a prefix of its order.
  using Level = std::pair<std::size_t, std::size_t>;
  /// Puts the true values in place of these estimates. A term may come once.
  void evaluate_levels(std::span<const Level> wanted);
  /// Asks the black boxes of a batch for their chains all at once, so that the relaxation's oracles
  /// find them ready. Returns false if the deadline came first.
  bool fetch(std::span<const convex::Query> batch);

  /// Moves the term's chain to a new centre, and says whether the term is worth asking there.
  [[nodiscard]] bool survey(const convex::Candidate& candidate, const convex::Cuts& cuts);
  /// The evaluations that asking would take.
  [[nodiscard]] std::int64_t cost(std::size_t term) const { return terms_[term].unknown; }
  /// Checks a black box's new chain against its earlier cuts. Throws NotSubmodular if they
  /// contradict each other.
  void learn(const convex::Query& query, const convex::Cuts& cuts);
  /// On `set`, the cut exceeds the term's value by `excess`. Throws NotSubmodular if the term is a
  /// user's, and neither rounding nor its declared error explains that.
  void check_cut(std::size_t term, const convex::Cut& cut, std::span<const int> set,
                 double excess) const;
  /// Leaves a combination of the cuts in the run's notes, if the term is a logdet or a callable.
  void record(std::size_t term, const convex::Cuts& cuts, std::span<const double> shares) const;

 private:
  /// The order that one of a black box's cuts came from.
  struct Witness {
    int answer;
    std::vector<int> order;
  };

  struct Term {
    const Family* family;
    std::size_t index;
    double empty_value = 0;
    double largest_value = 0;
    Granularity granularity = {};
    std::int64_t unknown = 0;
    bool asked = false;
    /// The chain for the next query, if `fetch` has it.
    std::vector<double> fetched = {};
    /// How far a set that was new at the last query lay above the cuts, on average.
    double underestimate = 0;
    int answers = 0;
    std::vector<Witness> witnesses = {};
  };

  void sort(std::size_t term, std::span<const double> x);
  double answer(std::size_t term, std::span<const double> x, std::span<double> subgradient);
  /// The requests are by this object's numbers of terms.
  bool evaluate(std::span<const ChainRequest> batch, BlackBox::Patience patience);
  void take_in(std::size_t term, std::span<double> values);

  const Model& model_;
  Run& run_;
  std::vector<Term> terms_;
  Rows<int> orders_;
  Rows<double> levels_;
};

}  // namespace dsfm
