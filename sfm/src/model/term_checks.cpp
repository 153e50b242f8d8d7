#include "model/term_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/numbers.hpp"

namespace dsfm {

std::string TermChecks::missing(Element element) const {
  return fmt::format("there is no {} {}; the problem has {}, counted from 0", noun_, element,
                     count_);
}

void TermChecks::costs(std::string_view name, std::span<const double> costs) const {
  for (const double cost : costs) {
    if (cost != infinity) number(name, cost);
  }
}

void TermChecks::fail_on_number(std::string_view name, double number) const {
  if (std::abs(number) <= largest_number) {
    throw NotSubmodular(terms_,
                        fmt::format("{} is {}; a negative one is not submodular", name, number));
  }
  fail(fmt::format("{} is {}; it must be a number within ±{}", name, number, largest_number));
}

void TermChecks::count(std::string_view name, std::size_t count, std::size_t expected) const {
  if (count != expected) fail(fmt::format("expected {} {}, found {}", expected, name, count));
}

void TermChecks::support(std::span<const Element> elements) {
  const auto once = distinct(elements);
  if (once.size() == elements.size()) return;
  fail(fmt::format("{} {} is listed twice", noun_, *std::ranges::mismatch(elements, once).in1));
}

std::span<const Element> TermChecks::distinct(std::span<const Element> elements) {
  for (const Element listed : elements) element(listed);
  seen_.resize(count_);
  bool repeats = false;
  for (const Element element : elements) repeats |= std::exchange(seen_[element], 1) != 0;
  distinct_.clear();
  for (const Element element : elements) {
    if (std::exchange(seen_[element], 0) != 0 && repeats) distinct_.push_back(element);
  }
  return repeats ? distinct_ : elements;
}

}  // namespace dsfm
