// A problem with every term written out in numbers that are never rounded. It is for large costs
// that cancel between terms, which no clipping removes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "labels/clipping.hpp"
#include "labels/elimination.hpp"
#include "labels/label_terms.hpp"

namespace dsfm {

class ExactTables {
 public:
  /// Returns nothing if the tables would be too large.
  [[nodiscard]] static std::optional<ExactTables> of(const LabelData& data);

  /// A minimizer. Returns nothing if that takes more than the work, or the deadline comes first.
  [[nodiscard]] std::optional<std::vector<int>> minimizer(double most_work,
                                                          const convex::Deadline& deadline) const;

  /// Moves each term's least value to the constant, forbids the slacks that only a labelling worse
  /// than the known one can have, and gives the result in doubles. The known one must be allowed.
  [[nodiscard]] Restated restate(std::span<const int> known);
  /// Moves costs as a LabelCertificate's messages do. Those of the restated problem fit.
  void move_costs(std::span<const float> messages, double unit);

 private:
  std::vector<int> labels_;
  Unrounded constant_;
  /// One for each variable, and then the terms in the order of LabelTerms.
  std::vector<SmallTable<Unrounded>> tables_;
  std::size_t pairs_ = 0;
};

}  // namespace dsfm
