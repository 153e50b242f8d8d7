// Wolfe's method on a *block*: some consecutive elements of an order, with all those before them
// fixed in the set and all those after them fixed out. It keeps x, the point of the base polytope
// that is nearest the origin so far. The next query evaluates the chain of sets that takes the
// elements by rising x. The point also proves that no set is below Σ min(x_v, 0). Values are
// relative to the block's empty set.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "lovasz/corral.hpp"
#include "lovasz/term_groups.hpp"

namespace dsfm {

/// Some consecutive elements of the chain, with their part of the certificate.
struct Stretch {
  std::vector<Element> elements;
  /// By group, if a certificate needs it: a convex combination of orders of these elements.
  std::vector<std::vector<TermGroups::WeightedOrder>> orders;
};

class Block {
 public:
  /// The elements come in the order of the first query. `age` counts the rounds that the blocks
  /// which this one comes from have taken.
  Block(std::vector<Element> elements, int age, const Model& model, const TermGroups& groups,
        const Run& run);

  [[nodiscard]] std::size_t size() const { return elements_.size(); }
  [[nodiscard]] int age() const { return age_; }
  /// Appends the elements in the order to ask next.
  void append_order(std::vector<Element>& chain) const;
  /// Takes in the marginals that the groups gave along a chain, in which this block starts at
  /// `first`. Throws NotSubmodular.
  void absorb(std::span<const Element> chain, std::size_t first);

  /// The best set's value, and the most by which the block's minimum can lie below it.
  [[nodiscard]] double value() const { return best_value_; }
  [[nodiscard]] double gap() const { return gap_; }
  void mark_best(Membership& set) const;
  /// Whether the gap is within this one and the ties are settled, or rounding stops all progress.
  [[nodiscard]] bool is_done(double allowed_gap) const;

  /// Whether the best set is neither empty nor the whole block, and has been the best for long
  /// enough that the block should be split there.
  [[nodiscard]] bool is_ready_to_split() const;
  /// The blocks of the best set and of the rest. They keep the vertices whose sum on that set
  /// equals its value.
  [[nodiscard]] std::pair<Block, Block> split() const;

  /// The best set's elements, or the others.
  [[nodiscard]] Stretch stretch(bool inside) const;

  struct Narrowing {
    Stretch in;
    std::vector<Element> undecided;
    Stretch out;
    double in_value;
  };
  /// The elements at the start of the latest chain that the point proves to be in, and those at its
  /// end that it proves to be out. Returns nothing unless they are most of the block.
  [[nodiscard]] std::optional<Narrowing> narrowing() const;

 private:
  using Vertex = Corral::Vertex;

  [[nodiscard]] std::vector<Vertex> read_vertices() const;
  void check_submodular(const Vertex& fresh, std::span<const Element> before) const;
  void look_for_better_set(const std::vector<Vertex>& vertices);
  void read_point();
  [[nodiscard]] double margin(int place, bool inside) const;
  [[nodiscard]] Stretch stretch_of(std::span<const int> places) const;
  [[nodiscard]] double sum_on_best(const Vertex& vertex) const;
  [[nodiscard]] Block half(bool inside, std::span<const Vertex* const> tight) const;
  [[nodiscard]] std::vector<Element> filtered(std::span<const Element> order,
                                              const Membership& kept) const;

  const Model* model_;
  const TermGroups* groups_;
  const Run* run_;
  std::vector<Element> elements_;
  /// Places in `elements_`, by the point's entries.
  std::vector<int> order_;
  /// The order of the latest query, and the value of each of its prefixes.
  std::vector<int> asked_;
  std::vector<double> values_;
  Corral corral_;

  Membership best_;
  std::size_t best_size_ = 0;
  double best_value_ = 0;
  /// By group: the vertex of a chain that passes through the best set. Empty if that set is empty
  /// or the whole block.
  std::vector<Vertex> best_vertices_;
  double gap_ = infinity;
  bool ties_settled_ = false;

  int age_;
  int rounds_with_best_ = 0;
  int rounds_without_progress_ = 0;
};

}  // namespace dsfm
