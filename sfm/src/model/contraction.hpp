// Contraction: with A in the set and everything outside B left out, what remains to decide is
// G(T) = F(A ∪ T) − F(A) on B∖A, which is again a sum of submodular terms.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/model.hpp"

namespace dsfm {

enum class State : std::uint8_t { out, in, free };

/// Some of a model's free elements, with the terms that are left on them.
struct Part {
  Model model;
  /// The element of the whole that each of its elements stands for, ascending.
  BigVector<Element> origins;

  /// Copies a set of this part's elements into a set of the whole's.
  void write(const Membership& own, Membership& whole) const {
    for (std::size_t v = 0; v < origins.size(); ++v) whole[origins[v]] = own[v];
  }
};

/// What the families write to when they contract.
class Contraction {
 public:
  /// One term's support, sorted out by state.
  struct Split {
    std::span<const int> free_positions;
    std::span<const Element> free;  ///< As the part numbers them.
    int inside = 0;                 ///< How many are fixed in.
    Model* model = nullptr;         ///< The part's; null if none is free.
  };

  /// `part_of` gives each free element's part; a term's free elements must share one. If it is
  /// empty, there is one part.
  Contraction(const Model& whole, std::span<const State> states, std::span<const int> part_of,
              int parts);

  [[nodiscard]] std::span<const State> states() const { return states_; }
  [[nodiscard]] State state(Element v) const { return states_[v]; }
  /// For free elements.
  [[nodiscard]] Element renumbered(Element v) const { return renumbered_[v]; }
  [[nodiscard]] Model& model_of(Element v) {
    return parts_[part_of_.empty() ? 0 : part_of_[v]].model;
  }
  void add_modular(Element v, double weight) { model_of(v).add_weight(renumbered_[v], weight); }

  /// How many of so many terms a part may expect, by its number of elements.
  [[nodiscard]] std::size_t share_of(const Model& part, std::size_t count) const {
    return count * part.elements() / states_.size();
  }

  /// Valid until the next call.
  [[nodiscard]] const Split& split(std::span<const Element> support);

  [[nodiscard]] std::vector<Part> finish() && { return std::move(parts_); }

 private:
  std::span<const State> states_;
  std::span<const int> part_of_;
  BigVector<Element> renumbered_;
  std::vector<Part> parts_;
  Split split_;
  /// What `split_` refers to.
  std::vector<int> free_positions_;
  std::vector<Element> free_;
};

/// The parts may refer to the black boxes of `whole`, which must outlive them.
[[nodiscard]] std::vector<Part> contract(const Model& whole, std::span<const State> states,
                                         std::span<const int> part_of, int parts);
[[nodiscard]] Part contract(const Model& whole, std::span<const State> states);

[[nodiscard]] int count_fixed(std::span<const State> states);
/// The elements that are fixed in.
[[nodiscard]] Membership fixed_in(std::span<const State> states);

}  // namespace dsfm
