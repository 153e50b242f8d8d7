#include "tuned/central_path.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "support/known_terms.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

/// Writes one term's rows and its part of the gradient, with z, the variable that lies above all
/// its cuts, eliminated. For a cut with the multiplier λ and the slack s, the row is
///   u = √(λ/s)·(slope − the mean slope under the weights λ/s).
void linearize_term(const Cuts& cuts, double mu, std::span<double> rows,
                    std::span<double> gradient) {
  assert(cuts.size() > 0);
  double total_weight = 0;
  for (const Cut& cut : cuts) total_weight += cut.multiplier / cut.slack;
  std::ranges::fill(gradient, 0.0);
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    add_scaled(gradient, cuts[j].multiplier / cuts[j].slack / total_weight, cuts.slope(j));
  }
  const std::size_t dimension = cuts.dimension();
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    const double root = std::sqrt(cuts[j].multiplier / cuts[j].slack);
    const auto slope = cuts.slope(j);
    for (std::size_t i = 0; i < dimension; ++i) {
      rows[j * dimension + i] = root * (slope[i] - gradient[i]);
    }
  }
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    add_scaled(gradient, mu / std::sqrt(cuts[j].multiplier * cuts[j].slack),
               rows.subspan(j * dimension));
  }
}

/// Recovers the steps of one term's slacks and multipliers from the step of x.
void direct_term(Cuts& cuts, double mu, std::span<const double> rows,
                 std::span<const double> direction, StepLengths& lengths) {
  double total_weight = 0;
  double total_target = 0;
  for (const Cut& cut : cuts) {
    total_weight += cut.multiplier / cut.slack;
    total_target += mu / cut.slack;
  }
  const double common = (total_target - 1) / total_weight;
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    Cut& cut = cuts[j];
    const double weight = cut.multiplier / cut.slack;
    const auto row = rows.subspan(j * direction.size(), direction.size());
    cut.slack_step = common - dot(row, direction) / std::sqrt(weight);
    cut.multiplier_step = mu / cut.slack - cut.multiplier - weight * cut.slack_step;
    keep_positive(lengths.primal, cut.slack, cut.slack_step);
    keep_positive(lengths.dual, cut.multiplier, cut.multiplier_step);
  }
}

Curvature blocks_of_objective(const Problem& problem, const OuterModel& model) {
  Curvature curvature;
  for (std::size_t term = 0; term < model.terms(); ++term)
    curvature.add_support(model.support(term));
  for (const Quadratic& quadratic : problem.quadratics()) curvature.add_support(quadratic.support);
  return curvature;
}

}  // namespace

CentralPath::CentralPath(const Problem& problem, OuterModel& model, double feasibility_tolerance,
                         const Workers& workers, const Deadline& deadline)
    : problem_(problem),
      model_(model),
      workers_(workers),
      deadline_(deadline),
      domain_(std::visit([](const auto& shape) { return make_domain(shape); }, problem.domain())),
      curvature_(blocks_of_objective(problem, model)),
      constraints_(problem, *domain_, curvature_, feasibility_tolerance, workers, deadline),
      system_(curvature_, barrier_, workers, deadline),
      stacked_(model.stacked_size()) {
  for (const Quadratic& quadratic : problem.quadratics()) {
    quadratic_roots_.push_back(root_of(quadratic).value());
  }
  domain_->start(1, Vector::Zero(problem.dimension()));
  // Equations enter the Newton matrix as heavy quadratic penalties. That makes it too badly
  // conditioned for conjugate gradients with diagonal scaling.
  if (constraints_.has_springs()) system_.prefer_factor();
}

double CentralPath::inequalities() const {
  return std::max(1.0, domain_->inequalities() + constraints_.inequalities() +
                           static_cast<double>(model_.cut_count()));
}

void CentralPath::start(double mu) {
  assert(!started_ && mu > 0);
  started_ = true;
  largest_mean_ = mu;
  std::vector<double> point;
  model_.stack(centre(), point);
  std::ranges::fill(stacked_, 0.0);
  for (std::size_t term = 0; term < model_.terms(); ++term) {
    Cuts& cuts = model_[term];
    cuts.start(model_.part(point, term), mu);
    for (std::size_t j = 0; j < cuts.size(); ++j) {
      add_scaled(model_.part(stacked_, term), cuts[j].multiplier, cuts.slope(j));
    }
  }
  Vector slope = problem_.linear();
  model_.add_unstacked(stacked_, slope);
  for (const Quadratic& quadratic : problem_.quadratics()) add_gradient(quadratic, centre(), slope);
  domain_->start(mu, slope);
  constraints_.start(mu);
}

void CentralPath::linearize_objective(double mu, Vector& gradient) {
  workers_.for_each(model_.terms(), Workers::grain_for(model_.terms()), [&](std::size_t term) {
    linearize_term(model_[term], mu, curvature_.rows(term), model_.part(stacked_, term));
  });
  gradient += problem_.linear();
  model_.add_unstacked(stacked_, gradient);
  for (std::size_t q = 0; q < quadratic_roots_.size(); ++q) {
    std::ranges::copy(quadratic_roots_[q], curvature_.rows(model_.terms() + q).begin());
    add_gradient(problem_.quadratics()[q], centre(), gradient);
  }
}

Vector CentralPath::linearize(double mu) {
  domain_->linearize(mu, barrier_);
  curvature_.shape([&](std::size_t block) -> std::size_t {
    if (block >= model_.terms() + quadratic_roots_.size()) return 1;
    if (!started_ || curvature_.width(block) == 0) return 0;
    if (block < model_.terms()) return model_[block].size();
    return quadratic_roots_[block - model_.terms()].size() / curvature_.width(block);
  });
  Vector gradient = barrier_.gradient;
  if (started_) linearize_objective(mu, gradient);
  constraints_.linearize_inequalities(mu, gradient);
  if (constraints_.has_springs()) {
    const std::size_t objective_blocks = model_.terms() + quadratic_roots_.size();
    constraints_.linearize_equations(system_.diagonal(objective_blocks), gradient);
  }
  system_.refresh();
  return -gradient;
}

Vector CentralPath::newton_direction(double mu) {
  // The error of the linear solve may lower the bound by this share of the gap that the barrier
  // leaves anyway, which is μ times the number of inequalities.
  constexpr double residual_share = 0.2;
  const double tolerance = residual_share * residual_share * mu * inequalities();
  Vector direction = system_.solve(linearize(mu), tolerance);
  if (constraints_.has_springs()) {
    constraints_.direct_equations(direction,
                                  [&](const Vector& b) { return system_.solve(b, tolerance); });
  }
  return direction;
}

StepLengths CentralPath::direct(const Vector& direction, double mu) {
  model_.stack(direction, stacked_);
  const std::size_t grain = Workers::grain_for(active_terms());
  std::vector<StepLengths> by_range(active_terms() / grain + 1);
  workers_.for_ranges(active_terms(), grain, [&](std::size_t begin, std::size_t end) {
    StepLengths lengths;
    for (std::size_t term = begin; term < end; ++term) {
      direct_term(model_[term], mu, curvature_.rows(term), model_.part(stacked_, term), lengths);
    }
    by_range[begin / grain] = lengths;
  });
  StepLengths shortest = domain_->longest_step(direction, mu);
  constraints_.direct_inequalities(direction, shortest);
  for (const StepLengths& lengths : by_range) {
    shortest = {std::min(shortest.primal, lengths.primal), std::min(shortest.dual, lengths.dual)};
  }
  // A quadratic's gradient changes with x, and the multipliers must keep cancelling it. So both
  // take a step of the same length.
  if (!quadratic_roots_.empty()) {
    shortest.primal = shortest.dual = std::min(shortest.primal, shortest.dual);
  }
  return shortest;
}

void CentralPath::step(const Vector& direction, StepLengths lengths, double mu) {
  domain_->step(direction, lengths, mu);
  constraints_.step(lengths);
  workers_.for_each(active_terms(), Workers::grain_for(active_terms()), [&](std::size_t term) {
    for (Cut& cut : model_[term]) {
      cut.slack += lengths.primal * cut.slack_step;
      cut.multiplier += lengths.dual * cut.multiplier_step;
      assert(cut.slack > 0 && cut.multiplier > 0);
    }
  });
}

double CentralPath::mean_product() const {
  double total = domain_->total_product() + constraints_.total_product();
  for (std::size_t term = 0; term < active_terms(); ++term) {
    for (const Cut& cut : model_[term]) total += cut.multiplier * cut.slack;
  }
  return total / inequalities();
}

void CentralPath::clear_old_rounding(double mu) {
  // Those errors are then about 1e-4 of μ.
  constexpr double longest_fall = 1e-12;
  if (!started_ || mu > longest_fall * largest_mean_) return;
  largest_mean_ = mu;
  model_.stack(centre(), stacked_);
  for (std::size_t term = 0; term < model_.terms(); ++term)
    model_[term].correct_slacks(model_.part(stacked_, term));
  constraints_.forget_spring_multipliers();
}

bool CentralPath::recentre(double mu) {
  // Near the path, more steps than this would save no oracle calls, because the next cuts will move
  // the centre anyway.
  constexpr int usual_steps = 4;
  constexpr int most_steps = 50;
  // The first point may meet an inequality with no room. These steps find room, or prove that there
  // is none.
  constexpr int steps_to_find_room = 12;
  constexpr double nearly_full = 0.9;
  // The point is near the path while the mean of λ·s is at most this many μ.
  constexpr double near = 4;
  // A deep cut leaves the mean far above μ. A step that aimed straight at μ would be cut very short
  // by the boundary, so each aims at no less than this share of the mean.
  constexpr double boldest_aim = 0.1;
  clear_old_rounding(mu);
  double mean = mean_product();
  for (int count = 1; count <= most_steps && !deadline_.passed(); ++count) {
    const double aim = std::max(mu, boldest_aim * mean);
    const Vector direction = newton_direction(aim);
    if (!direction.allFinite() || deadline_.passed()) return false;
    const StepLengths lengths = direct(direction, aim);
    step(direction, lengths, aim);
    mean = mean_product();
    largest_mean_ = std::max(largest_mean_, mean);
    const bool holds = constraints_.hold_at(centre());
    if (!holds) constraints_.check_feasible();
    const bool enough =
        count >= usual_steps || std::min(lengths.primal, lengths.dual) >= nearly_full;
    const bool may_be_tight = !started_ && count < steps_to_find_room && constraints_.lack_room();
    const bool done = holds && enough && mean <= near * mu && !may_be_tight;
    if (!started_ && constraints_.find_implied_equations(done)) {
      if (constraints_.has_springs()) system_.prefer_factor();
      mean = mean_product();
    } else if (done) {
      return true;
    }
  }
  return false;
}

double CentralPath::lower_bound() {
  std::vector<double> magnitudes(stacked_.size());
  std::vector<double> offsets(model_.terms());
  workers_.for_each(model_.terms(), Workers::grain_for(model_.terms()), [&](std::size_t term) {
    const Cuts& cuts = model_[term];
    const auto slope = model_.part(stacked_, term);
    const auto magnitude = model_.part(magnitudes, term);
    const double total = cuts.total_multiplier();
    assert(total > 0);
    std::ranges::fill(slope, 0.0);
    for (std::size_t j = 0; j < cuts.size(); ++j) {
      const double share = cuts[j].multiplier / total;
      offsets[term] += share * (cuts[j].offset - tolerance::short_sum * cuts[j].magnitude);
      for (std::size_t i = 0; i < slope.size(); ++i) {
        slope[i] += share * cuts.slope(j)[i];
        magnitude[i] += share * std::abs(cuts.slope(j)[i]);
      }
    }
  });
  Vector slope = problem_.linear();
  Vector magnitude = slope.cwiseAbs();
  model_.add_unstacked(stacked_, slope);
  model_.add_unstacked(magnitudes, magnitude);
  Sum bound;
  for (const double offset : offsets) bound += offset;
  if (!quadratic_roots_.empty()) {
    // Each quadratic stands in by its tangent at the centre.
    Vector sizes = Vector::Zero(slope.size());
    for (const Quadratic& quadratic : problem_.quadratics()) {
      bound += -add_gradient(quadratic, centre(), slope, &sizes);
    }
    bound += -tolerance::short_sum * sizes.dot(centre().cwiseAbs());
    magnitude += sizes;
  }
  multipliers_ = (started_ ? 1 : 0) * constraints_.multipliers();
  return constraints_.bound(bound, std::move(slope), std::move(magnitude), multipliers_);
}

Vector CentralPath::dikin_offset(double mu, Random& random) {
  // H/μ is the barrier's Hessian, and H⁻¹·noise has covariance H⁻¹.
  return std::sqrt(mu) * system_.solve(system_.noise(random), inequalities());
}

}  // namespace dsfm::convex
