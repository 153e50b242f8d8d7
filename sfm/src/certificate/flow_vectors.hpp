// One maximum flow gives a base vector for every term that has a flow form. Each term gets its own
// copies of its elements, tied to the real ones by edges too heavy to cut. The flow over those
// edges is the term's vector, whatever network represents the term. The flow is rounded, and need
// not be conserved inside that network, so each vector is then moved into its term's base polytope.
#pragma once

#include "certificate/statement.hpp"
#include "model/model.hpp"
#include "run/limits.hpp"

namespace dsfm {

[[nodiscard]] inline bool is_by_orderings(const TermView& term) {
  return term.kind == TermView::Kind::logdet || term.kind == TermView::Kind::black_box;
}

/// A certificate with a vector of zeros for each of the statement's links and terms.
[[nodiscard]] Certificate blank_certificate(const Statement& statement, std::vector<Element> set);

/// The vector of one of the statement's `terms`.
[[nodiscard]] std::span<double> vector_of(const Statement& statement, std::size_t term,
                                          Certificate& certificate);

/// Writes the vectors that are not by orderings. `weights` are the modular ones, plus the other
/// vectors. Throws TermError for a table on over 16 elements.
void find_flow_vectors(const Statement& statement, std::span<const convex::Sum> weights,
                       const Limits& limits, Certificate& certificate);

/// Adds a term that has a flow form and is no link, on these elements in place of its own.
void add_term_on(const TermView& term, std::span<const Element> elements, Problem& problem);

/// Caps every term and weight at what a better set than this one could pay, so that rounding is
/// relative to that and not to the heaviest. Returns the set's surplus.
double cap_at(const Membership& set, Model& model);

}  // namespace dsfm
