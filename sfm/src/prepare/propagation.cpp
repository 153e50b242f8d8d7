#include "prepare/propagation.hpp"

#include <fmt/core.h>

#include <cmath>

#include "families/pairs.hpp"
#include "families/tables.hpp"
#include "model/lists.hpp"
#include "model/table.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// A hard constraint as a table; an implication is one with a single forbidden entry.
struct Constraint {
  std::span<const Element> support;
  std::span<const double> table;
};

std::vector<Constraint> constraints_of(const Model& model) {
  static constexpr std::array<double, 4> implication = {0, infinity, 0, 0};
  std::vector<Constraint> constraints;
  if (const auto* implications = model.find<Implications>()) {
    for (const Pair& pair : implications->pairs()) constraints.push_back({pair.ends, implication});
  }
  if (const auto* tables = model.find<Tables>()) {
    std::vector<bool> forbids(tables->tables().size());
    for (std::size_t t = 0; t < forbids.size(); ++t) {
      forbids[t] = forbids_some(tables->tables()[t]);
    }
    for (std::size_t term = 0; term < tables->size(); ++term) {
      if (forbids[tables->table_of(term)]) {
        constraints.push_back({tables->support(term), tables->values(term)});
      }
    }
  }
  return constraints;
}

/// Fixes the elements on which all the allowed entries agree, and appends them to `fixed`.
void apply(const Constraint& constraint, std::span<State> states, std::vector<Element>& fixed) {
  const unsigned in_bits = bits_in_state(constraint.support, states, State::in);
  const unsigned free_bits = bits_in_state(constraint.support, states, State::free);
  unsigned always = ~0U;
  unsigned ever = 0;
  for (unsigned set = 0; set < constraint.table.size(); ++set) {
    if ((set & ~free_bits) != in_bits || std::isinf(constraint.table[set])) continue;
    always &= set;
    ever |= set;
  }
  if (always == ~0U) {
    throw Infeasible(
        fmt::format("infeasible: the hard constraints forbid every choice for the "
                    "elements {{{}}}",
                    listed(constraint.support)));
  }
  for (std::size_t j = 0; j < constraint.support.size(); ++j) {
    if (((free_bits & (always | ~ever)) >> j & 1U) == 0) continue;
    states[constraint.support[j]] = (always >> j & 1U) != 0 ? State::in : State::out;
    fixed.push_back(constraint.support[j]);
  }
}

}  // namespace

void force(std::span<State> states, Element element, State state) {
  if (states[element] != State::free && states[element] != state) {
    throw Infeasible(fmt::format("infeasible: element {} is forced both in and out", element));
  }
  states[element] = state;
}

bool propagate(const Model& model, std::vector<State>& states) {
  // An implication alone fixes nothing.
  if (model.find<Tables>() == nullptr && count_fixed(states) == 0) return false;
  const std::vector<Constraint> constraints = constraints_of(model);
  std::vector<Element> fixed;
  for (const Constraint& constraint : constraints) apply(constraint, states, fixed);
  if (fixed.empty()) return false;

  const auto touching = Rows<const Constraint*>::grouped(states.size(), [&](const auto& emit) {
    for (const Constraint& constraint : constraints) {
      for (const Element element : constraint.support) emit(element, &constraint);
    }
  });
  while (!fixed.empty()) {
    const Element element = fixed.back();
    fixed.pop_back();
    for (const Constraint* constraint : touching[element]) apply(*constraint, states, fixed);
  }
  return true;
}

}  // namespace dsfm
