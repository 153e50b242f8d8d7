#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/problem.hpp"
#include "model/model.hpp"

namespace dsfm {

/// Sums of many weights of this size, and the squares that the convex solver takes, stay finite.
inline constexpr double largest_number = 1e120;

/// What a Problem holds, and the checks that its `add_` functions share. The checks throw
/// TermError for the term that is being added.
struct ProblemData {
  explicit ProblemData(int elements) : model(elements) {}

  [[nodiscard]] static const ProblemData& of(const Problem& problem) { return *problem.data_; }
  [[nodiscard]] static ProblemData& of(Problem& problem) { return *problem.data_; }

  [[noreturn]] void fail(const std::string& cause) const { throw TermError(terms, cause); }

  void check_element(Element element) const {
    if (element < 0 || element >= model.elements()) fail_on_element(element);
  }
  void check_number(std::string_view name, double number) const {
    if (!(number >= -largest_number && number <= largest_number)) fail_on_number(name, number);
  }
  void check_weight(std::string_view name, double weight) const {
    if (!(weight >= 0 && weight <= largest_number)) fail_on_number(name, weight);
  }
  void check_count(std::string_view name, std::size_t count, std::size_t expected) const;
  /// In range, and none twice.
  void check_support(std::span<const Element> elements);
  /// The elements, each once, in their order. Valid until the next call.
  [[nodiscard]] std::span<const Element> distinct(std::span<const Element> elements);

  void add_modular(Element element, double weight) {
    double& sum = model.modular[element];
    if (sum != 0 && std::signbit(sum) != std::signbit(weight)) {
      model.magnitudes.resize(model.modular.size(), 0.0);
      model.magnitudes[element] += std::abs(weight);
    }
    sum += weight;
  }

  Model model;
  double constant = 0;
  std::vector<Element> included;
  std::vector<Element> excluded;
  std::size_t terms = 0;

 private:
  [[noreturn]] void fail_on_element(Element element) const;
  [[noreturn]] void fail_on_number(std::string_view name, double number) const;

  Membership seen_;
  std::vector<Element> distinct_;
};

}  // namespace dsfm
