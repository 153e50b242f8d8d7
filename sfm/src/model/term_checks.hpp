#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsfm/basics.hpp"

namespace dsfm {

/// Sums of many weights of this size, and the squares that the convex solver takes, stay finite.
inline constexpr double largest_number = 1e120;

/// Numbers a problem's terms, and checks the arguments of the next one. A check throws TermError.
class TermChecks {
 public:
  /// `noun` is a literal: what messages call the `count` things that a term may be on.
  TermChecks(int count, std::string_view noun) : count_(count), noun_(noun) {}

  /// The number that the term being added will have.
  [[nodiscard]] TermId next_term() const { return terms_; }
  /// Counts so many terms, and returns the first one's number.
  TermId accept(std::size_t terms = 1) { return std::exchange(terms_, terms_ + terms); }

  [[noreturn]] void fail(const std::string& cause) const { throw TermError(terms_, cause); }

  void element(Element element) const {
    if (!exists(element)) fail(missing(element));
  }
  void number(std::string_view name, double number) const {
    if (!(number >= -largest_number && number <= largest_number)) fail_on_number(name, number);
  }
  void weight(std::string_view name, double weight) const {
    if (!(weight >= 0 && weight <= largest_number)) fail_on_number(name, weight);
  }
  void numbers(std::string_view name, std::span<const double> numbers) const;
  /// Numbers, or +∞.
  void costs(std::string_view name, std::span<const double> costs) const;
  void count(std::string_view name, std::size_t count, std::size_t expected) const;
  /// In range, and none twice.
  void support(std::span<const Element> elements);
  /// The elements, each once, in their order. Valid until the next call.
  [[nodiscard]] std::span<const Element> distinct(std::span<const Element> elements);

  /// For an element that is not part of a term: throws std::invalid_argument unless it exists.
  Element existing(Element element) const {  // NOLINT(modernize-use-nodiscard): it also checks.
    if (!exists(element)) throw std::invalid_argument(missing(element));
    return element;
  }

 private:
  [[nodiscard]] bool exists(Element element) const { return element >= 0 && element < count_; }
  [[nodiscard]] std::string missing(Element element) const;
  [[noreturn]] void fail_on_number(std::string_view name, double number) const;
  void start_list();

  int count_;
  std::string_view noun_;
  TermId terms_ = 0;
  /// The last list that each element was seen in.
  std::vector<std::uint32_t> seen_in_;
  std::uint32_t list_ = 0;
  std::vector<Element> distinct_;
};

}  // namespace dsfm
