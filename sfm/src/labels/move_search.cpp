#include "labels/move_search.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "labels/flips.hpp"
#include "labels/layers.hpp"
#include "run/precision.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// With the energy's constant, a binary problem's relative tolerance is relative to the energy.
/// Returns as much of it as a Problem can take.
double add_energy(Problem& problem, double constant) {
  constant = std::clamp(constant, -largest_number, largest_number);
  problem.add_constant(constant);
  return constant;
}

/// From the energy of the labelling that a binary problem's answer stands for.
RoughBound bound_from(const Result& answer, double energy, double rounded) {
  return {energy - (answer.value - answer.lower_bound),
          rounded + std::abs(answer.value) + LabelData::energy_roundings * std::abs(energy)};
}

}  // namespace

MoveSearch::Roof MoveSearch::roof_dual(const Move& move) {
  const BinaryEnergy& energy = builder_.build(move, MoveBuilder::Form::listed);
  Problem problem = energy.doubled();
  const double first = run_.energy_of(move.first);
  const double constant = add_energy(problem, 2 * first);
  const Result answer = run_.solve(problem, Minimizer::smallest);
  // This bound rests on the problem's values, and not only on their differences.
  constexpr double sums_of_a_value = 4;
  const RoughBound bound{first + (answer.lower_bound - constant) / 2,
                         sums_of_a_value * (energy.rounded() + std::abs(answer.value)) +
                             2 * LabelData::energy_roundings * std::abs(first)};
  Roof dual{answer.status, bound, move.first, answer.value - answer.lower_bound};
  std::vector<bool> in(problem.elements(), false);
  for (const Element e : answer.set) in[e] = answer.status == Status::optimal;
  for (Element e = 0; e < std::ssize(builder_.variables()); ++e) {
    const int v = builder_.variables()[e];
    dual.labelling[v] = in[e] == in[e + energy.elements()] ? RoofDual::undecided
                        : in[e]                            ? move.second[v]
                                                           : move.first[v];
  }
  return dual;
}

std::vector<int> MoveSearch::completed(const Roof& roof) const {
  std::vector<int> labelling = roof.labelling;
  for (int v = 0; v < data_.variables(); ++v) {
    if (labelling[v] == RoofDual::undecided) labelling[v] = run_.result.labelling[v];
  }
  return labelling;
}

/// A grid is cut where it lies. If rounding leaves a gap there, `minimize` knows how to close it.
Result MoveSearch::solve_move(BinaryEnergy& energy, double& first, GridFlow* flow) {
  // With two labels there is one move, and nothing to keep for the next.
  if (labels_ > 2 && energy.is_grid()) {
    if (auto answer = run_.cut_grid(energy, first, flow)) return std::move(*answer);
  }
  Problem problem = energy.without_products();
  first = add_energy(problem, first);
  return run_.solve(problem, run_.options.solver.minimizer);
}

/// The submodular terms alone mostly solve the move, and otherwise leave few variables for roof
/// duality.
MoveSearch::Outcome MoveSearch::make_move(Move move, GridFlow* flow) {
  const double first = run_.energy_of(move.first);
  if (move.first == move.second) return {false, bound_from({}, first, 0)};
  BinaryEnergy& energy = builder_.build(move, MoveBuilder::Form::any);
  double constant = first;
  const Result answer = solve_move(energy, constant, flow);
  const double gap = answer.value - answer.lower_bound;
  const double rounded = energy.rounded();
  std::optional<RoughBound> estimate;
  if (gap == 0) estimate = {answer.value + (first - constant), rounded};
  std::vector<int> labelling = move.first;
  for (const Element e : answer.set) {
    if (e < std::ssize(builder_.variables()))
      labelling[builder_.variables()[e]] = move.second[builder_.variables()[e]];
  }

  std::optional<RoughBound> bound;
  if (energy.pays_a_product(answer.set)) {
    estimate.reset();
    move.second = labelling;
    const Roof dual = roof_dual(move);
    bound = bound_from(answer, dual.bound.value, rounded + dual.bound.rounded);
    run_.result.bounded_moves +=
        std::ranges::count(dual.labelling, RoofDual::undecided) > 0 ? 1 : 0;
    labelling = completed(dual);
  }
  const bool gained = labelling != run_.result.labelling && run_.offer(labelling, estimate);
  run_.report();
  return {gained, bound ? *bound : bound_from(answer, run_.energy_of(labelling), rounded)};
}

/// Makes moves 0 … count − 1 in turn, again and again, until all have been tried since the last one
/// that lowered the energy.
template <class MakeMove>
bool MoveSearch::cycle(std::int64_t count, std::int64_t most_rounds, const MakeMove& make) {
  bool gained = false;
  const auto may_go_on = [&] {
    return run_.result.value > run_.result.lower_bound && !run_.is_stopped();
  };
  for (std::int64_t move = 0, failures = 0;
       failures < count && move / count < most_rounds && may_go_on(); ++move) {
    const bool success = make(move % count);
    failures = success ? 0 : failures + 1;
    gained = gained || success;
  }
  return gained;
}

bool MoveSearch::expand(std::int64_t most_rounds) {
  flows_.resize(std::min<std::size_t>(
      labels_,
      run_.options.solver.memory_budget / std::max<std::size_t>(1, builder_.flow_bytes())));
  return cycle(labels_, most_rounds, [&](std::int64_t alpha) {
    const auto choices = [&](int v) {
      return std::pair(run_.result.labelling[v], static_cast<int>(alpha));
    };
    return make_move(move_of(choices), alpha < std::ssize(flows_) ? &flows_[alpha] : nullptr)
        .gained;
  });
}

bool MoveSearch::swap_pairs(std::int64_t most_rounds) {
  return cycle(std::int64_t{labels_} * labels_, most_rounds, [&](std::int64_t index) {
    const std::pair both(static_cast<int>(index / labels_), static_cast<int>(index % labels_));
    const auto choices = [&](int v) {
      const int label = run_.result.labelling[v];
      return label == both.first || label == both.second ? both : std::pair(label, label);
    };
    return both.first < both.second && make_move(move_of(choices)).gained;
  });
}

void MoveSearch::fuse(const std::vector<int>& labelling) {
  Move move{run_.result.labelling, labelling};
  if (run_.offer(labelling)) std::swap(move.first, move.second);
  // Such a move has no form for a region.
  if (data_.regions.empty() && !run_.is_over()) make_move(std::move(move));
}

void MoveSearch::solve_exactly() {
  if (labels_ <= 2) {
    const std::vector<int> flips = flips_for_submodularity(data_, run_.ranges.forbidden);
    run_.raise(make_move(move_of([&](int v) { return std::pair(flips[v], 1 - flips[v]); })).bound);
  } else if (const auto breach = breach_of_convexity(data_)) {
    step_down_convex(*breach);
  } else {
    solve_in_layers();
  }
}

void MoveSearch::solve_in_layers() {
  std::optional<Layers> layers = layer(data_, run_.ranges.forbidden);
  if (!layers) return;
  std::vector<Element> present;
  for (Element e = 0, level = 0; e < std::ssize(layers->variables); ++e, ++level) {
    if (e > 0 && layers->variables[e] != layers->variables[e - 1]) level = 0;
    if (level < run_.result.labelling[layers->variables[e]]) present.push_back(e);
  }
  add_energy(layers->problem, run_.result.value - layers->problem.value(present));
  const Result answer = run_.solve(layers->problem, run_.options.solver.minimizer);
  std::vector<int> labelling(data_.variables(), 0);
  for (const Element e : answer.set) ++labelling[layers->variables[e]];
  run_.raise(bound_from(answer, run_.energy_of(labelling), layers->rounded));
  run_.offer(labelling);
}

/// Minimizes a convex energy by moving sets of variables up or down, with steps that halve down
/// to 1. The last two moves also give a lower bound. With L labels, any labelling is reached by at
/// most L − 1 unit moves up and as many down, and by convexity none of those gains more than the
/// best such move from here. Slopes that are off by `breach` can change each gain by that much.
void MoveSearch::step_down_convex(double breach) {
  std::array<double, 2> bounds{-infinity, -infinity};
  const auto is_over = [&] {
    return run_.result.value <= run_.result.lower_bound || run_.is_stopped();
  };
  for (int step = static_cast<int>(std::bit_floor(static_cast<unsigned>(labels_ - 1)));
       step > 0 && !is_over(); step /= 2) {
    cycle(2, INT32_MAX, [&](std::int64_t down) {
      const std::vector<int>& now = run_.result.labelling;
      const Outcome outcome = make_move(
          move_of([&](int v) { return std::pair(now[v], now[v] + (down == 0 ? step : -step)); }));
      bounds.at(down) = run_.charged(outcome.bound);
      return outcome.gained;
    });
  }
  if (is_over()) return;
  const double energy = data_.exact_energy(run_.result.labelling).value();
  const double gains = std::max(0.0, energy - bounds[0]) + std::max(0.0, energy - bounds[1]);
  const double steps = labels_ - 1;
  // Convexity is that of the rounded costs, which at a minimizer are no larger than the energy and
  // what the negative ones can offset. Each gain carries the rounding of the energy.
  const double costs = data_.unary_roundings() * std::abs(energy) + 2 * run_.ranges.least.rounded;
  run_.raise(
      {energy - steps * (gains + 4 * breach), costs + 2 * steps * (std::abs(energy) + gains)});
}

}  // namespace dsfm
