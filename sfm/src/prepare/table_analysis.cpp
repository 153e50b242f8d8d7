#include "prepare/table_analysis.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/table.hpp"
#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

Breach worst_breach(std::span<const double> table) {
  Breach worst{.scale = largest_magnitude(table)};
  for_second_differences(table, [&](unsigned base, int a, int b, double amount) {
    const double both = table[base | 1U << a | 1U << b];
    if (amount > worst.amount &&
        amount > tolerance::short_sum * (std::abs(both) + std::abs(table[base]))) {
      worst = {amount, worst.scale, base, a, b};
    }
  });
  return worst;
}

double repair(std::span<double> table, double breach, int lean) {
  // The cut function of a clique lowers every second difference by the same amount.
  const int arity = std::countr_zero(table.size());
  double most = 0;
  for (unsigned set = 0; set < table.size(); ++set) {
    const int inside = std::popcount(set);
    const int outside = arity - inside;
    const int tilt = (arity - 1) * (lean > 0 ? inside : lean < 0 ? outside : 0);
    const double rise = breach * (inside * outside + tilt) / 2;
    table[set] += rise;
    most = std::max(most, rise);
  }
  return most;
}

std::optional<Lattice> as_lattice(std::span<const double> table) {
  const int arity = std::countr_zero(table.size());
  std::vector<unsigned> required(arity, static_cast<unsigned>(table.size() - 1));
  double lowest = infinity;
  double highest = -lowest;
  for (unsigned set = 0; set < table.size(); ++set) {
    if (std::isinf(table[set])) continue;
    lowest = std::min(lowest, table[set]);
    highest = std::max(highest, table[set]);
    for (int j = 0; j < arity; ++j) {
      if ((set >> j & 1U) != 0) required[j] &= set;
    }
  }

  // F + range·|S| never falls along the lattice, so its value at a set's closure is submodular on
  // all sets; taking the modular part away again gives the extension.
  Lattice lattice;
  std::vector<unsigned> closures(table.size(), 0);
  for (unsigned set = 0; set < table.size(); ++set) {
    if (set != 0) closures[set] = closures[set & (set - 1)] | required[std::countr_zero(set)];
    if (std::isinf(table[closures[set]])) return std::nullopt;
    lattice.table.push_back(table[closures[set]] +
                            (highest - lowest) * std::popcount(closures[set] & ~set));
  }
  for (int a = 0; a < arity; ++a) {
    for (int b = 0; b < arity; ++b) {
      if (a != b && (required[a] >> b & 1U) != 0) lattice.implications.emplace_back(a, b);
    }
  }
  return lattice;
}

}  // namespace dsfm
