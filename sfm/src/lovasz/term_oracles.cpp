#include "lovasz/term_oracles.hpp"

#include <algorithm>
#include <cmath>

#include "families/pairs.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// Writes the highest cut's value on each prefix of the order.
void model_along(const convex::Cuts& cuts, std::span<const int> order, std::span<double> values) {
  std::ranges::fill(values, -infinity);
  values[0] = 0;
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    const auto slope = cuts.slope(c);
    double sum = 0;
    for (std::size_t j = 0; j < order.size(); ++j) {
      sum += slope[order[j]];
      values[j + 1] = std::max(values[j + 1], sum);
    }
  }
}

}  // namespace

TermOracles::TermOracles(const Model& model, Run& run) : model_(model), run_(run) {
  terms_.reserve(model.terms());
  for (const auto& family : model.families) {
    for (std::size_t index = 0; index < family->size(); ++index) {
      run.limits.deadline.check(index);
      const std::size_t size = family->support(index).size();
      terms_.push_back({.family = family.get(), .index = index});
      orders_.add(all_positions(size));
      levels_.add_filled(size + 1);
      terms_.back().unknown = static_cast<std::int64_t>(size);
    }
  }
  std::vector<double> empty_values(size());
  std::vector<ChainRequest> batch;
  for (std::size_t term = 0; term < size(); ++term)
    batch.push_back({term, {}, {&empty_values[term], 1}});
  if (!evaluate(batch, BlackBox::Patience::until_deadline))
    throw convex::DeadlinePassed{run.limits.deadline.reason().value_or(Status::interrupted)};
  for (std::size_t term = 0; term < size(); ++term) terms_[term].empty_value = empty_values[term];
}

convex::Problem TermOracles::relaxation() {
  const int n = model_.elements();
  convex::Problem problem(convex::Box{convex::Vector::Zero(n), convex::Vector::Ones(n)});
  problem.add_linear(Eigen::Map<const convex::Vector>(model_.modular.data(), n));
  for (std::size_t term = 0; term < size(); ++term) {
    run_.limits.deadline.check(term);
    const auto oracle = [this, term](convex::ConstVectorRef x, convex::VectorRef subgradient) {
      const auto dimension = static_cast<std::size_t>(x.size());
      return answer(term, {x.data(), dimension}, {subgradient.data(), dimension});
    };
    problem.add_term({{support(term).begin(), support(term).end()},
                      oracle,
                      is_thread_safe(*terms_[term].family, terms_[term].index)});
  }
  return problem;
}

bool TermOracles::evaluate(std::span<const ChainRequest> batch, BlackBox::Patience patience) {
  const BlackBox* boxes = nullptr;
  std::vector<ChainRequest> for_boxes;
  for (const auto& [term, chain, values, may_recur] : batch) {
    const Term& held = terms_[term];
    if (held.family->is_black_box()) {
      boxes = held.family->black_box();
      std::ranges::fill(values, unknown_value);
      for_boxes.push_back({held.index, chain, values});
    } else {
      held.family->values_along(held.index, chain, values);
      run_.statistics.evaluations.fetch_add(std::ssize(values), std::memory_order_relaxed);
    }
  }
  if (boxes != nullptr && !boxes->ask(for_boxes, patience)) return false;
  for (const ChainRequest& request : batch) take_in(request.term, request.values);
  return true;
}

void TermOracles::take_in(std::size_t term, std::span<double> values) {
  Term& held = terms_[term];
  for (double& value : values) {
    held.largest_value = std::max(held.largest_value, std::abs(value));
    held.granularity.see(value);
    value -= held.empty_value;
  }
}

bool TermOracles::fetch(std::span<const convex::Query> batch) {
  std::vector<ChainRequest> requests;
  for (const convex::Query& query : batch) {
    Term& held = terms_[query.term];
    if (!held.family->is_black_box()) continue;
    sort(query.term, query.point);
    held.fetched.resize(query.point.size());
    requests.push_back({query.term, {order(query.term), 1}, held.fetched});
  }
  return evaluate(requests, BlackBox::Patience::until_deadline);
}

void TermOracles::sort(std::size_t term, std::span<const double> x) {
  const auto elements = support(term);
  const auto before = [&](int a, int b) { return precedes(elements[a], x[a], elements[b], x[b]); };
  if (!std::ranges::is_sorted(orders_[term], before)) std::ranges::sort(orders_[term], before);
}

double TermOracles::answer(std::size_t term, std::span<const double> x,
                           std::span<double> subgradient) {
  sort(term, x);
  Term& held = terms_[term];
  const auto positions = orders_[term];
  const auto values = levels_[term];
  double underestimate = 0;
  for (const double estimate : values) underestimate -= estimate;
  if (held.fetched.empty()) {
    const ChainRequest request{term, {positions, 1}, values.subspan(1)};
    evaluate({&request, 1}, BlackBox::Patience::until_answered);
  } else {
    std::ranges::copy(std::exchange(held.fetched, {}), values.begin() + 1);
  }
  for (const double value : values) underestimate += value;
  if (held.answers == 0) {
    held.underestimate = infinity;
  } else if (held.unknown > 0) {
    const double seen = underestimate / static_cast<double>(held.unknown);
    held.underestimate = std::isinf(held.underestimate) ? seen : (held.underestimate + seen) / 2;
  }
  held.asked = true;

  double value = 0;
  for (std::size_t j = 0; j < positions.size(); ++j) {
    subgradient[positions[j]] = values[j + 1] - values[j];
    value += subgradient[positions[j]] * x[positions[j]];
  }
  return value;
}

double TermOracles::largest_rise() const {
  double largest = 0;
  for (std::size_t term = 0; term < size() && largest < 1; ++term) {
    if (Model::is<SoftImplications>(*terms_[term].family)) continue;
    const auto values = levels(term);
    for (std::size_t j = 1; j < values.size(); ++j)
      largest = std::max(largest, std::abs(values[j] - values[j - 1]));
  }
  return largest;
}

Granularity TermOracles::granularity() const {
  Granularity result;
  for (const double weight : model_.modular) result.see(weight);
  for (const Term& term : terms_) result.see(term.granularity);
  return result;
}

void TermOracles::evaluate_levels(std::span<const Level> wanted) {
  std::vector<ChainRequest> batch;
  for (const auto& [term, size] : wanted) {
    if (!terms_[term].asked && size > 0)
      batch.push_back({term, {order(term).first(size), size}, levels_[term].subspan(size, 1)});
  }
  evaluate(batch, BlackBox::Patience::until_answered);
}

bool TermOracles::survey(const convex::Candidate& candidate, const convex::Cuts& cuts) {
  const std::size_t term = candidate.term;
  Term& held = terms_[term];
  sort(term, candidate.point);
  held.asked = false;
  // A built-in term is always asked: computing its chain is faster than estimating whether that
  // would help.
  if (!held.family->is_black_box()) return true;

  const auto positions = order(term);
  const auto estimates = levels_[term];
  model_along(cuts, positions, estimates);
  std::vector<double> known(positions.size() + 1, unknown_value);
  held.family->black_box()->recall({held.index, {positions}, known});

  // `lift` estimates how far the term's extension lies above its cuts at the point. The extension
  // is a mean of the prefixes' values, each weighted by the drop in x that follows it. The lift can
  // be positive even if the cuts are exact on every prefix, since no single cut need be exact on
  // all of them.
  double lift = -cuts.value(candidate.point);
  double unknown_width = 0;
  held.unknown = 0;
  for (std::size_t j = 1; j <= positions.size(); ++j) {
    const double next = j < positions.size() ? candidate.point[positions[j]] : 0;
    const double width = candidate.point[positions[j - 1]] - next;
    if (std::isnan(known[j])) {
      unknown_width += width;
      ++held.unknown;
    } else {
      estimates[j] = known[j] - held.empty_value;
    }
    lift += width * estimates[j];
  }
  if (held.unknown == 0 || candidate.trust == 0 || std::isinf(held.underestimate)) return true;
  lift += unknown_width * held.underestimate;
  // The lift, in units of μ, that justifies one new evaluation. A lower threshold costs
  // evaluations, while a higher one only costs rounds. Wide terms do best with a higher threshold
  // than large problems of narrow terms do.
  constexpr std::size_t widest_narrow_term = 32;
  const double worth_of_an_evaluation = positions.size() > widest_narrow_term ? 9 : 6;
  return lift > candidate.trust * worth_of_an_evaluation * candidate.mu *
                    static_cast<double>(held.unknown);
}

void TermOracles::learn(const convex::Query& query, const convex::Cuts& cuts) {
  Term& held = terms_[query.term];
  const int answer = held.answers++;
  if (!held.family->is_black_box() && !run_.notes) return;
  std::erase_if(held.witnesses, [&](const Witness& witness) {
    return std::ranges::find(cuts, witness.answer, &convex::Cut::answer) == cuts.end();
  });

  const BlackBox* const boxes = held.family->black_box();
  const double excusable =
      boxes != nullptr ? boxes->excusable_excess(held.index, held.largest_value) : infinity;
  // A greedy vertex lies in the base polytope: on no set may it sum to more than the set's value.
  const auto check = [&](std::span<const int> vertex_order, std::span<const double> vertex,
                         std::span<const int> set_order, std::span<const double> set_vertex) {
    double excess = 0;
    for (std::size_t j = 0; j < set_order.size(); ++j) {
      excess += vertex[set_order[j]] - set_vertex[set_order[j]];
      if (excess <= excusable) continue;
      held.family->black_box()->refute(held.index, {vertex_order},
                                       Cursor(set_order.size(), set_order.first(j + 1)));
    }
  };
  const auto positions = order(query.term);
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    check(held.witnesses[c].order, cuts.slope(c), positions, query.subgradient);
    check(positions, query.subgradient, held.witnesses[c].order, cuts.slope(c));
  }
  held.witnesses.push_back({answer, {positions.begin(), positions.end()}});
}

void TermOracles::record(std::size_t term, const convex::Cuts& cuts,
                         std::span<const double> shares) const {
  const Term& held = terms_[term];
  std::vector<Certificate::Ordering> orderings;
  std::optional<TermId> id;
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    if (shares[c] == 0) continue;
    std::vector<int> positions =
        std::ranges::find(held.witnesses, cuts[c].answer, &Witness::answer)->order;
    id = held.family->trace(held.index, positions);
    if (!id) return;
    orderings.push_back({0, shares[c], std::move(positions)});
  }
  if (id) run_.notes->combinations[*id] = std::move(orderings);
}

void TermOracles::check_cut(std::size_t term, const convex::Cut& cut, std::span<const int> set,
                            double excess) const {
  const Term& held = terms_[term];
  if (!held.family->is_black_box() ||
      excess <= held.family->black_box()->excusable_excess(held.index, held.largest_value))
    return;
  const Witness& witness = *std::ranges::find(held.witnesses, cut.answer, &Witness::answer);
  held.family->black_box()->refute(held.index, {witness.order}, Cursor(witness.order.size(), set));
}

}  // namespace dsfm
