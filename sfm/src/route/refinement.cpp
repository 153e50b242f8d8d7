#include "route/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "descent/costs.hpp"
#include "enumeration/enumeration.hpp"
#include "flow/cut_solver.hpp"
#include "route/router.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// Enumerating a component of this size costs less than setting up its flows.
constexpr int most_elements_without_flows = 5;
/// Each pass brings the scale down by many orders of magnitude, or has reached the ties.
constexpr int most_passes = 12;

/// Some undecided elements, with their terms capped and measured.
struct Piece {
  Model model;
  Membership set;
  /// How far the repair of tables may have moved each element's marginals.
  std::vector<double> repairs;
  /// The set's, with room for the repairs and the rounding.
  double surplus = 0;
};

class Refiner {
 public:
  Refiner(const Solution& first, double value, const Instance& instance, Run& run)
      : instance_(instance),
        run_(run),
        prepared_(instance.unmeasured_model()),
        original_(instance.original_model()),
        states_(instance.states()),
        solution_{first.set},
        tie_budget_(run.precision.tie_budget(value, first.gap) / most_passes) {}

  Solution solve() && {
    // The first set of a grid came from one side, so a solve from the other decides all but the
    // ties.
    if (const auto other = solve_as_grid(instance_, opposite_side(), run_)) {
      solution_.stop = other->stop;
      for (std::size_t v = 0; v < states_.size(); ++v) {
        if (other->set[v] == solution_.set[v]) fix(v);
      }
    }
    for (pass_ = 1; !was_cut_short(solution_); ++pass_) {
      const Components components = find_components(original_, states_);
      if (components.count() == 0) break;
      pass_over(components);
    }
    return std::move(solution_);
  }

 private:
  /// Piece 0 holds the components to enumerate, and piece 1 all others that need the oracle engine.
  static constexpr int enumerated = 0;
  static constexpr int for_oracle = 1;

  void pass_over(const Components& components) {
    Membership to_enumerate = components_without_flow_form(prepared_, states_, components);
    std::vector<int> piece_of(components.count());
    int pieces = 2;
    for (int c = 0; c < components.count(); ++c) {
      const bool by_flow = run_.allows_flow() && to_enumerate[c] == 0;
      const int limit = by_flow ? most_elements_without_flows : most_elements_to_enumerate;
      to_enumerate[c] = components.sizes[c] <= limit ? 1 : 0;
      piece_of[c] = to_enumerate[c] != 0 ? enumerated : by_flow ? pieces++ : for_oracle;
    }
    BigVector<int> part_of(states_.size(), 0);
    for (std::size_t v = 0; v < states_.size(); ++v) {
      if (states_[v] == State::free) part_of[v] = piece_of[components.of[v]];
    }

    const std::vector<State> before = states_;
    const std::vector<Part> parts = contract(prepared_, before, part_of, pieces);
    if (!run_.affords_marginals(parts[for_oracle].model)) {
      solution_.stop = Status::evaluation_limit;
    } else if (!parts[for_oracle].origins.empty()) {
      narrow(parts[for_oracle]);
    }
    for (int c = 0; c < components.count() && !was_cut_short(solution_); ++c) {
      if (piece_of[c] > for_oracle && !narrow(parts[piece_of[c]])) to_enumerate[c] = 1;
    }
    if (was_cut_short(solution_)) return;

    Solution best = enumerate(original_, before, components, to_enumerate, std::move(solution_.set),
                              tie_budget_, run_);
    solution_ = {std::move(best.set), solution_.gap + best.gap, best.stop};
    for (std::size_t v = 0; v < states_.size(); ++v) {
      if (before[v] == State::free && to_enumerate[components.of[v]] != 0) fix(v);
    }
  }

  /// Descent takes only the large pieces, whatever the engine: small ones need the flow's two
  /// sides.
  [[nodiscard]] bool goes_by_flow(const Model& model) const {
    return run_.takes_by_flow(model) &&
           (pass_ > 1 || model.elements() < least_large_piece || !descent_pays(model, run_));
  }

  [[nodiscard]] Minimizer opposite_side() const {
    return run_.options.minimizer == Minimizer::smallest ? Minimizer::largest : Minimizer::smallest;
  }

  void fix(std::size_t v) { states_[v] = solution_.set[v] != 0 ? State::in : State::out; }

  void finish(const Part& part, double gap) {
    for (const Element v : part.origins) fix(v);
    solution_.gap += gap;
  }

  [[nodiscard]] Piece piece_of(const Part& part) const {
    Piece piece;
    const std::vector<double>& repairs = instance_.repairs().by_element;
    for (const Element v : part.origins) {
      piece.set.push_back(solution_.set[v]);
      piece.repairs.push_back(repairs.empty() ? 0 : repairs[v]);
    }
    const auto& magnitudes = part.model.magnitudes;
    piece.surplus = part.model.surplus(piece.set) + repair_gap(piece) +
                    tolerance::tie * std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0);
    piece.model =
        piece.surplus > 0 ? part.model.capped(power_of_two_above(4 * piece.surplus)) : part.model;
    piece.model.measure_magnitudes();
    return piece;
  }

  [[nodiscard]] static double repair_gap(const Piece& piece) {
    return 2 * std::accumulate(piece.repairs.begin(), piece.repairs.end(), 0.0);
  }

  /// Takes a set that was found for the piece, and returns the gap. One with a gap beyond the
  /// surplus might pay for a term that was capped, so the old set then stays.
  double adopt(const Part& part, const Piece& piece, const Solution& found) {
    if (was_cut_short(found)) solution_.stop = found.stop;
    if (found.gap >= piece.surplus) return piece.surplus;
    part.write(found.set, solution_.set);
    return found.gap + repair_gap(piece);
  }

  /// Some minimizer lies around the set if the side is `smallest`, and otherwise inside it. That
  /// is exactly so for a flow, whose biases exceed its rounding, and otherwise to within the gap.
  [[nodiscard]] Solution search_towards(Minimizer side, const Piece& piece) {
    Model model = piece.model;
    for (Element v = 0; v < model.elements(); ++v)
      model.add_weight(v, side == Minimizer::smallest ? piece.repairs[v] : -piece.repairs[v]);
    if (goes_by_flow(model)) {
      const double granularity = model.granularity().value();
      const bool exact = sums_exactly(largest_magnitude(model.magnitudes), granularity);
      return CutSolver(std::move(model), {}, {side, exact ? granularity : 0}).solve(run_.limits);
    }
    const double constant = instance_.value(solution_.set) - piece.model.value(piece.set);
    const auto value_of = [&](const Membership& set) { return piece.model.value(set) + constant; };
    const std::vector all_free(piece.set.size(), State::free);
    return route(std::move(model), all_free, value_of, run_);
  }

  /// Fixes what two searches can decide. Returns false if they leave the piece to be enumerated.
  bool narrow(const Part& part) {
    const Piece piece = piece_of(part);
    const bool by_flow = goes_by_flow(piece.model);
    const Solution preferred = search_towards(run_.options.minimizer, piece);
    const double gap = run_.precision.rounded(adopt(part, piece, preferred));
    // The oracle engine narrows its own problem, all but for the repairs.
    // What descent could not prove, flow may in the next pass.
    if (!by_flow && run_.takes_by_flow(piece.model) && preferred.stop == Status::stalled)
      return true;
    if (gap == 0 || preferred.stop || pass_ == most_passes ||
        (!by_flow && repair_gap(piece) == 0)) {
      finish(part, gap);
      return true;
    }
    const Solution other = search_towards(opposite_side(), piece);
    if (was_cut_short(other)) solution_.stop = other.stop;

    bool narrowed = false;
    for (std::size_t v = 0; v < part.origins.size(); ++v) {
      if (preferred.set[v] != other.set[v]) continue;
      narrowed = true;
      states_[part.origins[v]] = other.set[v] != 0 ? State::in : State::out;
      solution_.set[part.origins[v]] = other.set[v];
    }
    if (narrowed && !by_flow) solution_.gap += preferred.gap + other.gap;
    // A better set has a lower ceiling.
    if (narrowed || 4 * piece_of(part).surplus < piece.surplus) return true;
    if (by_flow && std::ssize(part.origins) <= most_elements_to_enumerate) return false;
    finish(part, gap);
    return true;
  }

  const Instance& instance_;
  Run& run_;
  Model prepared_;
  Model original_;
  /// What is decided. The set agrees with it, and the gap is that of the finished pieces.
  std::vector<State> states_;
  Solution solution_;
  double tie_budget_;
  int pass_ = 0;
};

}  // namespace

bool needs_refinement(const Solution& solution, double value, const Instance& instance,
                      const Run& run) {
  constexpr double negligible_share = 0x1p-30;
  const double gap = run.precision.rounded(solution.gap);
  if (gap == 0 || was_cut_short(solution) || run.options.engine == Engine::reference) return false;
  if (!run.precision.is_closed(gap, value)) return true;
  // Flows cost little beside what they can gain in precision.
  const Routing& routing = run.statistics.routing;
  return routing.by_oracle + routing.by_descent == 0 && value != 0 &&
         gap - instance.repairs().total > negligible_share * std::abs(value);
}

Answer solve(const Instance& instance, Run& run) {
  Solution solution = route(instance, run);
  solution.gap += instance.repairs().total;
  const double value = instance.value(solution.set);
  if (std::abs(value) < 1) run.precision.see_marginal(instance.largest_marginal());
  if (!needs_refinement(solution, value, instance, run)) return {std::move(solution), value};

  run.precision.see_marginal(instance.largest_marginal());
  Solution refined;
  {
    const SideSolve aside(run);
    run.precision.outside_gap = solution.gap;
    refined = Refiner(solution, value, instance, run).solve();
  }
  if (was_cut_short(refined)) solution.stop = refined.stop;
  if (was_cut_short(refined) || refined.gap > solution.gap) return {std::move(solution), value};
  const double refined_value = instance.value(refined.set);
  return {std::move(refined), refined_value};
}

}  // namespace dsfm
