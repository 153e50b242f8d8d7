#include "model/extension_value.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "model/stencil.hpp"

namespace dsfm {
namespace {

/// Fills `order` with positions. A few are ranked by counting, which has no branch to mispredict.
template <class At>
void sort_falling(std::span<int> order, const At& at) {
  constexpr int few = 16;
  const auto size = static_cast<int>(order.size());
  if (size > few) {
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int j) { return std::pair(-at(j), j); });
    return;
  }
  std::array<double, few> keys;
  for (int j = 0; j < size; ++j) keys[j] = at(j);
  for (int j = 0; j < size; ++j) {
    int rank = 0;
    for (int i = 0; i < j; ++i) rank += keys[i] >= keys[j] ? 1 : 0;
    for (int i = j + 1; i < size; ++i) rank += keys[i] > keys[j] ? 1 : 0;
    order[rank] = j;
  }
}

/// Each set of a term's chain counts for as long as a falling threshold gives it.
void add_sorted_terms(const Family& family, std::span<const double> x, convex::Sum& sum) {
  std::vector<int> order;
  std::vector<double> values;
  for (std::size_t term = 0; term < family.size(); ++term) {
    const std::span<const Element> support = family.support(term);
    const auto at = [&](int position) { return x[support[position]]; };
    order.resize(support.size());
    sort_falling(order, at);
    values.resize(support.size() + 1);
    family.values_along(term, {order}, values);
    sum += values[0];
    for (std::size_t j = 0; j < order.size(); ++j) {
      const double width = at(order[j]) - (j + 1 < order.size() ? at(order[j + 1]) : 0);
      if (width != 0) sum += width * (values[j + 1] - values[0]);
    }
  }
}

}  // namespace

convex::Sum extension_value(const Model& model, std::span<const double> x) {
  convex::Sum sum;
  for (Element v = 0; v < model.elements(); ++v) {
    if (model.modular[v] != 0) sum += model.modular[v] * x[v];
  }
  for (const auto& family : model.families) {
    for (const auto& stencil : family->stencils()) {
      stencil->with_weights([&, above = x.data() + stencil->reach()](auto weights) {
        add_costs(
            weights.size(), [&](std::size_t v) { return weights[v] * std::abs(x[v] - above[v]); },
            sum);
      });
    }
    if (!family->stencils().empty()) continue;
    const FlowForm* const form = family->flow_form();
    if (const auto list = form != nullptr ? form->pair_list() : std::nullopt) {
      const auto cost = [&](std::size_t j) {
        const auto& [ends, weight] = list->pairs[j];
        const double drop = x[ends[0]] - x[ends[1]];
        return !list->directed ? weight * std::abs(drop) : drop > 0 ? weight * drop : 0;
      };
      add_costs(list->pairs.size(), cost, sum);
    } else {
      add_sorted_terms(*family, x, sum);
    }
  }
  return sum;
}

}  // namespace dsfm
