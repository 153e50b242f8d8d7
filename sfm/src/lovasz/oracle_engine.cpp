#include "lovasz/oracle_engine.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "dsfm/convex/problem.hpp"
#include "enumeration/enumeration.hpp"
#include "families/pairs.hpp"
#include "lovasz/barrier_search.hpp"
#include "lovasz/pieces.hpp"
#include "lovasz/reference_search.hpp"
#include "lovasz/wolfe_search.hpp"
#include "model/black_box.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// A search on each piece of a model. They take their rounds together, so that a run which is cut
/// short has a set and a bound for every piece.
class Searches {
 public:
  Searches(const Model& model, double offset, bool barrier_only, Run& run)
      : model_(model),
        offset_(offset),
        run_(run),
        pieces_(pieces_for_oracles(model, barrier_only)),
        open_(all_positions(pieces_.size())) {
    for (const auto& [part, is_wide] : pieces_)
      searches_.push_back(is_wide ? make_wolfe_search(part.model, run)
                                  : make_barrier_search(part.model, run));
    // What one search may spend of a limit must not depend on the pace of the others.
    in_parallel_ = !run.notes && run.options.max_evaluations == Options().max_evaluations;
    for (const auto& family : model.families) {
      for (std::size_t term = 0; family->is_black_box() && term < family->size(); ++term)
        in_parallel_ = in_parallel_ && is_thread_safe(*family, term);
    }
  }

  Solution run() {
    std::optional<Status> stop;
    while (!open_.empty() && !stop) stop = take_round();
    Solution solution{Membership(model_.elements(), 0), gap(), stop};
    for (std::size_t p = 0; p < pieces_.size(); ++p)
      pieces_[p].part.write(searches_[p]->set(), solution.set);
    return solution;
  }

  [[nodiscard]] Remainder finish() {
    Remainder whole{std::vector<State>(model_.elements())};
    for (std::size_t p = 0; p < pieces_.size(); ++p) {
      const Remainder rest = searches_[p]->finish();
      for (std::size_t v = 0; v < rest.states.size(); ++v)
        whole.states[pieces_[p].part.origins[v]] = rest.states[v];
      whole.gap += rest.gap;
      whole.needs_barrier |= rest.needs_barrier;
    }
    return whole;
  }

  [[nodiscard]] double value() const {
    convex::Sum sum;
    sum += offset_;
    for (const auto& search : searches_) sum += search->value();
    return sum.value();
  }

 private:
  [[nodiscard]] double gap() const {
    double sum = 0;
    for (const auto& search : searches_) sum += search->gap();
    return sum;
  }

  /// Returns a reason to stop them all.
  std::optional<Status> take_round() {
    std::vector<std::optional<Status>> stops(open_.size());
    run_.limits.workers.for_each(open_.size(), in_parallel_ ? 1 : open_.size(),
                                 [&](std::size_t i) { stops[i] = searches_[open_[i]]->advance(); });
    for (const int p : open_) run_.precision.see_marginal(searches_[p]->largest_marginal());

    const double allowed =
        run_.precision.allowed_search_gap(std::max(0.0, std::abs(value()) - gap()));
    std::optional<Status> stop;
    std::vector<int> still_open;
    for (std::size_t i = 0; i < open_.size(); ++i) {
      const double share =
          static_cast<double>(pieces_[open_[i]].part.origins.size()) / model_.elements();
      if (searches_[open_[i]]->settle_for(share * allowed) || stops[i] == Status::stalled) continue;
      still_open.push_back(open_[i]);
      if (!stop) stop = stops[i];
    }
    open_ = std::move(still_open);
    if (!run_.report(value(), gap()) && !open_.empty()) return Status::interrupted;
    return stop;
  }

  const Model& model_;
  double offset_;
  Run& run_;
  std::vector<OraclePiece> pieces_;
  std::vector<std::unique_ptr<Search>> searches_;
  std::vector<int> open_;
  bool in_parallel_ = false;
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
  // If every marginal is zero, no arcs are needed. The preferred minimizer is then the empty set or
  // the full one, and neither breaks an implication.
  for (const Pair& pair : range > 0 ? implications.pairs() : std::span<const Pair>()) {
    model.family<SoftImplications>().add(pair.ends[0], pair.ends[1], 2 * range);
  }
  return model;
}

Solution search(const Model& model, double offset, bool barrier_only, Run& run);

/// Solves what the bound has left undecided, on its own scale. Returns nothing if that is too large
/// to enumerate, and not enough smaller to be worth another search.
std::optional<Solution> solve_remainder(const Model& model, double offset, const Remainder& rest,
                                        double tie_budget, bool barrier_only, Run& run) {
  constexpr double share_worth_repeating = 0.9;
  const auto undecided = std::ranges::count(rest.states, State::free);
  Membership set = fixed_in(rest.states);
  if (rest.needs_barrier || undecided <= share_worth_repeating * model.elements()) {
    const Part part = contract(model, rest.states);
    if (!run.affords(static_cast<std::int64_t>(2 * model.terms())))
      return Solution{.set = {}, .stop = Status::evaluation_limit};
    const double part_offset = offset + model.value(set) - model.value(Membership(set.size(), 0));
    Solution solution = search(part.model, part_offset, barrier_only || rest.needs_barrier, run);
    part.write(solution.set, set);
    return Solution{std::move(set), solution.gap, solution.stop};
  }
  const Components components = find_components(model, rest.states);
  if (std::ranges::max(components.sizes) > most_elements_to_enumerate) return std::nullopt;
  Solution best = enumerate(model, rest.states, components, Membership(components.count(), 1),
                            std::move(set), tie_budget, run);
  for (Element v = 0; v < model.elements(); ++v)
    best.gap += rest.states[v] == State::free ? model.rounding(v) : 0;
  return best;
}

Solution search_by_rounds(const Model& model, double offset, bool barrier_only, Run& run) {
  std::optional<Searches> searches(std::in_place, model, offset, barrier_only, run);
  Solution solution = searches->run();
  const Remainder rest = searches->finish();
  const double value = searches->value();
  searches.reset();
  if (was_cut_short(solution) || std::ranges::count(rest.states, State::free) == 0) return solution;

  // The certificate is that of the first search: the orderings of a part prove nothing of the
  // whole.
  auto notes = std::move(run.notes);
  run.precision.outside_gap += rest.gap;
  std::optional<Solution> again = solve_remainder(
      model, offset, rest, run.precision.tie_budget(value, solution.gap), barrier_only, run);
  run.precision.outside_gap -= rest.gap;
  run.notes = std::move(notes);
  if (!again) return solution;
  again->gap += rest.gap;
  if (was_cut_short(*again)) solution.stop = again->stop;
  const bool is_as_good =
      again->gap <= std::max(solution.gap, run.precision.allowed_search_gap(value));
  return !was_cut_short(*again) && is_as_good ? std::move(*again) : solution;
}

/// Whether the run can pay for this many chains of every term.
bool affords_chains(const Model& model, std::int64_t chains, const Run& run) {
  std::size_t sets = model.terms();
  for (const auto& family : model.families) sets += family->pins();
  return run.affords(chains * static_cast<std::int64_t>(sets));
}

Solution search(const Model& model, double offset, bool barrier_only, Run& run) {
  const auto stopped = [&](Status reason) {
    return Solution{Membership(model.elements(), 0), infinity, reason};
  };
  if (model.elements() == 0) return {};
  if (const auto stop = run.limits.deadline.reason()) return stopped(*stop);
  // Replacing the implications by arcs needs every term's marginals, which cost two more chains.
  const bool has_implications = model.find<Implications>() != nullptr;
  if (!affords_chains(model, has_implications && model.has_black_boxes() ? 3 : 1, run))
    return stopped(Status::evaluation_limit);
  if (has_implications) return search(with_soft_implications(model), offset, barrier_only, run);
  try {
    return run.options.engine == Engine::reference
               ? search_by_reference(model, offset, run)
               : search_by_rounds(model, offset, barrier_only, run);
  } catch (const convex::DeadlinePassed& stop) {
    return stopped(stop.reason);
  } catch (const convex::OracleError& error) {
    // The nested exception is the term's own, and names it by the number that the user knows.
    std::rethrow_if_nested(error);
    throw;
  }
}

}  // namespace

Solution solve_by_oracle(const Model& model, double offset, Run& run) {
  Solution solution = search(model, offset, false, run);
  if (std::isinf(solution.gap)) solution.gap = gap_without_search(model);
  return solution;
}

}  // namespace dsfm
