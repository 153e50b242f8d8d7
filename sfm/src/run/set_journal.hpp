// The journal of a problem on sets: the value that each function gave each set. The answers are
// found by their sets, so a run can use them whatever questions it asks, and in whatever order.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>

#include "dsfm/executor.hpp"
#include "model/cursor.hpp"
#include "support/record_file.hpp"

namespace dsfm {

/// Every function throws JournalError. Several threads may call them at once.
class SetJournal {
 public:
  /// `widths` has the size of each function's support.
  SetJournal(const std::string& path, std::uint64_t fingerprint,
             std::map<TermId, std::size_t> widths);

  /// If the file held it when it was opened.
  [[nodiscard]] std::optional<double> find(TermId term, const SetKey& set) const;
  /// Writes the query's values that have these indices, which ascend.
  void keep(const ChainQuery& query, std::span<const std::size_t> indices);

 private:
  [[nodiscard]] std::size_t longest_record() const;
  void read(convex::Record& record);

  std::map<TermId, std::size_t> widths_;
  std::map<std::tuple<TermId, std::uint64_t, std::uint64_t>, double> values_;
  convex::RecordFile file_;
};

}  // namespace dsfm
