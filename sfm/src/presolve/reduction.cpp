#include "presolve/reduction.hpp"

#include <algorithm>
#include <utility>

namespace dsfm {

Reduction::Reduction(Model whole, std::span<const State> states, ProofNotes* notes)
    : notes_(notes),
      model_(std::move(whole)),
      states_(states.begin(), states.end()),
      undecided_(static_cast<int>(std::ranges::count(states, State::free))),
      whole_set_(fixed_in(states)) {
  if (notes_ != nullptr) notes_->stages.assign(states.size(), 0);
}

void Reduction::decide(std::span<const State> states) {
  const auto origin = [&](Element v) { return origins_.empty() ? v : origins_[v]; };
  for (Element v = 0; v < model_.elements(); ++v)
    whole_set_[origin(v)] = states[v] == State::in ? 1 : 0;
  ++stage_;
  for (Element v = 0; v < model_.elements() && notes_ != nullptr; ++v) {
    if (states[v] != State::free)
      notes_->stages[origin(v)] = states[v] == State::in ? stage_ : -stage_;
  }
  Part part = contract(model_, states);
  for (Element& v : part.origins) v = origin(v);
  model_ = std::move(part.model);
  origins_ = std::move(part.origins);
  undecided_ = model_.elements();
  states_.assign(undecided_, State::free);
}

Membership Reduction::whole_set(const Membership& own) const {
  if (origins_.empty() && !own.empty()) return own;
  Membership set = whole_set_;
  for (std::size_t v = 0; v < own.size(); ++v) set[origins_[v]] = own[v];
  return set;
}

}  // namespace dsfm
