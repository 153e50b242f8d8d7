#include "lovasz/incumbent.hpp"

#include <algorithm>
#include <iterator>
#include <limits>

#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

Incumbent::Incumbent(const Model& model, const Components& components, TermOracles& oracles,
                     const Run& run)
    : model_(model),
      oracles_(oracles),
      run_(run),
      elements_(Rows<Element>::grouped(components.count(),
                                       [&](const auto& emit) {
                                         for (Element v = 0; v < model.elements(); ++v)
                                           emit(components.of[v], v);
                                       })),
      terms_(Rows<std::size_t>::grouped(components.count(),
                                        [&](const auto& emit) {
                                          for (std::size_t t = 0; t < oracles.size(); ++t)
                                            emit(components.of[oracles.support(t)[0]], t);
                                        })),
      set_(model.elements(), 0),
      term_values_(oracles.size(), 0.0),
      candidate_(set_),
      candidate_values_(term_values_) {}

double Incumbent::value() const {
  convex::Sum sum;
  for (Element v = 0; v < model_.elements(); ++v) sum += set_[v] * model_.modular[v];
  for (const double value : term_values_) sum += value;
  return sum.value();
}

void Incumbent::estimate_rises() {
  rises_ = model_.modular;
  biases_ = model_.magnitudes;
  for (std::size_t term = 0; term < oracles_.size(); ++term) {
    const auto support = oracles_.support(term);
    const auto order = oracles_.order(term);
    const auto levels = oracles_.levels(term);
    for (std::size_t j = 0; j < order.size(); ++j) {
      rises_[support[order[j]]] += levels[j + 1] - levels[j];
      biases_[support[order[j]]] += oracles_.largest_value(term);
    }
  }
  for (double& bias : biases_) {
    bias = run_.precision.tie_sign() *
           std::max(tolerance::tie * bias, std::numeric_limits<double>::min());
  }
}

void Incumbent::propose(std::size_t component, const convex::Vector& centre) {
  const auto order = elements_[component];
  std::ranges::sort(
      order, [&](Element u, Element v) { return oracles_.precedes(u, centre[u], v, centre[v]); });
  // The sums restart at each new best prefix, so that the tiny bias that breaks ties is not lost to
  // rounding beside a large value.
  std::size_t best_size = 0;
  Change since_best;
  for (std::size_t j = 0; j < order.size(); ++j) {
    since_best.value += rises_[order[j]];
    since_best.bias += biases_[order[j]];
    if (since_best.is_gain()) {
      best_size = j + 1;
      since_best = {};
    }
  }
  for (std::size_t j = 0; j < order.size(); ++j) candidate_[order[j]] = j < best_size ? 1 : 0;
}

std::vector<TermOracles::Level> Incumbent::changed_levels(std::size_t component) const {
  std::vector<TermOracles::Level> levels;
  for (const std::size_t term : terms_[component]) {
    std::size_t size = 0;
    bool differs = false;
    for (const Element v : oracles_.support(term)) {
      size += candidate_[v];
      differs |= candidate_[v] != set_[v];
    }
    if (differs) levels.emplace_back(term, size);
  }
  return levels;
}

Incumbent::Change Incumbent::change(std::size_t component) {
  convex::Sum value;
  double bias = 0;
  double rounding = 0;
  for (const Element v : elements_[component]) {
    const int step = candidate_[v] - set_[v];
    value += step * model_.modular[v];
    bias += step * biases_[v];
    rounding += std::abs(step) * model_.rounding(v);
  }
  for (const std::size_t term : terms_[component]) candidate_values_[term] = term_values_[term];
  for (const auto& [term, size] : changed_levels(component)) {
    candidate_values_[term] = oracles_.levels(term)[size];
    value += candidate_values_[term] - term_values_[term];
  }
  return {value.value(), bias, rounding + 4 * epsilon * std::abs(value.value())};
}

void Incumbent::accept(std::size_t component) {
  for (const Element v : elements_[component]) set_[v] = candidate_[v];
  for (const std::size_t term : terms_[component]) term_values_[term] = candidate_values_[term];
}

std::vector<std::optional<Incumbent::Change>> Incumbent::consider(const convex::Vector& centre,
                                                                  const Membership& open) {
  estimate_rises();
  std::vector<std::optional<Change>> changes(open.size());
  std::vector<std::size_t> promising;
  std::vector<TermOracles::Level> levels;
  for (std::size_t component = 0; component < open.size(); ++component) {
    if (open[component] == 0) continue;
    propose(component, centre);
    if (!change(component).is_gain()) continue;
    promising.push_back(component);
    std::ranges::copy(changed_levels(component), std::back_inserter(levels));
  }
  oracles_.evaluate_levels(levels);
  for (const std::size_t component : promising) {
    const Change exact = change(component);
    if (!exact.is_gain()) continue;
    accept(component);
    changes[component] = exact;
  }
  return changes;
}

}  // namespace dsfm
