// A problem after messages have moved costs between its terms, in doubles and with its own numbers.
// Any messages at all give a true bound, so how they were found does not matter.
#pragma once

#include <span>
#include <vector>

#include "labels/label_terms.hpp"
#include "labels/term_ranges.hpp"

namespace dsfm {

class Dual {
 public:
  /// The messages are a LabelCertificate's, or empty for none. They must outlive this object.
  Dual(const LabelTerms& given, std::span<const float> messages, double unit);

  /// It is +∞ if some term forbids all that is allowed.
  [[nodiscard]] RoughBound bound() const { return bound_; }

  /// How far a variable's label, or a term's labels, lie above their least value. A labelling's
  /// energy is the bound plus all of these.
  void variable_slacks(int v, std::vector<double>& slacks) const;
  [[nodiscard]] double term_slack(std::size_t term, std::span<const int> own) const;

  const LabelTerms& terms;

 private:
  [[nodiscard]] double message(std::size_t term, std::size_t position, int label) const {
    return messages_.empty() ? 0 : unit_ * messages_[terms.message_start(term, position) + label];
  }
  /// With their messages. Returns the size of those.
  double read_costs(int v, std::vector<double>& costs) const;
  void find_pair_minima();
  [[nodiscard]] double least_by_trying(std::size_t term) const;
  [[nodiscard]] double least_of_region(std::size_t term) const;

  std::span<const float> messages_;
  double unit_;
  /// Where each variable's messages begin.
  Rows<std::size_t> starts_;
  std::vector<double> least_of_term_;
  RoughBound bound_;
};

}  // namespace dsfm
