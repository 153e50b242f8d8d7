#include "model/steps.hpp"

#include <algorithm>
#include <cmath>

#include "model/black_box.hpp"
#include "model/stencil.hpp"

namespace dsfm {
namespace {

void add_value(Steps& steps, int step, int sign, double value) {
  if (std::isinf(value)) {
    steps.vetoes[step] += sign;
  } else {
    steps.rises[step] += sign * value;
  }
}

/// One term's positions in the order that they enter the chain, and its value after each.
struct TermChain {
  std::vector<int> order;
  std::vector<int> steps;
  std::vector<double> values;

  /// Whether the term's set with this many members is part of one of the chain's.
  [[nodiscard]] bool is_met(std::size_t size) const {
    return size == order.size() || steps[size + 1] != steps[size];
  }

  void lay(std::span<const Element> support, std::span<const int> step_of, int sets) {
    const auto step_at = [&](int position) { return step_of[support[position]]; };
    order.clear();
    for (int j = 0; j < std::ssize(support); ++j) {
      if (step_at(j) < sets) order.push_back(j);
    }
    std::ranges::sort(order, {}, [&](int j) { return std::pair(step_at(j), j); });
    steps.assign(1, 0);
    for (const int position : order) steps.push_back(step_at(position));
    values.clear();
    for (std::size_t size = 0; size <= order.size(); ++size)
      values.push_back(is_met(size) ? unknown_value : 0);
  }

  void add_to(Steps& whole) const {
    double previous = 0;
    for (std::size_t size = 0; size <= order.size(); ++size) {
      if (!is_met(size)) continue;
      add_value(whole, steps[size], -1, previous);
      add_value(whole, steps[size], 1, previous = values[size]);
    }
  }
};

/// An edge is cut from when its first end enters until its second does.
void add_stencil(const Stencil& stencil, std::span<const int> step_of, int sets, Steps& steps) {
  stencil.with_weights([&](auto weights) {
    for (std::size_t v = 0; v < weights.size(); ++v) {
      const auto [first, second] = std::minmax(step_of[v], step_of[v + stencil.reach()]);
      if (first == second || first >= sets) continue;
      steps.rises[first] += weights[v];
      if (second < sets) steps.rises[second] += -static_cast<double>(weights[v]);
    }
  });
}

void add_family(const Family& family, std::span<const int> step_of, int sets, Steps& steps) {
  for (const auto& stencil : family.stencils()) add_stencil(*stencil, step_of, sets, steps);
  if (!family.stencils().empty()) return;
  TermChain chain;
  std::vector<TermChain> waiting;
  for (std::size_t term = 0; term < family.size(); ++term) {
    chain.lay(family.support(term), step_of, sets);
    if (family.is_black_box()) {
      waiting.push_back(chain);
    } else {
      family.values_along(term, {chain.order}, chain.values);
      chain.add_to(steps);
    }
  }
  if (waiting.empty()) return;
  std::vector<ChainRequest> batch;
  for (std::size_t term = 0; term < family.size(); ++term)
    batch.push_back({term, {waiting[term].order}, waiting[term].values});
  family.black_box()->ask(batch, BlackBox::Patience::until_answered);
  for (const TermChain& answered : waiting) answered.add_to(steps);
}

}  // namespace

Steps steps_along(const Model& model, std::span<const int> step_of, int sets) {
  Steps steps{std::vector<convex::WideSum>(sets), std::vector<int>(sets, 0)};
  for (Element v = 0; v < model.elements(); ++v) {
    if (step_of[v] < sets) steps.rises[step_of[v]] += model.weight(v);
  }
  for (const auto& family : model.families) add_family(*family, step_of, sets, steps);
  return steps;
}

}  // namespace dsfm
