// The terms on two variables or more, in one numbering: pairs, then tables, then regions.
#pragma once

#include <span>
#include <vector>

#include "labels/label_data.hpp"

namespace dsfm {

class LabelTerms {
 public:
  explicit LabelTerms(const LabelData& given);

  [[nodiscard]] std::size_t size() const { return scopes_.size(); }
  [[nodiscard]] std::size_t pairs() const { return pairs_.size(); }
  [[nodiscard]] std::span<const int> scope(std::size_t term) const { return scopes_[term]; }
  /// `own` has a label for each variable of the scope.
  [[nodiscard]] double unweighted_cost(std::size_t term, std::span<const int> own) const;
  [[nodiscard]] double weight(std::size_t term) const {
    return term < pairs() ? pairs_[term].weight : table(term) != nullptr ? 1 : region(term)->weight;
  }

  struct Pair {
    const PairGroup* group;
    double weight;
  };
  [[nodiscard]] const Pair& pair(std::size_t term) const { return pairs_[term]; }
  /// Each is null if the term is of another kind.
  [[nodiscard]] const LabelData::Table* table(std::size_t term) const {
    return term >= pairs() && term - pairs() < data.tables.size() ? &data.tables[term - pairs()]
                                                                  : nullptr;
  }
  [[nodiscard]] const LabelData::Region* region(std::size_t term) const {
    return term >= pairs() + data.tables.size() ? &data.regions[term - pairs() - data.tables.size()]
                                                : nullptr;
  }

  /// In a LabelCertificate's messages: where those of a term's variable begin, and how many there
  /// are in all.
  [[nodiscard]] std::size_t message_start(std::size_t term, std::size_t position) const {
    return message_starts_[scope(term).data() - scopes_.items().data() + position];
  }
  [[nodiscard]] std::size_t message_entries() const { return message_starts_.back(); }

  const LabelData& data;

 private:
  Rows<int> scopes_;
  BigVector<Pair> pairs_;
  BigVector<std::size_t> message_starts_;
};

/// Steps through every labelling of some variables, the last fastest. Returns false, with all
/// labels 0 again, after the last. `size(j)` is the number of labels at position j.
template <class Size>
bool next_labelling(std::span<int> labels, const Size& size) {
  for (std::size_t j = labels.size(); j-- > 0; labels[j] = 0) {
    if (++labels[j] < size(j)) return true;
  }
  return false;
}

}  // namespace dsfm
