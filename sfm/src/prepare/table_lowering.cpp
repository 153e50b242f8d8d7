#include "prepare/table_lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "dsfm/check.hpp"
#include "families/pairs.hpp"
#include "families/tables.hpp"
#include "model/lists.hpp"
#include "model/table.hpp"
#include "prepare/propagation.hpp"
#include "prepare/table_analysis.hpp"

namespace dsfm {
namespace {

enum class Judgement { submodular, rounded, unsound };

/// The largest entry that went into each sum of tables, by the sum's first term. Rounding is judged
/// against it, since the sum itself may cancel to almost nothing.
using Scales = std::map<TermId, double>;

std::vector<Judgement> judge(const Tables& tables) {
  std::vector<Judgement> verdicts(tables.tables().size(), Judgement::unsound);
  for (std::size_t t = 0; t < verdicts.size(); ++t) {
    if (forbids_some(tables.tables()[t])) continue;
    const Breach breach = worst_breach(tables.tables()[t]);
    if (breach.is_rounding())
      verdicts[t] = breach.amount > 0 ? Judgement::rounded : Judgement::submodular;
  }
  return verdicts;
}

/// A term's free elements, ascending, and where they and the fixed ones stand in its table.
struct Scope {
  std::vector<Element> elements;
  std::vector<int> positions;
  unsigned in_bits = 0;
};

Scope scope_of(std::span<const Element> support, std::span<const State> states) {
  Scope scope{{}, {}, bits_in_state(support, states, State::in)};
  for (int j = 0; j < std::ssize(support); ++j) {
    if (states[support[j]] == State::free) scope.positions.push_back(j);
  }
  std::ranges::sort(scope.positions, {}, [&](int j) { return support[j]; });
  for (const int j : scope.positions) scope.elements.push_back(support[j]);
  return scope;
}

/// Conditions the tables that may not be submodular, and sums each with every other table on its
/// free elements. A rounded table that terms share stays as it is, to be repaired once.
Tables merged(const Tables& tables, std::span<const Judgement> verdicts,
              std::span<const State> states, Scales& scales) {
  struct Sum {
    TermId id;
    std::vector<double> values;
  };
  std::vector<int> users(verdicts.size(), 0);
  for (std::size_t term = 0; term < tables.size(); ++term) ++users[tables.table_of(term)];
  std::map<std::vector<Element>, Sum> sums;
  for (std::size_t term = 0; term < tables.size(); ++term) {
    const int t = tables.table_of(term);
    if (verdicts[t] == Judgement::unsound || (verdicts[t] == Judgement::rounded && users[t] == 1)) {
      sums.try_emplace(scope_of(tables.support(term), states).elements, Sum{tables.id(term), {}});
    }
  }

  Tables result;
  std::vector<int> copies(verdicts.size(), -1);
  for (std::size_t term = 0; term < tables.size(); ++term) {
    const Scope scope = sums.empty() ? Scope() : scope_of(tables.support(term), states);
    if (const auto sum = sums.find(scope.elements); sum != sums.end()) {
      const auto slice = slice_table(tables.values(term), scope.positions, scope.in_bits);
      std::vector<double>& values = sum->second.values;
      double& scale = scales[sum->second.id];
      scale = std::max(scale, largest_magnitude(slice));
      values.resize(slice.size(), 0.0);
      std::ranges::transform(values, slice, values.begin(), std::plus());
    } else {
      int& copy = copies[tables.table_of(term)];
      if (copy < 0) copy = result.add_table(tables.values(term));
      result.add(tables.id(term), tables.support(term), copy);
    }
  }
  for (const auto& [elements, sum] : sums)
    result.add(sum.id, elements, result.add_table(sum.values));
  return result;
}

[[noreturn]] void refuse(const Tables& tables, std::size_t term, const Breach& breach) {
  const auto support = tables.support(term);
  const auto table = tables.values(term);
  if (forbids_some(table)) {
    throw NotSubmodular(tables.id(term),
                        fmt::format("not submodular on the allowed subsets of the elements {{{}}}",
                                    listed(support)));
  }
  const unsigned larger = breach.base | 1U << breach.b;
  Counterexample found{.smaller = {},
                       .larger = {},
                       .added = support[breach.a],
                       .gain_on_smaller = table[breach.base | 1U << breach.a] - table[breach.base],
                       .gain_on_larger = table[larger | 1U << breach.a] - table[larger]};
  for (std::size_t j = 0; j < support.size(); ++j) {
    if ((breach.base >> j & 1U) != 0) found.smaller.push_back(support[j]);
    if ((larger >> j & 1U) != 0) found.larger.push_back(support[j]);
  }
  throw NotSubmodular(tables.id(term), "not submodular: " + to_string(found));
}

/// The term's table with its forbidden entries turned into implications of the model.
std::vector<double> finite_table(const Tables& tables, std::size_t term, Model& model) {
  const auto table = tables.values(term);
  const auto support = tables.support(term);
  if (!forbids_some(table)) return {table.begin(), table.end()};
  auto lattice = as_lattice(table);
  if (!lattice) {
    throw NotSubmodular(tables.id(term),
                        fmt::format("not submodular: on the elements {{{}}}, the union or the "
                                    "intersection of two allowed sets is forbidden",
                                    listed(support)));
  }
  for (const auto& [a, b] : lattice->implications) {
    model.family<Implications>().add(support[a], support[b]);
  }
  return std::move(lattice->table);
}

Repairs add_repaired(const Tables& tables, const Scales& scales, std::size_t elements,
                     Minimizer preferred, Model& model) {
  struct Repaired {
    int table = -1;
    double breach = 0;
    double rise = 0;
  };
  std::vector<Repaired> repaired(tables.tables().size());
  Repairs repairs{0, std::vector(elements, 0.0)};
  model.magnitudes.resize(elements, 0.0);
  for (std::size_t term = 0; term < tables.size(); ++term) {
    const auto sum = scales.find(tables.id(term));
    const double summands = sum != scales.end() ? sum->second : 0;
    Repaired& entry = repaired[tables.table_of(term)];
    if (entry.table < 0) {
      std::vector<double> table = finite_table(tables, term, model);
      Breach breach = worst_breach(table);
      breach.scale = std::max(breach.scale, summands);
      if (!breach.is_rounding()) refuse(tables, term, breach);
      const double rise = repair(table, breach.amount, preferred == Minimizer::smallest ? 1 : -1);
      entry = {model.family<Tables>().add_table(table), breach.amount, rise};
    }
    const auto support = tables.support(term);
    model.family<Tables>().add(tables.id(term), support, entry.table);
    repairs.total += entry.rise;
    for (const Element v : support) {
      repairs.by_element[v] += entry.breach * static_cast<double>(support.size() - 1);
      model.magnitudes[v] += summands;
    }
  }
  return repairs.total > 0 ? repairs : Repairs();
}

}  // namespace

Repairs lower_tables(Model& model, std::vector<State>& states, Minimizer preferred) {
  propagate(model, states);
  if (model.find<Tables>() == nullptr) return {};
  Scales scales;
  // A sum can forbid what none of its tables did, and so fix more elements.
  for (bool first = true; first || propagate(model, states); first = false) {
    const std::vector<Judgement> verdicts = judge(*model.find<Tables>());
    if (std::ranges::count(verdicts, Judgement::submodular) == std::ssize(verdicts)) return {};
    auto next = std::make_shared<Tables>(merged(*model.find<Tables>(), verdicts, states, scales));
    model.remove<Tables>();
    model.families.push_back(std::move(next));
  }
  const Tables tables = std::move(model.family<Tables>());
  model.remove<Tables>();
  return add_repaired(tables, scales, states.size(), preferred, model);
}

}  // namespace dsfm
