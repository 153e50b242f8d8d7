#include "labels/binary_energy.hpp"

#include <algorithm>
#include <utility>

#include "dsfm/grid.hpp"
#include "model/table.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

void BinaryEnergy::reset(int elements, std::span<const int> reaches) {
  model_.modular.assign(elements_ = elements, 0.0);
  reaches_.assign(reaches.begin(), reaches.end());
  while (stencils_.size() < reaches.size()) stencils_.push_back(std::make_shared<Stencil>());
  for (std::size_t k = 0; k < reaches.size(); ++k) {
    stencils_[k]->step = reaches[k];
    stencils_[k]->weights.assign(elements - reaches[k], 0.0);
  }
  rounded_ = 0;
  edges_.clear();
  products_.clear();
  tables_.clear();
  cardinalities_.clear();
}

/// By Freedman and Drineas for a negative coefficient, and by Ishikawa for a positive one.
void BinaryEnergy::add_monomial(std::span<const Element> elements, double coefficient) {
  const auto degree = static_cast<int>(elements.size());
  if (degree == 1) return add_weight(elements[0], coefficient);
  const auto add_extra = [&](double weight, double with_each) {
    model_.modular.push_back(weight);
    see_rounded(std::abs(weight));
    for (const Element v : elements) add_product(v, this->elements() - 1, with_each);
  };
  if (degree > 2 && coefficient < 0) return add_extra(-coefficient * (degree - 1), coefficient);
  for (int a = 0; a < degree; ++a) {
    for (int b = 0; b < a; ++b) add_product(elements[a], elements[b], coefficient);
  }
  for (int i = 1; 2 * i < degree; ++i) {
    const int factor = 2 * i + 1 == degree ? 1 : 2;
    add_extra(coefficient * (2 * i * factor - 1), -coefficient * factor);
  }
}

void BinaryEnergy::add_table(std::span<const Element> elements, std::vector<double> values) {
  const double empty = values[0];
  for (double& value : values) value -= empty;
  const double noise = tolerance::label_costs * largest_magnitude(values);
  see_rounded(2 * largest_magnitude(values));
  bool is_submodular = true;
  for_second_differences<double>(
      values, [&](unsigned, int, int, double breach) { is_submodular &= breach <= noise; });
  if (is_submodular && elements.size() > 2)
    return tables_.push_back({{elements.begin(), elements.end()}, std::move(values)});

  // An error in a step of this transform changes each set's value by at most itself.
  for (std::size_t bit = 1; bit < values.size(); bit *= 2) {
    for (std::size_t set = 0; set < values.size(); ++set) {
      if ((set & bit) != 0) see_rounded(std::abs(values[set] -= values[set - bit]));
    }
  }
  std::vector<Element> members;
  for (std::size_t set = 1; set < values.size(); ++set) {
    members.clear();
    for (std::size_t j = 0; j < elements.size(); ++j) {
      if ((set >> j & 1U) != 0) members.push_back(elements[j]);
    }
    members.size() == 1 || std::abs(values[set]) > noise ? add_monomial(members, values[set])
                                                         : neglect(values[set]);
  }
}

void BinaryEnergy::add_cardinality(std::span<const Element> elements, std::vector<double> values) {
  see_rounded(4 * largest_magnitude(values));
  cardinalities_.push_back({{elements.begin(), elements.end()}, std::move(values)});
}

bool BinaryEnergy::is_grid() const {
  return !reaches_.empty() && elements() == elements_ && edges_.empty() && tables_.empty() &&
         cardinalities_.empty();
}

Solution BinaryEnergy::cut_grid(Minimizer side, GridFlow* flow, const Limits& limits) {
  Granularity granularity;
  granularity.see_all(model_.modular);
  for (const auto& stencil : stencils_) {
    stencil->largest = 0;
    stencil->granularity = {};
    stencil->measure(stencil->weights);
    granularity.see(stencil->granularity);
  }
  return CutSolver::solve_stencils(
      model_, {stencils_.begin(), stencils_.end()},
      {.side = side, .granularity = granularity.value(), .grid_flow = flow}, limits);
}

double BinaryEnergy::grid_value(const Membership& set) const {
  convex::Sum sum;
  for (auto next = set.begin(); (next = std::find(next, set.end(), 1)) != set.end(); ++next) {
    const std::ptrdiff_t v = next - set.begin();
    sum += model_.modular[v];
    for (const auto& stencil : stencils_) {
      const int reach = stencil->reach();
      if (v + reach < elements_ && set[v + reach] == 0) sum += stencil->weights[v];
      if (v >= reach && set[v - reach] == 0) sum += stencil->weights[v - reach];
    }
  }
  return sum.value();
}

Problem BinaryEnergy::without_products() const {
  Problem problem(elements());
  problem.add_modular(model_.modular);
  for (std::size_t k = 0; k < reaches_.size(); ++k)
    add_stencil_cut(problem, {elements_}, {reaches_[k]}, stencils_[k]->weights);
  if (!edges_.empty()) problem.add_cut(edges_);
  for (const auto& [support, values] : tables_) problem.add_table(support, values);
  convex::Sum constant;
  for (const auto& [support, values] : cardinalities_) {
    problem.add_cardinality(support, values);
    constant += -values[0];
  }
  problem.add_constant(constant.value());
  return problem;
}

bool BinaryEnergy::pays_a_product(std::span<const Element> set) const {
  return std::ranges::any_of(products_, [&](const Edge& pair) {
    return std::ranges::binary_search(set, pair.from) && std::ranges::binary_search(set, pair.to);
  });
}

Problem BinaryEnergy::doubled() const {
  const int n = elements();
  Problem problem(2 * n);
  std::vector<double> weights(model_.modular.begin(), model_.modular.end());
  convex::Sum constant;
  for (const double weight : model_.modular) constant += -weights.emplace_back(-weight);
  problem.add_modular(weights);
  std::vector<Edge> pairs(edges_.begin(), edges_.end());
  for (const auto& [u, v, weight] : edges_) pairs.push_back({u + n, v + n, weight});
  problem.add_cut(pairs);
  pairs.clear();
  for (const auto& [u, v, cost] : products_)
    pairs.insert(pairs.end(), {{u, v + n, cost}, {v, u + n, cost}});
  problem.add_cut(pairs, Direction::directed);
  for (const auto* const terms : {&tables_, &cardinalities_}) {
    for (Listed term : *terms) {
      constant += -2 * term.values[0];
      for (int copy = 0; copy < 2; ++copy) {
        terms == &tables_ ? problem.add_table(term.elements, term.values)
                          : problem.add_cardinality(term.elements, term.values);
        for (Element& v : term.elements) v += n;
        std::ranges::reverse(term.values);
      }
    }
  }
  problem.add_constant(constant.value());
  return problem;
}

}  // namespace dsfm
