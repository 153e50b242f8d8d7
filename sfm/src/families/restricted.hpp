// What is left of a term that has no contraction of its own: the term itself, asked with the fixed
// elements filled in.
#pragma once

#include "model/contraction.hpp"

namespace dsfm {

/// Contracts a term of `base`, which must outlive the result. In `chain`, the positions before
/// `first` were fixed in earlier, and the rest stand for `elements`.
void add_restriction(Contraction& contraction, const Family& base, std::size_t term, Chain chain,
                     std::span<const Element> elements);

}  // namespace dsfm
