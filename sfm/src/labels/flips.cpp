#include "labels/flips.hpp"

#include <array>

#include "model/table.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// Two variables that must be flipped alike, or unlike.
struct FlipRule {
  int from;
  int to;
  bool unlike;
};

/// The last variable changes fastest.
void add_flip_rules(const LabelData& data, std::span<const int> scope,
                    std::span<const double> table, double forbidden, std::vector<FlipRule>& rules) {
  std::vector<int> binary(scope.rbegin(), scope.rend());
  std::erase_if(binary, [&](int v) { return data.labels[v] == 1; });
  std::vector<double> values(table.begin(), table.end());
  for (double& value : values) value = finite_or(value, forbidden);
  const double noise = tolerance::label_costs * largest_magnitude(values);
  // For each two positions, a bit for each sign that has been seen.
  std::vector<unsigned> seen(binary.size() * binary.size(), 0);
  for_second_differences<double>(values, [&](unsigned, int a, int b, double difference) {
    const unsigned sign = difference > noise ? 1 : difference < -noise ? 2 : 0;
    unsigned& signs = seen[a * binary.size() + b];
    if ((sign & ~signs) != 0 && data.allows(binary[a], 0) == data.allows(binary[a], 1) &&
        data.allows(binary[b], 0) == data.allows(binary[b], 1))
      rules.push_back({binary[a], binary[b], sign == 1});
    signs |= sign;
  });
}

std::vector<FlipRule> flip_rules(const LabelData& data, double forbidden) {
  std::vector<FlipRule> rules;
  for (const PairGroup& group : data.pairs) {
    for (const Edge& edge : group.edges) {
      if (group.table.empty()) {
        rules.push_back({edge.from, edge.to, false});
      } else {
        add_flip_rules(data, std::array{edge.from, edge.to}, group.table, forbidden, rules);
      }
    }
  }
  for (const auto& [scope, values] : data.tables)
    add_flip_rules(data, scope, values, forbidden, rules);
  for (const LabelData::Region& region : data.regions) {
    for (const int v : region.variables) rules.push_back({region.variables[0], v, false});
  }
  return rules;
}

}  // namespace

std::vector<int> flips_for_submodularity(const LabelData& data, double forbidden) {
  const std::vector<FlipRule> rules = flip_rules(data, forbidden);
  std::vector<int> none(data.variables(), 0);
  if (std::ranges::none_of(rules, &FlipRule::unlike)) return none;
  const auto rules_at = Rows<const FlipRule*>::grouped(data.variables(), [&](const auto& emit) {
    for (const FlipRule& rule : rules) {
      emit(rule.from, &rule);
      emit(rule.to, &rule);
    }
  });
  constexpr int unset = -1;
  std::vector<int> flips(data.variables(), unset);
  for (int start = 0; start < data.variables(); ++start) {
    if (flips[start] != unset) continue;
    flips[start] = 0;
    for (std::vector waiting{start}; !waiting.empty();) {
      const int v = waiting.back();
      waiting.pop_back();
      for (const FlipRule* const rule : rules_at[v]) {
        const int other = rule->from + rule->to - v;
        const int wanted = rule->unlike ? 1 - flips[v] : flips[v];
        if (flips[other] == 1 - wanted) return none;
        if (std::exchange(flips[other], wanted) == unset) waiting.push_back(other);
      }
    }
  }
  return flips;
}

}  // namespace dsfm
