// A two-stage stochastic program. Stock is bought now, within a budget. Demand is known only later,
// and each scenario of it is one term.
#pragma once

#include <algorithm>
#include <dsfm/convex/minimize.hpp>

inline constexpr int products = 3;
inline constexpr int scenarios = 24;

/// One possible future. Its cost is the least that it takes to cover the shortfall of each product,
/// first from a small supplier at the price 3, and then from the market at 8. A real program would
/// solve a linear program here, and take the subgradient from its dual prices.
inline dsfm::convex::Oracle scenario(int number) {
  return [number](dsfm::convex::ConstVectorRef stock, dsfm::convex::VectorRef subgradient) {
    double cost = 0;
    for (int product = 0; product < products; ++product) {
      const double demand = 20 + (7 * number + 11 * product) % 31;
      const double shortfall = std::max(0.0, demand - stock[product]);
      cost += 3 * shortfall + 5 * std::max(0.0, shortfall - 4);
      subgradient[product] = shortfall > 4 ? -8 : shortfall > 0 ? -3 : 0;
    }
    subgradient /= scenarios;
    return cost / scenarios;
  };
}

/// The first stage: each product costs 2, and there is room for 100 in all.
inline dsfm::convex::Problem first_stage() {
  using dsfm::convex::Vector;
  dsfm::convex::Problem problem(
      dsfm::convex::Box{Vector::Zero(products), Vector::Constant(products, 60)});
  problem.add_linear(Vector::Constant(products, 2));
  problem.add_inequality({{{0, 1}, {1, 1}, {2, 1}}, 100});
  return problem;
}
