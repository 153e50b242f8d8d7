// The parts of Problem that belong to no family. Each family's `add_` function is in its own file.
#include "dsfm/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "families/pairs.hpp"
#include "model/problem_data.hpp"
#include "support/numbers.hpp"

namespace dsfm {

Problem::Problem(int elements) {
  if (elements < 0) {
    throw std::invalid_argument(fmt::format("a ground set cannot have {} elements", elements));
  }
  data_ = std::make_unique<ProblemData>(elements);
}

Problem::Problem(const Problem& other) : data_(std::make_unique<ProblemData>(*other.data_)) {}
Problem::Problem(Problem&& other) noexcept = default;
Problem::~Problem() = default;

Problem& Problem::operator=(Problem other) noexcept {
  data_ = std::move(other.data_);
  return *this;
}

int Problem::elements() const { return data_->model.elements(); }
std::size_t Problem::terms() const { return data_->checks.next_term(); }

double Problem::value(List<Element> set) const {
  Membership members(elements(), 0);
  for (const Element element : set) members[data_->checks.existing(element)] = 1;
  const auto holds = [&](Element element) { return members[element] != 0; };
  if (!std::ranges::all_of(data_->included, holds) || std::ranges::any_of(data_->excluded, holds)) {
    return infinity;
  }
  return data_->total(data_->model, members).value();
}

void Problem::include(Element element) {
  data_->included.push_back(data_->checks.existing(element));
}
void Problem::exclude(Element element) {
  data_->excluded.push_back(data_->checks.existing(element));
}

void Problem::require(Element element, Element required) {
  if (data_->checks.existing(element) != data_->checks.existing(required)) {
    data_->model.family<Implications>().add(element, required);
  }
}

void Problem::add_constant(double value) {
  if (!(std::abs(value) <= largest_number)) {
    throw std::invalid_argument(
        fmt::format("the constant is {}; it must be a number within ±{}", value, largest_number));
  }
  data_->constant += value;
}

TermId Problem::add_modular(List<Element> elements, List<double> weights) {
  data_->checks.count("weights", weights.size(), elements.size());
  for (const Element element : elements) data_->checks.element(element);
  data_->checks.numbers("a weight", weights);
  for (std::size_t j = 0; j < elements.size(); ++j) data_->add_modular(elements[j], weights[j]);
  return data_->checks.accept();
}

TermId Problem::add_modular(List<double> weights) {
  data_->checks.count("weights", weights.size(), elements());
  data_->checks.numbers("a weight", weights);
  constexpr std::size_t run_length = 512;
  for (std::size_t first = 0; first < weights.size(); first += run_length) {
    const auto run = weights.subspan(first, std::min(run_length, weights.size() - first));
    const auto sums = std::span(data_->model.modular).subspan(first, run.size());
    std::uint64_t bits = 0;
    for (const double sum : sums) bits |= std::bit_cast<std::uint64_t>(sum);
    if (bits == 0) {  // Nothing can cancel.
      for (std::size_t j = 0; j < run.size(); ++j) sums[j] += run[j];
    } else {
      for (std::size_t j = 0; j < run.size(); ++j)
        data_->add_modular(static_cast<Element>(first + j), run[j]);
    }
  }
  return data_->checks.accept();
}

}  // namespace dsfm
