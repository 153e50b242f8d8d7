// The convex solver and block programs, with both engines, on problems whose solution is planted.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "dsfm/convex/block_program.hpp"
#include "exact/drivers.hpp"
#include "exact/planted.hpp"
#include "support/numbers.hpp"

namespace dsfm::test {
namespace {

using convex::ConstVectorRef;
using convex::Vector;

/// The reference engine is slow, so it gets one problem in this many, and only tiny ones.
constexpr int turns_for_a_reference = 200;

std::vector<convex::Coefficient> coefficients_of(const Vector& a) {
  std::vector<convex::Coefficient> coefficients(a.size());
  for (int i = 0; i < a.size(); ++i) coefficients[i] = {i, a[i]};
  return coefficients;
}

/// The form is summed exactly, so that the answer is right but for its own rounding.
convex::Oracle oracle_of(const Planted::Term& term) {
  return [term](ConstVectorRef x, convex::VectorRef subgradient) {
    using Shape = Planted::Term::Shape;
    const auto form = static_cast<double>(term.at(x));
    double rate = term.shape == Shape::square ? form : 1;
    if (form < 0 && term.shape == Shape::absolute) rate = -1;
    if (form < 0 && term.shape == Shape::hinge) rate = 0;
    subgradient = (term.shape == Shape::square ? 2 : 1) * term.weight * rate * term.a;
    return term.weight * rate * form;
  };
}

convex::Problem problem_of(const Planted& planted, bool states_terms) {
  auto problem =
      std::visit([](const auto& shape) { return convex::Problem(shape); }, planted.domain);
  problem.add_linear(planted.linear);
  std::vector<int> all(planted.linear.size());
  std::iota(all.begin(), all.end(), 0);
  for (const Planted::Term& term : planted.terms) {
    if (states_terms && term.shape == Planted::Term::Shape::absolute) {
      problem.add_absolute_value({coefficients_of(term.a), term.b, term.weight});
    } else if (states_terms && term.shape == Planted::Term::Shape::square && term.b == 0) {
      problem.add_quadratic({all, 2 * term.weight * term.a * term.a.transpose()});
    } else {
      problem.add_term({all, oracle_of(term)});
    }
  }
  for (const Planted::Row& row : planted.rows) {
    if (row.is_equation) problem.add_equation({coefficients_of(row.a), row.b});
    if (!row.is_equation) problem.add_inequality({coefficients_of(row.a), row.b});
  }
  return problem;
}

/// A box gives a block for each pair of coordinates, and a ball gives one.
convex::BlockProgram program_of(const Planted& planted) {
  using Answer = std::optional<convex::Halfspace>;
  convex::BlockProgram program;
  if (const auto* ball = std::get_if<convex::Ball>(&planted.domain)) {
    const auto oracle = [ball](ConstVectorRef x) {
      const Vector arm = x - ball->centre;
      return arm.norm() <= ball->radius ? Answer() : convex::Halfspace{arm};
    };
    program.add_block({planted.linear, oracle, ball->centre.norm() + ball->radius, ball->radius});
  }
  const auto* box = std::get_if<convex::Box>(&planted.domain);
  for (Eigen::Index first = 0; box != nullptr && first < box->lower.size(); first += 2) {
    const Eigen::Index size = std::min<Eigen::Index>(2, box->lower.size() - first);
    const Vector lower = box->lower.segment(first, size);
    const Vector upper = box->upper.segment(first, size);
    const auto oracle = [=](ConstVectorRef x) {
      for (Eigen::Index i = 0; i < size; ++i) {
        if (x[i] > upper[i]) return Answer({Vector::Unit(size, i), upper[i]});
        if (x[i] < lower[i]) return Answer({-Vector::Unit(size, i), -lower[i]});
      }
      return Answer();
    };
    program.add_block({planted.linear.segment(first, size), oracle,
                       lower.cwiseAbs().cwiseMax(upper.cwiseAbs()).norm(),
                       (upper - lower).minCoeff() / 2});
  }
  for (const Planted::Row& row : planted.rows)
    program.add_equation({coefficients_of(row.a), row.b});
  return program;
}

/// One run in eight is stopped early. `rounding` is the gap that the manual excuses.
convex::Options options_for(Trial& trial, bool by_reference, double rounding) {
  convex::Options options{.absolute_tolerance = std::max(1e-6, rounding), .threads = 1};
  if (by_reference) options.engine = convex::Engine::reference;
  if (trial.random.below(8) == 0) {
    options.progress = [last = 1 + trial.random.below(10)](const convex::Progress& progress) {
      return progress.round < last;
    };
  }
  return options;
}

bool lies_in_domain(const Planted& planted, const Vector& x) {
  if (const auto* box = std::get_if<convex::Box>(&planted.domain))
    return (x.array() >= box->lower.array()).all() && (x.array() <= box->upper.array()).all();
  const auto& ball = std::get<convex::Ball>(planted.domain);
  return (x - ball.centre).norm() <=
         ball.radius + 16 * epsilon * (ball.radius + ball.centre.norm());
}

/// Checks what both kinds of problem promise. Returns the result if it has a point. `unit` gives
/// the size of a row at a point, which the tolerance on its miss is a share of.
template <class Program, class Unit>
std::optional<convex::Result> solve_planted(Trial& trial, const Planted& planted,
                                            const Program& program, const convex::Options& options,
                                            const Unit& unit) {
  convex::Result result;
  try {
    result = convex::minimize(program, options);
  } catch (const convex::InfeasibleProgram&) {
    trial.expect(!planted.feasible, "a problem that is called infeasible is so");
    return std::nullopt;
  }
  if (result.status != convex::Status::interrupted) trial.expect_optimal(result.status);
  const Exact minimum = planted.objective(planted.solution);
  trial.expect(!planted.feasible || is_bound_on(result.lower_bound, minimum), "the bound is true");
  const Vector& x = result.point;
  if (x.size() == 0) {
    trial.expect(result.status != convex::Status::optimal, "an optimal run has a point");
    return std::nullopt;
  }
  trial.expect(lies_in_domain(planted, x), "the point lies in the domain");
  for (const Planted::Row& row : planted.rows) {
    trial.expect((row.is_equation ? abs(row.at(x)) : row.at(x)) <=
                     1.001 * options.feasibility_tolerance * unit(row, x),
                 "the point meets the constraints");
  }
  const Exact value = planted.objective(x);
  trial.expect(abs(value - result.value) <= 4 * epsilon * planted.size_at(x),
               "the value is the point's");
  if (result.status == convex::Status::optimal) {
    trial.expect(value - minimum <= std::max(options.absolute_tolerance,
                                             options.relative_tolerance * std::abs(result.value)),
                 "an optimal value is within the tolerance");
  }
  return result;
}

/// The objective plus Σ y·(a·x − b) must be at least the bound everywhere. It is tried at the
/// solution, and where the domain ends on each axis through it.
void check_multipliers(Trial& trial, const Planted& planted, const convex::Result& result) {
  Vector y(planted.rows.size());
  y << result.equation_multipliers, result.inequality_multipliers;
  const auto check_at = [&](const Vector& x) {
    Exact total = planted.objective(x);
    for (int r = 0; r < y.size(); ++r) total += y[r] * planted.rows[r].at(x);
    trial.expect_accepted(is_bound_on(result.lower_bound, total), "the multipliers prove less");
  };
  trial.expect_accepted((result.inequality_multipliers.array() >= 0).all(),
                        "an inequality's multiplier is negative");
  check_at(planted.solution);
  const auto* box = std::get_if<convex::Box>(&planted.domain);
  for (int i = 0; box != nullptr && i < box->lower.size(); ++i) {
    Vector x = planted.solution;
    for (const double end : {box->lower[i], box->upper[i]}) {
      x[i] = end;
      check_at(x);
    }
  }
}

}  // namespace

void drive_convex(Trial& trial) {
  const bool by_reference = trial.random.below(turns_for_a_reference) == 0;
  const Planted planted(trial, by_reference
                                   ? Planted::Parts{.most_coordinates = 1, .equations = false}
                                   : Planted::Parts{});
  // The reference engine measures all from the middle of the domain, so there all numbers cancel.
  const double cancelling = by_reference ? planted.size_at(Vector::Constant(1, planted.reach)) : 0;
  convex::Options options =
      options_for(trial, by_reference, 1e-12 * std::max(cancelling, planted.cancelling));
  if (!by_reference && trial.random.below(8) == 0) options.start = planted.solution;
  const auto* box = std::get_if<convex::Box>(&planted.domain);
  const auto unit = [&](const Planted::Row& row, const Vector& x) {
    Vector least = Vector::Ones(x.size());
    if (box != nullptr) least = least.cwiseMin(box->upper - box->lower);
    return row.a.cwiseAbs().dot(x.cwiseAbs().cwiseMax(least));
  };
  const convex::Problem problem = problem_of(planted, !by_reference && trial.random.below(2) == 0);
  if (const auto result = solve_planted(trial, planted, problem, options, unit))
    check_multipliers(trial, planted, *result);
}

void drive_block_program(Trial& trial) {
  const bool by_reference = trial.random.below(turns_for_a_reference) == 0;
  const Planted planted(trial, {.most_coordinates = by_reference ? 2 : 5,
                                .terms = false,
                                .inequalities = false,
                                .solid = true});
  const convex::BlockProgram program = program_of(planted);
  double radius = 0;
  for (const convex::Block& block : program.blocks()) radius = std::max(radius, block.outer_radius);
  solve_planted(trial, planted, program,
                options_for(trial, by_reference, 1e-10 * planted.linear.norm() * radius),
                [&](const Planted::Row& row, const Vector&) { return radius * row.a.norm(); });
}

}  // namespace dsfm::test
