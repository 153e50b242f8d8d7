#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

/// No set is below the empty one by more than the negative marginals.
double surplus_by_marginals(const Family& family, const Membership& set) {
  Marginals sums{BigVector<double>(set.size(), 0.0), BigVector<double>(set.size(), 0.0)};
  family.add_marginals(sums);
  double sum = family.total(set).minus(family.total(Membership(set.size(), 0)));
  for (const double smallest : sums.smallest) sum -= std::min(smallest, 0.0);
  return std::max(sum, 0.0);
}

}  // namespace

std::size_t Model::terms() const {
  std::size_t count = 0;
  for (const auto& held : families) count += held->size();
  return count;
}

convex::Sum Model::modular_value(const Membership& set) const {
  // Many compensated sums side by side, so that the loop vectorizes.
  constexpr std::size_t lanes = 32;
  const std::size_t whole = modular.size() / lanes * lanes;
  convex::Sum sum;
  if (whole > 0) {
    std::array<double, lanes> high{};
    std::array<double, lanes> low{};
    platform::with_wide_vectors([&] {
      for (std::size_t first = 0; first < whole; first += lanes) {
        const std::uint8_t* const in = &set[first];
        const double* const weights = &modular[first];
        DSFM_VECTORIZE()
        for (std::size_t j = 0; j < lanes; ++j)
          convex::Sum::add(high[j], low[j], in[j] * weights[j]);
      }
    });
    for (const double part : high) sum += part;
    for (const double part : low) sum += part;
  }
  for (std::size_t v = whole; v < modular.size(); ++v) sum += set[v] * modular[v];
  for (std::size_t v = 0; v < residues.size(); ++v) sum += set[v] * residues[v];
  return sum;
}

convex::Sum Model::total(const Membership& set) const {
  convex::Sum sum = modular_value(set);
  for (const auto& held : families) sum += held->total(set);
  return sum;
}

void Model::absorb_residues() {
  for (std::size_t v = 0; v < residues.size(); ++v) modular[v] += residues[v];
  residues = {};
}

Granularity Model::granularity() const {
  Granularity result;
  result.see_all(modular);
  result.see_all(residues);
  for (const auto& held : families) held->measure(result);
  return result;
}

Marginals Model::marginals() const {
  Marginals sums{modular, modular};
  for (const auto& held : families) held->add_marginals(sums);
  return sums;
}

void Model::measure_magnitudes() {
  magnitudes.resize(modular.size(), 0.0);
  for (std::size_t v = 0; v < modular.size(); ++v) magnitudes[v] += std::abs(modular[v]);
  for (const auto& held : families) held->add_magnitudes(magnitudes);
}

double Model::surplus(const Membership& set) const {
  double sum = 0;
  for (Element v = 0; v < elements(); ++v)
    sum += std::max(0.0, set[v] != 0 ? modular[v] : -modular[v]);
  for (const auto& held : families) {
    const FlowForm* const form = held->flow_form();
    sum += form != nullptr ? form->surplus(set) : surplus_by_marginals(*held, set);
  }
  return sum;
}

Model Model::capped(double ceiling) const {
  Model result = *this;
  result.families.clear();
  for (const auto& held : families) {
    if (const FlowForm* const form = held->flow_form()) {
      form->add_capped(ceiling, result);
    } else {
      result.families.push_back(held);
    }
  }
  return result;
}

bool Model::has(FlowKind kind) const {
  return std::ranges::any_of(families, [&](const auto& held) { return flow_kind(*held) == kind; });
}

bool Model::has_black_boxes() const {
  return std::ranges::any_of(families, [](const auto& held) { return held->is_black_box(); });
}

}  // namespace dsfm
