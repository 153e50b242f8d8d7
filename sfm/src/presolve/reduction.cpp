#include "presolve/reduction.hpp"

#include <algorithm>
#include <utility>

namespace dsfm {

Reduction::Reduction(Model whole, std::span<const State> states, Trail* trail)
    : trail_(trail), model_(std::move(whole)), whole_set_(model_.elements(), 0) {
  if (trail_ != nullptr) trail_->stages.assign(states.size(), 0);
  // Contraction also turns the smallest tables into weights and edges, and drops constant terms.
  const auto has_trivial_terms = [](const auto& family) { return family->has_trivial_terms(); };
  if (std::ranges::count(states, State::free) < std::ssize(states) ||
      std::ranges::any_of(model_.families, has_trivial_terms)) {
    decide(states);
  }
}

void Reduction::decide(std::span<const State> states) {
  const auto origin = [&](Element v) { return origins_.empty() ? v : origins_[v]; };
  for (Element v = 0; v < model_.elements(); ++v)
    whole_set_[origin(v)] = states[v] == State::in ? 1 : 0;
  ++stage_;
  for (Element v = 0; v < model_.elements() && trail_ != nullptr; ++v) {
    if (states[v] != State::free)
      trail_->stages[origin(v)] = states[v] == State::in ? stage_ : -stage_;
  }
  Part part = contract(model_, states);
  for (Element& v : part.origins) v = origin(v);
  model_ = std::move(part.model);
  origins_ = std::move(part.origins);
}

Membership Reduction::whole_set(const Membership& own) const {
  if (origins_.empty() && !own.empty()) return own;
  Membership set = whole_set_;
  for (std::size_t v = 0; v < own.size(); ++v) set[origins_[v]] = own[v];
  return set;
}

}  // namespace dsfm
