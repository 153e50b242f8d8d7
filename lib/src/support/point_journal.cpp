#include "support/point_journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dsfm::convex {

PointJournal::PointJournal(const std::string& path, std::uint64_t fingerprint,
                           std::vector<std::size_t> dimensions, std::uint64_t method)
    : dimensions_(std::move(dimensions)),
      file_(path, fingerprint, longest_record(), [&](Record& record) { read(record); }),
      sorted_(answers_) {
  std::stable_sort(sorted_.begin(), sorted_.end(), ByQuestion());
  const std::string own_method = fmt::format("{:016x}", method);
  if (own_method == last_method_) return;
  foreign_ = answers_.size();
  file_.append(sealed("method " + own_method));
}

std::size_t PointJournal::longest_record() const {
  constexpr std::size_t longest_word = 32;
  return longest_word * (2 * (dimensions_.empty() ? 0 : std::ranges::max(dimensions_)) + 3);
}

bool PointJournal::ByQuestion::operator()(const Query& a, const Query& b) const {
  return a.term != b.term ? a.term < b.term
                          : std::ranges::lexicographical_compare(a.point, b.point);
}

void PointJournal::read(Record& record) {
  const std::string_view kind = record.word();
  if (kind == "method") {
    last_method_ = record.word();
    foreign_ = answers_.size();
    return;
  }
  if (kind != "point" && kind != "outside")
    throw std::runtime_error("the record is of a kind that a convex problem does not have");
  const std::size_t term = record.term_below(dimensions_.size());
  const auto read_vector = [&]() -> std::span<double> {
    std::vector<double>& entries = vectors_.emplace_back(dimensions_[term]);
    for (double& entry : entries) entry = record.number();
    return entries;
  };
  const auto point = read_vector();
  const double value = record.number();
  answers_.push_back({term, point, read_vector(), value, true, kind == "outside"});
}

void PointJournal::recall(Query& query) const {
  const auto [found, end] = std::equal_range(sorted_.begin(), sorted_.end(), query, ByQuestion());
  if (found == end) return;
  std::ranges::copy(found->subgradient, query.subgradient.begin());
  query.value = found->value;
  query.outside = found->outside;
  query.answered = true;
}

void PointJournal::keep(const Query& query) {
  std::string record = fmt::format("{} {}", query.outside ? "outside" : "point", query.term);
  const auto write = [&](double number) { record += fmt::format(" {}", number); };
  std::ranges::for_each(query.point, write);
  write(query.value);
  std::ranges::for_each(query.subgradient, write);
  file_.append(sealed(record));
}

}  // namespace dsfm::convex
