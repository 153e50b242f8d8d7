#include "run/set_journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

namespace dsfm {
namespace {

/// A set is a hexadecimal number, whose bit j says whether position j is in it.
constexpr std::string_view hex_digits = "0123456789abcdef";
constexpr std::size_t bits_in_digit = 4;

std::size_t digits_for(std::size_t width) {
  return std::max<std::size_t>(1, (width + bits_in_digit - 1) / bits_in_digit);
}

void flip_bit(std::string& digits, std::size_t position) {
  char& digit = digits[digits.size() - 1 - position / bits_in_digit];
  digit = hex_digits[hex_digits.find(digit) ^ (1U << position % bits_in_digit)];
}

SetKey key_of_digits(std::string_view digits, std::size_t width) {
  if (digits.size() != digits_for(width) ||
      digits.find_first_not_of(hex_digits) != std::string_view::npos)
    throw std::runtime_error(
        fmt::format("the set is not {} hexadecimal digits", digits_for(width)));
  SetKey key;
  for (std::size_t position = 0; position < bits_in_digit * digits.size(); ++position) {
    const std::size_t digit = hex_digits.find(digits[digits.size() - 1 - position / bits_in_digit]);
    if ((digit >> position % bits_in_digit & 1U) == 0) continue;
    if (position >= width) throw std::runtime_error("the set is not within the term's support");
    key.flip(static_cast<int>(position));
  }
  return key;
}

}  // namespace

SetJournal::SetJournal(const std::string& path, std::uint64_t fingerprint,
                       std::map<TermId, std::size_t> widths)
    : widths_(std::move(widths)),
      file_(path, fingerprint, longest_record(), [&](convex::Record& record) { read(record); }) {}

std::size_t SetJournal::longest_record() const {
  constexpr std::size_t other_words = 64;
  std::size_t widest = 0;
  for (const auto& entry : widths_) widest = std::max(widest, entry.second);
  return digits_for(widest) + other_words;
}

void SetJournal::read(convex::Record& record) {
  if (record.word() != "set")
    throw std::runtime_error("the record is of a kind that a problem on sets does not have");
  const auto term = widths_.find(record.term_below(std::numeric_limits<TermId>::max()));
  if (term == widths_.end()) throw std::runtime_error("the problem has no such function");
  const SetKey set = key_of_digits(record.word(), term->second);
  values_.try_emplace({term->first, set.words[0], set.words[1]}, record.number());
}

std::optional<double> SetJournal::find(TermId term, const SetKey& set) const {
  const auto found = values_.find({term, set.words[0], set.words[1]});
  return found != values_.end() ? std::optional(found->second) : std::nullopt;
}

void SetJournal::keep(const ChainQuery& query, std::span<const std::size_t> indices) {
  std::string set(digits_for(widths_.at(query.term)), '0');
  std::string lines;
  std::size_t steps = 0;
  for (const std::size_t index : indices) {
    while (steps < query.first + index) flip_bit(set, query.order[steps++]);
    lines += convex::sealed(fmt::format("set {} {} {}", query.term, set, query.values[index]));
  }
  file_.append(lines);
}

}  // namespace dsfm
