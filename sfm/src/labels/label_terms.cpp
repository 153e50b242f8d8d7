#include "labels/label_terms.hpp"

#include <array>

namespace dsfm {

LabelTerms::LabelTerms(const LabelData& given) : data(given), message_starts_{0} {
  for (const PairGroup& group : data.pairs) {
    for (const auto& [from, to, weight] : group.edges) {
      scopes_.add(std::array{from, to});
      pairs_.push_back({&group, weight});
    }
  }
  for (const LabelData::Table& table : data.tables) scopes_.add(table.variables);
  for (const LabelData::Region& region : data.regions) scopes_.add(region.variables);
  for (const int v : scopes_.items())
    message_starts_.push_back(message_starts_.back() + data.labels[v]);
}

double LabelTerms::unweighted_cost(std::size_t term, std::span<const int> own) const {
  if (term < pairs()) return (*pairs_[term].group)(own[0], own[1]);
  if (const auto* const held = region(term)) return held->dissent(own);
  std::size_t index = 0;
  for (std::size_t j = 0; j < own.size(); ++j) index = index * data.labels[scope(term)[j]] + own[j];
  return table(term)->values[index];
}

}  // namespace dsfm
