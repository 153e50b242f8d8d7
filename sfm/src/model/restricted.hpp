// What is left of a term that has no contraction of its own: the term itself, asked with the fixed
// elements filled in.
#pragma once

#include "model/contraction.hpp"

namespace dsfm {

/// What a contraction leaves of a term.
struct Restriction {
  Model* model;
  /// As that model numbers them. Valid until the contraction's next split.
  std::span<const Element> free;
  /// The term's positions that are fixed in, and then those of the free elements.
  std::vector<int> positions;
  std::size_t inside;
};

/// In `chain`, the term's positions before `first` were fixed in earlier, and the rest stand for
/// `elements`. Returns nothing if none of those is free.
[[nodiscard]] std::optional<Restriction> restrict_positions(Contraction& contraction, Chain chain,
                                                            std::span<const Element> elements);

/// The positions that are fixed in, followed by those that `own` stands for among the free ones.
[[nodiscard]] std::vector<int> in_base_positions(Chain positions, std::span<const int> own);

/// Contracts a term of `base`, which must outlive the result.
void add_restriction(Contraction& contraction, const Family& base, std::size_t term, Chain chain,
                     std::span<const Element> elements);

}  // namespace dsfm
