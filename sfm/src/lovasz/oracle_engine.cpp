#include "lovasz/oracle_engine.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "families/pairs.hpp"
#include "lovasz/duality_gap.hpp"
#include "lovasz/reference_search.hpp"
#include "support/numbers.hpp"
#include "support/thread_executor.hpp"
#include "tuned/rounds.hpp"

namespace dsfm {
namespace {

/// The inner model of set functions: every set that has been evaluated is an inner point.
class LovaszModel final : public convex::InnerModel {
 public:
  LovaszModel(const Model& model, double offset, Run& run)
      : model_(model),
        offset_(offset),
        run_(run),
        components_(find_components(model, std::vector(model.elements(), State::free))),
        oracles_(model, run),
        incumbent_(model, components_, oracles_, run),
        gaps_(components_.count(), {infinity, false}),
        open_(components_.count(), 1) {}

  [[nodiscard]] convex::Problem relaxation() { return oracles_.relaxation(); }

  bool disagrees(const convex::Candidate& candidate, const convex::Cuts& cuts) override {
    return open_[components_.of[oracles_.support(candidate.term)[0]]] != 0 &&
           oracles_.survey(candidate, cuts);
  }

  /// A chain already tells of every direction in which its term's order is unchanged.
  [[nodiscard]] bool probes() const override { return false; }

  [[nodiscard]] bool affords(std::span<const convex::Query> batch) const override {
    // Rounding may evaluate each skipped term once.
    auto evaluations = static_cast<std::int64_t>(oracles_.size() - batch.size());
    for (const convex::Query& query : batch) evaluations += oracles_.cost(query.term);
    return run_.affords(evaluations);
  }

  void learn(const convex::Query& query, const convex::Cuts& cuts, bool /*at_centre*/) override {
    oracles_.learn(query, cuts);
  }

  void consider(const convex::Vector& centre, const convex::OuterModel& /*outer*/) override {
    const std::vector<double> changes = incumbent_.consider(centre, open_);
    for (std::size_t c = 0; c < changes.size(); ++c) {
      constexpr double rounding = 4 * epsilon;
      if (std::isnan(changes[c])) continue;
      gaps_[c] = {std::max(0.0, gaps_[c].gap + changes[c]) + rounding * std::abs(changes[c]),
                  false};
    }
    value_ = incumbent_.value();
    run_.see_marginal(oracles_.largest_rise());
    rounds_on_ties_ += gap_closed() ? 1 : 0;
  }

  [[nodiscard]] double upper_bound() const override { return value_; }

  std::optional<double> lower_bound(const convex::OuterModel& outer) override {
    const auto latest = duality_gaps(model_, components_, outer, oracles_, incumbent_, gaps_, run_);
    double open_gap = 0;
    for (std::size_t c = 0; c < gaps_.size(); ++c) {
      gaps_[c].gap = std::min(gaps_[c].gap, latest[c].gap);
      gaps_[c].ties_settled |= latest[c].ties_settled;
      if (gaps_[c].ties_settled && run_.rounded(gaps_[c].gap) == 0) open_[c] = 0;
      if (open_[c] != 0) open_gap += gaps_[c].gap;
    }
    return value_ - open_gap;
  }

  [[nodiscard]] bool finished(double /*lower_bound*/) const override {
    // Each further round divides μ by four, so these tell apart all but rounding errors.
    constexpr int most_rounds_on_ties = 12;
    return gap_closed() &&
           (run_.options.tolerance > Options().tolerance || rounds_on_ties_ > most_rounds_on_ties ||
            std::ranges::all_of(gaps_, &ComponentGap::ties_settled));
  }

  [[nodiscard]] double value() const { return offset_ + value_; }
  [[nodiscard]] const Membership& set() const { return incumbent_.set(); }

  [[nodiscard]] double gap() const {
    double total = 0;
    for (const ComponentGap& component : gaps_) total += run_.rounded(component.gap);
    return total;
  }

 private:
  [[nodiscard]] bool gap_closed() const { return gap() <= run_.allowed_search_gap(value()); }

  const Model& model_;
  double offset_;
  Run& run_;
  Components components_;
  TermOracles oracles_;
  Incumbent incumbent_;
  std::vector<ComponentGap> gaps_;
  Membership open_;  // By component: whether anything is left to prove.
  double value_ = 0;
  int rounds_on_ties_ = 0;
};

/// Replaces each implication by an arc that costs more than the other terms' whole range. A set
/// that cuts one is then worse than the empty set, and is never kept.
Model with_soft_implications(Model model) {
  const std::vector<std::shared_ptr<Family>> keep_alive = model.families;
  const Implications& implications = *model.find<Implications>();
  model.remove<Implications>();
  const Marginals marginals = model.marginals();
  double range = 0;
  for (Element v = 0; v < model.elements(); ++v) {
    const double largest =
        std::max(std::abs(marginals.largest[v]), std::abs(marginals.smallest[v]));
    range += largest;
  }
  // If nothing costs anything, the preferred minimizer is everything or nothing, and breaks none.
  for (const Pair& pair : range > 0 ? implications.pairs() : std::span<const Pair>()) {
    model.family<SoftImplications>().add(pair.ends[0], pair.ends[1], 2 * range);
  }
  return model;
}

Solution search_by_rounds(const Model& model, double offset, Run& run) {
  LovaszModel inner(model, offset, run);
  convex::ThreadExecutor executor(run.workers);
  const Status status = convex::run_rounds(
      inner.relaxation(), inner,
      {.executor = executor,
       .workers = run.workers,
       .deadline = run.deadline,
       .seed = run.options.seed,
       .after_round = [&](int, double) { return run.report(inner.value(), inner.gap()); }});
  return {inner.set(), inner.gap(),
          status == Status::optimal ? std::nullopt : std::optional(status)};
}

Solution search(const Model& model, double offset, Run& run) {
  try {
    return run.options.engine == Engine::reference ? search_by_reference(model, offset, run)
                                                   : search_by_rounds(model, offset, run);
  } catch (const convex::DeadlinePassed& stop) {
    return {Membership(model.elements(), 0), infinity, stop.reason};
  } catch (const convex::OracleError& error) {
    // The term's own error has the number that the user knows it by.
    std::rethrow_if_nested(error);
    throw;
  }
}

}  // namespace

Solution solve_by_oracle(const Model& model, double offset, Run& run) {
  if (model.elements() == 0) return {};
  const bool has_implications = model.find<Implications>() != nullptr;
  const std::int64_t chains = has_implications && model.has_opaque_terms() ? 3 : 1;
  Solution solution{Membership(model.elements(), 0), infinity, run.deadline.reason()};
  std::size_t sets = model.terms();
  for (const auto& family : model.families) sets += family->pins();
  if (!run.affords(chains * static_cast<std::int64_t>(sets))) {
    solution.stop = Status::evaluation_limit;
  }
  if (!solution.stop) {
    solution = has_implications ? search(with_soft_implications(model), offset, run)
                                : search(model, offset, run);
  }
  if (std::isinf(solution.gap)) solution.gap = gap_without_search(model);
  return solution;
}

}  // namespace dsfm
