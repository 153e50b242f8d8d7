// A model's terms as a few groups, each of which is asked for its marginals along one order of all
// the elements. A black box, a logdet or a wide term is a group by itself; the rest are one group.
#pragma once

#include <span>
#include <vector>

#include "model/rows.hpp"
#include "run/run.hpp"

namespace dsfm {

class TermGroups {
 public:
  /// A term on this many elements is wide.
  static constexpr std::size_t least_wide = 32;
  [[nodiscard]] static bool stands_alone(const Family& family, std::size_t term) {
    return family.is_black_box() || flow_kind(family) == FlowKind::none ||
           family.support(term).size() >= least_wide;
  }

  /// The model must outlive this object.
  TermGroups(const Model& model, Run& run);

  [[nodiscard]] int size() const { return static_cast<int>(groups_.size()); }
  [[nodiscard]] bool touches(int group, Element v) const { return groups_[group].touches[v] != 0; }

  /// Evaluates the marginals of order[first …], each after all the elements before it. Returns
  /// why not, if a limit prevents it.
  [[nodiscard]] std::optional<Status> ask(std::span<const Element> order, std::size_t first);
  /// By element, from the latest `ask` that included it.
  [[nodiscard]] std::span<const double> marginals(int group) const {
    return groups_[group].marginals;
  }

  /// Of all the values and marginals so far.
  [[nodiscard]] double largest_value() const { return largest_value_; }
  [[nodiscard]] double largest_marginal() const { return largest_marginal_; }
  [[nodiscard]] const Granularity& granularity() const { return granularity_; }

  /// How far the group's marginals may sum above its value on a set by rounding or declared error.
  /// For a larger excess, call `refute`.
  [[nodiscard]] double excusable_excess(int group) const;
  /// Call when the marginals of order[first …] sum to more than the value on `set`, which holds all
  /// the elements before `first`. Throws NotSubmodular if the group is a user's term.
  void refute(int group, std::span<const Element> order, std::size_t first,
              std::span<const Element> set) const;

  struct WeightedOrder {
    double weight;
    std::vector<Element> order;
  };
  /// Whether a certificate needs the group's orders.
  [[nodiscard]] bool is_traced(int group) const;
  /// Leaves a convex combination of orders of all the elements in the run's notes.
  void record(int group, std::span<const WeightedOrder> orders) const;

 private:
  struct Term {
    const Family* family;
    std::size_t index;
    int group;
    double largest_value = 0;
    /// The latest chain: its positions, and the values from its `first` set on.
    std::vector<int> order = {};
    std::size_t first = 0;
    std::vector<double> values = {};
  };

  struct Group {
    std::size_t first_term;
    Membership touches;
    std::vector<double> marginals;
  };

  /// The positions of those elements that the term has.
  [[nodiscard]] std::vector<int> positions_of(const Term& term,
                                              std::span<const Element> elements) const;
  void add_marginals(const Term& term);

  Run& run_;
  std::vector<Term> terms_;
  std::vector<Group> groups_;
  /// For each element, its terms and its positions in them.
  Rows<std::pair<std::size_t, int>> pins_;
  double largest_value_ = 0;
  double largest_marginal_ = 0;
  Granularity granularity_;
};

}  // namespace dsfm
