#include "lovasz/term_groups.hpp"

#include <algorithm>
#include <cmath>

#include "families/pairs.hpp"
#include "model/black_box.hpp"

namespace dsfm {

TermGroups::TermGroups(const Model& model, Run& run) : run_(run) {
  const auto new_group = [&] {
    groups_.push_back(
        {terms_.size(), Membership(model.elements(), 0), std::vector(model.elements(), 0.0)});
    return size() - 1;
  };
  int rest = -1;
  for (const auto& family : model.families) {
    for (std::size_t index = 0; index < family->size(); ++index) {
      const bool alone = stands_alone(*family, index);
      if (!alone && rest < 0) rest = new_group();
      const int group = alone ? new_group() : rest;
      for (const Element v : family->support(index)) groups_[group].touches[v] = 1;
      terms_.push_back({family.get(), index, group});
    }
  }
  pins_ = decltype(pins_)::grouped(model.elements(), [&](const auto& emit) {
    for (std::size_t t = 0; t < terms_.size(); ++t) {
      int position = 0;
      for (const Element v : terms_[t].family->support(terms_[t].index))
        emit(v, std::pair(t, position++));
    }
  });
  for (const double weight : model.modular) granularity_.see(weight);
}

std::optional<Status> TermGroups::ask(std::span<const Element> order, std::size_t first) {
  for (Term& term : terms_) {
    term.order.clear();
    term.first = 0;
  }
  for (std::size_t place = 0; place < order.size(); ++place) {
    for (const auto& [t, position] : pins_[order[place]]) {
      terms_[t].order.push_back(position);
      terms_[t].first += place < first ? 1 : 0;
    }
  }
  std::int64_t evaluations = 0;
  std::int64_t counted_elsewhere = 0;
  for (Term& term : terms_) {
    term.values.resize(term.order.size() > term.first ? term.order.size() - term.first + 1 : 0);
    evaluations += std::ssize(term.values);
    counted_elsewhere += term.family->is_black_box() ? std::ssize(term.values) : 0;
  }
  // One evaluation of each term is kept in reserve, to compute the best set's value at the end.
  if (!run_.affords(evaluations + std::ssize(terms_))) return Status::evaluation_limit;
  run_.statistics.evaluations += evaluations - counted_elsewhere;

  const BlackBox* boxes = nullptr;
  std::vector<ChainRequest> batch;
  for (Term& term : terms_) {
    if (term.values.empty() || !term.family->is_black_box()) continue;
    boxes = term.family->black_box();
    std::ranges::fill(term.values, unknown_value);
    batch.push_back({term.index, {term.order, term.first}, term.values});
  }
  if (boxes != nullptr && !boxes->ask(batch, BlackBox::Patience::until_deadline))
    return run_.limits.deadline.reason().value_or(Status::interrupted);
  run_.limits.workers.for_each(
      terms_.size(), convex::Workers::grain_for(terms_.size()), [&](std::size_t t) {
        Term& term = terms_[t];
        if (!term.values.empty() && !term.family->is_black_box())
          term.family->values_along(term.index, {term.order, term.first}, term.values);
        term.largest_value = std::max(term.largest_value, largest_magnitude(term.values));
      });

  for (Group& group : groups_) {
    for (const Element v : order.subspan(first)) group.marginals[v] = 0;
  }
  for (const Term& term : terms_) add_marginals(term);
  return std::nullopt;
}

void TermGroups::add_marginals(const Term& term) {
  const auto support = term.family->support(term.index);
  double largest = 0;
  for (std::size_t j = 1; j < term.values.size(); ++j) {
    const double marginal = term.values[j] - term.values[j - 1];
    groups_[term.group].marginals[support[term.order[term.first + j - 1]]] += marginal;
    granularity_.see(marginal);
    largest = std::max(largest, std::abs(marginal));
  }
  if (Model::is<SoftImplications>(*term.family)) return;
  largest_marginal_ = std::max(largest_marginal_, largest);
  largest_value_ = std::max(largest_value_, term.largest_value);
}

double TermGroups::excusable_excess(int group) const {
  const Term& term = terms_[groups_[group].first_term];
  return term.family->is_black_box()
             ? term.family->black_box()->excusable_excess(term.index, term.largest_value)
             : infinity;
}

std::vector<int> TermGroups::positions_of(const Term& term,
                                          std::span<const Element> elements) const {
  std::vector<int> positions;
  for (const Element v : elements) {
    for (const auto& [t, position] : pins_[v]) {
      if (&terms_[t] == &term) positions.push_back(position);
    }
  }
  return positions;
}

void TermGroups::refute(int group, std::span<const Element> order, std::size_t first,
                        std::span<const Element> set) const {
  const Term& term = terms_[groups_[group].first_term];
  term.family->black_box()->refute(
      term.index, {positions_of(term, order), positions_of(term, order.first(first)).size()},
      Cursor(term.family->support(term.index).size(), positions_of(term, set)));
}

bool TermGroups::is_traced(int group) const {
  const Term& term = terms_[groups_[group].first_term];
  std::vector<int> no_order;
  return run_.notes && term.family->trace(term.index, no_order);
}

void TermGroups::record(int group, std::span<const WeightedOrder> orders) const {
  const Term& term = terms_[groups_[group].first_term];
  std::vector<Certificate::Ordering> orderings;
  std::optional<TermId> id;
  for (const auto& [weight, order] : orders) {
    std::vector<int> positions = positions_of(term, order);
    id = term.family->trace(term.index, positions);
    orderings.push_back({0, weight, std::move(positions)});
  }
  run_.notes->combinations[id.value()] = std::move(orderings);
}

}  // namespace dsfm
