// The journal of a convex problem: what each term answered, at which point.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "dsfm/convex/executor.hpp"
#include "support/record_file.hpp"

namespace dsfm::convex {

/// Every function throws JournalError.
class PointJournal {
 public:
  /// `dimensions` are by term. Runs with the same `method` ask the same questions.
  PointJournal(const std::string& path, std::uint64_t fingerprint,
               std::vector<std::size_t> dimensions, std::uint64_t method);

  /// Answers the query, if the file held that answer when it was opened.
  void recall(Query& query) const;
  /// Several threads may call it at once.
  void keep(const Query& query);

  /// The answers from before the journal was last opened by another method, oldest first. This run
  /// will seldom ask for them, but it can learn from them. They stay the same when it is started
  /// again, and so it asks the same questions again.
  [[nodiscard]] std::span<const Query> foreign_answers() const {
    return std::span(answers_).first(foreign_);
  }

 private:
  /// Compares the term, and then the point.
  struct ByQuestion {
    bool operator()(const Query& a, const Query& b) const;
  };

  [[nodiscard]] std::size_t longest_record() const;
  void read(Record& record);

  std::vector<std::size_t> dimensions_;
  std::deque<std::vector<double>> vectors_;
  std::vector<Query> answers_;
  std::size_t foreign_ = 0;
  std::string last_method_;
  RecordFile file_;
  std::vector<Query> sorted_;
};

}  // namespace dsfm::convex
