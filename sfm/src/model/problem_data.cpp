#include "model/problem_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dsfm {

TermError::TermError(TermId term, const std::string& cause)
    : std::invalid_argument(fmt::format("term {}: {}", term, cause)),
      term_(term),
      prefix_(fmt::formatted_size("term {}: ", term)) {}

void ProblemData::fail_on_element(Element element) const {
  fail(fmt::format("there is no element {}; the ground set has {}, counted from 0", element,
                   model.elements()));
}

void ProblemData::fail_on_number(std::string_view name, double number) const {
  if (std::abs(number) <= largest_number) {
    throw NotSubmodular(terms,
                        fmt::format("{} is {}; a negative one is not submodular", name, number));
  }
  fail(fmt::format("{} is {}; it must be a number within ±{}", name, number, largest_number));
}

void ProblemData::check_count(std::string_view name, std::size_t count,
                              std::size_t expected) const {
  if (count != expected) fail(fmt::format("expected {} {}, found {}", expected, name, count));
}

void ProblemData::check_support(std::span<const Element> elements) {
  const auto once = distinct(elements);
  if (once.size() == elements.size()) return;
  fail(fmt::format("element {} is listed twice", *std::ranges::mismatch(elements, once).in1));
}

std::span<const Element> ProblemData::distinct(std::span<const Element> elements) {
  for (const Element element : elements) check_element(element);
  seen_.resize(model.modular.size());
  bool repeats = false;
  for (const Element element : elements) repeats |= std::exchange(seen_[element], 1) != 0;
  distinct_.clear();
  for (const Element element : elements) {
    if (std::exchange(seen_[element], 0) != 0 && repeats) distinct_.push_back(element);
  }
  return repeats ? distinct_ : elements;
}

}  // namespace dsfm
