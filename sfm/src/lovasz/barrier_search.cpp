#include "lovasz/barrier_search.hpp"

#include <algorithm>
#include <cmath>

#include "lovasz/duality_gap.hpp"
#include "support/numbers.hpp"
#include "support/thread_executor.hpp"
#include "tuned/rounds.hpp"

namespace dsfm {
namespace {

/// Sends the black boxes of a round through their own door as one batch, before the threads turn
/// the answers into subgradients.
class FetchingExecutor final : public convex::Executor {
 public:
  FetchingExecutor(TermOracles& oracles, const convex::Workers& workers)
      : oracles_(oracles), threads_(workers) {}

  void run(const convex::Problem& problem, std::span<convex::Query> batch,
           const std::function<bool()>& cancelled) override {
    if (oracles_.fetch(batch)) threads_.run(problem, batch, cancelled);
  }

 private:
  TermOracles& oracles_;
  convex::ThreadExecutor threads_;
};

/// It is also the convex solver's inner model, which decides the terms to ask and keeps the best
/// solution. Its upper bounds come from the sets that have been evaluated.
class BarrierSearch final : public Search, private convex::InnerModel {
 public:
  BarrierSearch(const Model& model, Run& run)
      : model_(model),
        run_(run),
        components_(find_components(model, std::vector(model.elements(), State::free))),
        oracles_(model, run),
        incumbent_(model, components_, oracles_, run),
        gaps_(components_.count(), {infinity, false}),
        values_(components_.count(), 0.0),
        open_(components_.count(), 1),
        decided_(model.elements(), State::free),
        relaxation_(oracles_.relaxation()),
        executor_(oracles_, run.limits.workers),
        settings_{.executor = executor_,
                  .workers = run.limits.workers,
                  .deadline = run.limits.deadline,
                  .seed = run.options.seed,
                  .after_round = [](int, double) { return true; }},
        rounds_(convex::start_rounds(relaxation_, *this, settings_)) {}

  std::optional<Status> advance() override {
    const std::optional<Status> status = rounds_();
    return status == Status::optimal ? std::nullopt : status;
  }

  bool settle_for(double allowed_gap) override {
    allowed_gap_ = allowed_gap;
    return finished(0);
  }

  [[nodiscard]] Membership set() const override { return incumbent_.set(); }
  [[nodiscard]] double value() const override { return value_; }
  [[nodiscard]] double largest_marginal() const override { return oracles_.largest_rise(); }

  [[nodiscard]] double gap() const override {
    double total = 0;
    for (const ComponentGap& component : gaps_) total += run_.precision.rounded(component.gap);
    return total;
  }

  Remainder finish() override {
    Remainder rest{decided_};
    const bool closed = gap() <= allowed_gap_;
    Membership done(gaps_.size(), 0);
    for (std::size_t c = 0; c < gaps_.size(); ++c) {
      done[c] = (closed ? is_settled(c) : open_[c] == 0) ? 1 : 0;
      if (done[c] != 0) rest.gap += run_.precision.rounded(gaps_[c].gap);
    }
    for (Element v = 0; v < model_.elements(); ++v) {
      if (done[components_.of[v]] != 0)
        rest.states[v] = incumbent_.set()[v] != 0 ? State::in : State::out;
    }
    return rest;
  }

 private:
  bool disagrees(const convex::Candidate& candidate, const convex::Cuts& cuts) override {
    return open_[components_.of[oracles_.support(candidate.term)[0]]] != 0 &&
           oracles_.survey(candidate, cuts);
  }

  /// No queries are made near the centre. A term's extension is linear wherever the order of its
  /// coordinates stays the same, so the answer at the centre already holds there.
  [[nodiscard]] bool probes() const override { return false; }

  [[nodiscard]] bool affords(std::span<const convex::Query> batch) const override {
    // Turning the centre into a set may take one evaluation of each skipped term.
    auto evaluations = static_cast<std::int64_t>(oracles_.size() - batch.size());
    for (const convex::Query& query : batch) evaluations += oracles_.cost(query.term);
    return run_.affords(evaluations);
  }

  void learn(const convex::Query& query, const convex::Cuts& cuts, bool /*at_centre*/) override {
    oracles_.learn(query, cuts);
  }

  void consider(const convex::Vector& centre, const convex::OuterModel& /*outer*/) override {
    const auto changes = incumbent_.consider(centre, open_);
    for (std::size_t c = 0; c < changes.size(); ++c) {
      if (!changes[c]) continue;
      values_[c] += changes[c]->value;
      gaps_[c] = {std::max(0.0, gaps_[c].gap + changes[c]->value) + changes[c]->rounding, false};
    }
    value_ = incumbent_.value();
    seen_ = oracles_.granularity();
    rounds_on_ties_ += is_close() ? 1 : 0;
  }

  [[nodiscard]] double upper_bound() const override { return value_; }

  std::optional<double> lower_bound(const convex::OuterModel& outer) override {
    const auto latest =
        duality_gaps(model_, components_, outer, oracles_, incumbent_, gaps_, decided_, run_);
    double open_gap = 0;
    for (std::size_t c = 0; c < gaps_.size(); ++c) {
      gaps_[c].gap = std::min(gaps_[c].gap, latest[c].gap);
      gaps_[c].ties_settled |= latest[c].ties_settled;
      if (gaps_[c].ties_settled && run_.precision.rounded(gaps_[c].gap) == 0) open_[c] = 0;
      if (open_[c] != 0) open_gap += gaps_[c].gap;
    }
    confine_ties();
    return value_ - open_gap;
  }

  /// The smallest minimizer lies within every other, and the largest contains them all. So a set
  /// that is proved exactly optimal decides every element on one side of it.
  void confine_ties() {
    if (run_.precision.least_difference == 0) return;
    const State side = run_.options.minimizer == Minimizer::smallest ? State::out : State::in;
    for (Element v = 0; v < model_.elements(); ++v) {
      const State state = incumbent_.set()[v] != 0 ? State::in : State::out;
      if (state == side && run_.precision.rounded(gaps_[components_.of[v]].gap) == 0)
        decided_[v] = side;
    }
  }

  [[nodiscard]] bool finished(double /*lower_bound*/) const override {
    // The rounds spent on ties once the gap is closed. Each can divide μ by four, so after this
    // many only differences as small as rounding errors are left.
    constexpr int most_rounds_on_ties = 12;
    if (!is_close()) return false;
    bool settled = true;
    for (std::size_t c = 0; c < gaps_.size(); ++c) settled = settled && is_settled(c);
    return settled || rounds_on_ties_ > most_rounds_on_ties || leaves_little();
  }

  /// Whether a new search on the undecided elements would cost less than more rounds on all.
  [[nodiscard]] bool leaves_little() const {
    constexpr int least_elements = 1000;
    constexpr int elements_for_each_undecided = 4;
    return model_.elements() >= least_elements &&
           std::ranges::count(decided_, State::free) * elements_for_each_undecided <=
               model_.elements();
  }

  [[nodiscard]] bool is_close(std::size_t c) const {
    return run_.precision.rounded(gaps_[c].gap) <= own_allowed_gap(values_[c], seen_, run_);
  }

  [[nodiscard]] bool is_close() const {
    bool close = gap() <= allowed_gap_;
    for (std::size_t c = 0; c < gaps_.size(); ++c) close = close && is_close(c);
    return close;
  }

  [[nodiscard]] bool is_settled(std::size_t c) const {
    return !run_.precision.is_exacting() || (gaps_[c].ties_settled && is_close(c));
  }

  const Model& model_;
  Run& run_;
  Components components_;
  TermOracles oracles_;
  Incumbent incumbent_;
  std::vector<ComponentGap> gaps_;  // By component, like the next two.
  std::vector<double> values_;
  Membership open_;  // Whether anything is left to prove.
  std::vector<State> decided_;
  Granularity seen_;
  double value_ = 0;
  double allowed_gap_ = 0;
  int rounds_on_ties_ = 0;

  convex::Problem relaxation_;
  FetchingExecutor executor_;
  convex::RoundSettings settings_;
  convex::NextRound rounds_;
};

}  // namespace

std::unique_ptr<Search> make_barrier_search(const Model& model, Run& run) {
  return std::make_unique<BarrierSearch>(model, run);
}

}  // namespace dsfm
