#include "certificate/certify.hpp"

#include <algorithm>

#include "certificate/flow_vectors.hpp"
#include "certificate/formulas.hpp"

namespace dsfm {
namespace {

class Certifier {
 public:
  Certifier(const Problem& problem, const Instance& instance, const Result& result, const Run& run)
      : statement_(problem),
        instance_(instance),
        run_(run),
        stopped_early_(result.status != Status::optimal),
        weights_(std::move(statement_.weights)),
        bound_(statement_.constant),
        certificate_(blank_certificate(statement_, result.set)) {
    certificate_.value = result.value;
  }

  Certificate run() && {
    list_orderings();
    combine_orderings();
    // If the run reached the optimum, the flow ignores the run's limits, so that the proof is
    // complete.
    const Limits unlimited({.threads = run_.options.threads});
    find_flow_vectors(statement_, weights_, stopped_early_ ? run_.limits : unlimited, certificate_);
    const double* entry = certificate_.entries.data();
    for (const Statement::Link& link : statement_.links) {
      for (const Element v : link.ends) weights_[v] += *entry++;
    }
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) {
      const TermView& term = statement_.terms[t];
      if (is_by_orderings(term)) continue;
      add_to_weights(t);
      bound_ +=
          least_slack(term, statement_.residues_of(term), vector_of(statement_, t, certificate_));
    }
    bound_ += statement_.least_sum(weights_);
    certificate_.lower_bound = std::min(bound_.value(), certificate_.value);
    return std::move(certificate_);
  }

 private:
  /// Extends an ordering of the undecided positions, `partial`, to the whole support. The elements
  /// that presolve fixed in go before it, in the order in which they were fixed. Those that it
  /// fixed out go after it, in the reverse of that order.
  [[nodiscard]] std::vector<int> completed(const TermView& term,
                                           std::span<const int> partial) const {
    std::vector<int> places(term.elements.size(), 0);
    for (int place = 0; place < std::ssize(partial); ++place) places[partial[place]] = place;
    std::vector<int> order = all_positions(places.size());
    std::ranges::stable_sort(order, {}, [&](int j) {
      const int stage = run_.notes->stages[term.elements[j]];
      return std::pair(stage > 0 ? 0 : stage == 0 ? 1 : 2, stage == 0 ? places[j] : stage);
    });
    return order;
  }

  void add_to_weights(std::size_t t) {
    const auto vector = vector_of(statement_, t, certificate_);
    for (std::size_t j = 0; j < vector.size(); ++j)
      weights_[statement_.terms[t].elements[j]] += vector[j];
  }

  void list_orderings() {
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) {
      const TermView& term = statement_.terms[t];
      if (!is_by_orderings(term)) continue;
      const auto found = run_.notes->combinations.find(term.id.value());
      for (Certificate::Ordering ordering : found != run_.notes->combinations.end()
                                                ? found->second
                                                : std::vector<Certificate::Ordering>{{0, 1, {}}}) {
        ordering.vector = statement_.links.size() + t;
        ordering.positions = completed(term, ordering.positions);
        certificate_.orderings.push_back(std::move(ordering));
      }
    }
  }

  /// Each batch has one ordering of every term that has any left.
  void combine_orderings() {
    std::vector<std::vector<const Certificate::Ordering*>> batches;
    for (std::size_t i = 0, rank = 0; i < certificate_.orderings.size(); ++i, ++rank) {
      if (i > 0 && certificate_.orderings[i].vector != certificate_.orderings[i - 1].vector)
        rank = 0;
      batches.resize(std::max(batches.size(), rank + 1));
      batches[rank].push_back(&certificate_.orderings[i]);
    }
    std::map<std::size_t, MeanOfOrderings> means;
    for (const auto& orderings : batches) {
      std::vector<std::vector<double>> values;
      std::vector<ChainRequest> batch;
      for (const Certificate::Ordering* const ordering : orderings) {
        const TermView& term = statement_.terms[ordering->vector - statement_.links.size()];
        batch.push_back({term.id.value(),
                         {ordering->positions},
                         values.emplace_back(term.elements.size() + 1, unknown_value)});
      }
      instance_.values_along(batch);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const auto& [vector, weight, positions] = *orderings[i];
        means.try_emplace(vector - statement_.links.size(), positions.size())
            .first->second.add(weight, positions, values[i]);
      }
    }
    for (const auto& [t, mean] : means) {
      const auto vector = vector_of(statement_, t, certificate_);
      for (std::size_t j = 0; j < vector.size(); ++j) vector[j] = mean.entry(j);
      add_to_weights(t);
      bound_ += mean.least_slack(statement_.terms[t], vector);
    }
  }

  Statement statement_;
  const Instance& instance_;
  const Run& run_;
  bool stopped_early_;
  /// The modular weights, plus the vectors found so far.
  std::vector<convex::Sum> weights_;
  convex::Sum bound_;
  Certificate certificate_;
};

}  // namespace

Certificate certify(const Problem& problem, const Instance& instance, const Result& result,
                    const Run& run) {
  return Certifier(problem, instance, result, run).run();
}

}  // namespace dsfm
