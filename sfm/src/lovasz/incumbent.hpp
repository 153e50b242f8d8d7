// Keeps the *incumbent*, the best set so far. The candidates are the level sets of the convex
// solver's centre: the sets of all elements whose coordinates are above some threshold. Each
// component has a threshold of its own. Values are relative to the empty set, which is the first
// incumbent.
#pragma once

#include <vector>

#include "lovasz/term_oracles.hpp"
#include "model/components.hpp"

namespace dsfm {

class Incumbent {
 public:
  Incumbent(const Model& model, const Components& components, TermOracles& oracles, const Run& run);

  /// The change in value on going from the incumbent to a candidate, in the tie-breaking bias, and
  /// the most that rounding may hide of the first.
  struct Change {
    double value = 0;
    double bias = 0;
    double rounding = 0;

    [[nodiscard]] bool is_gain() const { return value + bias < 0; }
  };

  /// Looks only at the components that are `open`. Returns the change in each one whose set
  /// changed.
  std::vector<std::optional<Change>> consider(const convex::Vector& centre, const Membership& open);

  [[nodiscard]] const Membership& set() const { return set_; }
  [[nodiscard]] double term_value(std::size_t term) const { return term_values_[term]; }
  [[nodiscard]] double value() const;

 private:
  void estimate_rises();
  void propose(std::size_t component, const convex::Vector& centre);
  /// The levels of the terms on which the candidate differs from the incumbent.
  [[nodiscard]] std::vector<TermOracles::Level> changed_levels(std::size_t component) const;
  /// By the oracles' levels, which may be estimates.
  Change change(std::size_t component);
  void accept(std::size_t component);

  const Model& model_;
  TermOracles& oracles_;
  const Run& run_;
  Rows<Element> elements_;  // By component, in the latest order.
  Rows<std::size_t> terms_;

  Membership set_;
  std::vector<double> term_values_;
  Membership candidate_;
  std::vector<double> candidate_values_;
  BigVector<double> rises_;
  BigVector<double> biases_;
};

}  // namespace dsfm
