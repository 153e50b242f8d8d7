// A problem's terms, in the form and order in which a certificate gives their vectors. That order
// is part of the file format. A Statement is built from the problem's views and weights alone, and
// shared by the certificate's builder and its checker.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <vector>

#include "dsfm/inspect.hpp"
#include "support/sum.hpp"

namespace dsfm {

class Statement {
 public:
  enum class Side : std::uint8_t { free, in, out };

  /// A term on two elements, in less room than a TermView.
  struct Link {
    List<Element> ends;
    double weight;
    TermView::Kind kind;
  };

  explicit Statement(const Problem& problem);

  /// What rounding has left out of the entries of one of `terms`. Empty unless it is a sum of
  /// tables.
  [[nodiscard]] std::span<const double> residues_of(const TermView& term) const;

  /// The least that a set which meets the hard constraints can take of these weights.
  [[nodiscard]] convex::Sum least_sum(std::span<const convex::Sum> by_element) const;

  convex::Sum constant;
  /// The modular weights.
  std::vector<convex::Sum> weights;
  /// By element: the side that the hard constraints force, as found by applying one constraint at a
  /// time until nothing changes. Meaningless unless `feasible`.
  std::vector<Side> sides;
  bool feasible = true;
  /// The first vectors belong to these: the edges, the arcs and the requirements, each as they were
  /// added.
  std::vector<Link> links;
  /// The other terms, ordered by their elements. A table is conditioned on the forced elements, and
  /// summed with the others on the same free ones.
  std::vector<TermView> terms;
  /// The tables as they were given. A set's value is taken from these.
  std::vector<TermView> given_tables;
  std::uint64_t fingerprint = 0;

 private:
  void force(Element element, Side side);
  /// Returns whether it forced anything.
  bool propagate(const TermView& table);
  [[nodiscard]] std::vector<TermView> summed(const std::vector<TermView>& tables);

  /// Forces all that the tables and requirements can, and returns the tables' sums on what is left.
  [[nodiscard]] std::vector<TermView> settled(const std::vector<TermView>& requirements);
  void sort_terms();

  std::deque<std::vector<Element>> own_elements_;
  std::deque<std::vector<double>> own_numbers_;
  /// By the address of a sum's entries.
  std::map<const double*, std::vector<double>> residues_;
};

}  // namespace dsfm
