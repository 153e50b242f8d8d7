#include "model/term_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "platform/vectors.hpp"
#include "support/numbers.hpp"

namespace dsfm {

std::string TermChecks::missing(Element element) const {
  return fmt::format("there is no {} {}; the problem has {}, counted from 0", noun_, element,
                     count_);
}

void TermChecks::numbers(std::string_view name, std::span<const double> numbers) const {
  std::int64_t faults = 0;
  platform::with_wide_vectors([&] {
    std::int64_t count = 0;
    for (const double entry : numbers) count += std::abs(entry) <= largest_number ? 0 : 1;
    faults = count;
  });
  for (std::size_t i = 0; i < numbers.size() && faults > 0; ++i) number(name, numbers[i]);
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

void TermChecks::start_list() {
  if (list_ == 0 || list_ == UINT32_MAX) {
    seen_in_.assign(count_, 0);
    list_ = 0;
  }
  ++list_;
}

std::span<const Element> TermChecks::distinct(std::span<const Element> elements) {
  const auto is_repeat = [&](Element listed) {
    return std::exchange(seen_in_[listed], list_) == list_;
  };
  start_list();
  bool repeats = false;
  for (const Element listed : elements) {
    element(listed);
    repeats |= is_repeat(listed);
  }
  if (!repeats) return elements;
  start_list();
  distinct_.clear();
  for (const Element listed : elements) {
    if (!is_repeat(listed)) distinct_.push_back(listed);
  }
  return distinct_;
}

}  // namespace dsfm
