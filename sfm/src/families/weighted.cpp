#include "families/weighted.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/contraction.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

WeightedConcaves& family_for(Model& model, const Concave& function) {
  if (function.kind == Concave::Kind::min) return model.family<Outlined<WeightedConcaves>>();
  return model.family<WeightedConcaves>();
}

double unscaled(const Concave& function, Division division) {
  switch (function.kind) {
    case Concave::Kind::sqrt:
      return std::sqrt(division.inside);
    case Concave::Kind::log1p:
      return std::log1p(division.inside);
    case Concave::Kind::min:
      return std::min(division.inside, function.cap);
    case Concave::Kind::split_sqrt:
      break;
  }
  return std::sqrt(division.inside * division.outside);
}

}  // namespace

void WeightedConcaves::add(std::span<const Element> pins, std::span<const double> weights,
                           const Term& term) {
  pins_.add(pins);
  weights_.add(weights);
  terms_.push_back(term);
}

double WeightedConcaves::at(std::size_t term, Division division) const {
  const auto& [function, fixed, most] = terms_[term];
  const Division whole{fixed.inside + division.inside, fixed.outside + division.outside};
  return std::min(most, function.scale * unscaled(function, whole));
}

void WeightedConcaves::outline(std::size_t term, std::vector<Breakpoint>& points) const {
  const auto& [function, fixed, most] = terms_[term];
  const double total = std::accumulate(weights_[term].begin(), weights_[term].end(), 0.0);
  const auto add_point = [&](Division division) {
    points.push_back({division, at(term, division)});
  };
  points.clear();
  add_point({0, total});
  const double room = function.cap - fixed.inside;
  if (function.kind == Concave::Kind::min && room > 0 && room < total)
    add_point({room, total - room});
  add_point({total, 0});
}

Division WeightedConcaves::divide(std::size_t term, const Cursor& set) const {
  Division division;
  int position = 0;
  for (const double weight : weights_[term]) {
    (set.contains(position++) ? division.inside : division.outside) += weight;
  }
  return division;
}

double WeightedConcaves::value(std::size_t term, const Cursor& set) const {
  return at(term, divide(term, set));
}

void WeightedConcaves::values_along(std::size_t term, Chain chain, std::span<double> values) const {
  const auto weights = weights_[term];
  const auto added = chain.order.subspan(chain.first);
  // `values` first holds the weight outside each set.
  values[added.size()] = divide(term, Cursor(weights.size(), chain.order)).outside;
  for (std::size_t j = added.size(); j > 0; --j) values[j - 1] = values[j] + weights[added[j - 1]];
  double inside = 0;
  for (const int position : chain.order.first(chain.first)) inside += weights[position];
  for (std::size_t j = 0; j < chain.sets(); ++j) {
    values[j] = at(term, {inside, values[j]});
    if (j < added.size()) inside += weights[added[j]];
  }
}

void WeightedConcaves::add_marginals(Marginals& sums) const {
  std::vector<double> after;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto weights = weights_[term];
    after.assign(weights.size() + 1, 0.0);
    for (std::size_t j = weights.size(); j > 0; --j) after[j - 1] = after[j] + weights[j - 1];
    const double none = at(term, {0, after[0]});
    const double all = at(term, {after[0], 0});
    double before = 0;
    for (std::size_t j = 0; j < weights.size(); before += weights[j++]) {
      const double others = before + after[j + 1];
      sums.largest[pins_[term][j]] += at(term, {weights[j], others}) - none;
      sums.smallest[pins_[term][j]] += all - at(term, {others, weights[j]});
    }
  }
}

void WeightedConcaves::contract(Contraction& contraction) const {
  std::vector<double> free_weights;
  for (std::size_t term = 0; term < size(); ++term) {
    const Contraction::Split& split = contraction.split(pins_[term]);
    if (split.free.empty()) continue;
    Term left = terms_[term];
    free_weights.clear();
    for (std::size_t j = 0; j < pins_[term].size(); ++j) {
      const State state = contraction.state(pins_[term][j]);
      if (state == State::free) {
        free_weights.push_back(weights_[term][j]);
      } else {
        (state == State::in ? left.fixed.inside : left.fixed.outside) += weights_[term][j];
      }
    }
    family_for(*split.model, left.function).add(split.free, free_weights, left);
  }
}

void WeightedConcaves::measure(Granularity& granularity) const {
  for (std::size_t term = 0; term < size(); ++term) {
    const auto& [function, fixed, most] = terms_[term];
    if (function.kind != Concave::Kind::min) return granularity.see_anything();
    Granularity of_scale;
    of_scale.see(function.scale);
    Granularity of_weights;
    of_weights.see(function.cap);
    of_weights.see(fixed.inside);
    for (const double weight : weights_[term]) of_weights.see(weight);
    granularity.see_products(of_scale, of_weights);
  }
}

double WeightedConcaves::least(std::size_t term) const {
  const double total = std::accumulate(weights_[term].begin(), weights_[term].end(), 0.0);
  return std::min(at(term, {0, total}), at(term, {total, 0}));
}

double WeightedConcaves::surplus(const Membership& set) const {
  double sum = 0;
  for (std::size_t term = 0; term < size(); ++term) {
    Division division;
    for (std::size_t j = 0; j < pins_[term].size(); ++j)
      (set[pins_[term][j]] != 0 ? division.inside : division.outside) += weights_[term][j];
    sum += std::max(0.0, at(term, division) - least(term));
  }
  return sum;
}

void WeightedConcaves::add_capped(double ceiling, Model& model) const {
  for (std::size_t term = 0; term < size(); ++term) {
    Term capped = terms_[term];
    Concave& function = capped.function;
    if (function.kind != Concave::Kind::min) {
      capped.most = std::min(capped.most, least(term) + ceiling);
    } else if (function.scale > 0) {
      function.cap = std::min(function.cap,
                              capped.fixed.inside + power_of_two_above(ceiling / function.scale));
    }
    family_for(model, function).add(pins_[term], weights_[term], capped);
  }
}

TermId Problem::add_concave(List<Element> elements, List<double> weights, Concave function) {
  data_->checks.support(elements);
  data_->checks.count("weights", weights.size(), elements.size());
  for (const double weight : weights) data_->checks.weight("a weight", weight);
  data_->checks.weight("the scale", function.scale);
  data_->checks.number("the cap", function.cap);
  family_for(data_->model, function).add(elements, weights, {function});
  return data_->checks.accept();
}

}  // namespace dsfm
