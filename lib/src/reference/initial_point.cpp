// The initial-point reduction. Algorithm 2 gives each block an inner set, but their centres do not
// meet the equations. So each equation gets two more coordinates p, q >= 0, as blocks of their own,
// and becomes a·x − p + q = b. They cost s each, and vanish once s is large enough.
//
// The paper adds a pair for each coordinate, but they enter the equations only through their
// product with A, so one pair for each equation is enough. The paper's s is so large that doubles
// would lose the true costs beside it. Here s starts small, and rises only while the pairs stay too
// large.
#include <algorithm>
#include <cmath>

#include "blocks/best_point.hpp"
#include "reference/algorithm.hpp"
#include "reference/certified_bound.hpp"
#include "reference/inner_ball.hpp"
#include "reference/reductions.hpp"

namespace dsfm::convex {
namespace {

/// Appends p and q for each equation. Every block must be bounded, so each gets an upper limit that
/// is more than any point of the boxes needs.
void add_elastic_pairs(const LinearPart& original, AlgorithmInput& input) {
  const Vector residuals = original.rows * input.x - original.right_side;
  const double penalty = original.cost.isZero(0) ? 1 : original.cost.norm();
  const Eigen::Index m = input.x.size();
  input.x.conservativeResize(m + 2 * residuals.size());
  std::vector<Equation> equations(residuals.size());
  for (int row = 0; row < residuals.size(); ++row) {
    const double bound = 2 * (std::abs(residuals[row]) + original.reach());
    equations[row].right_side = original.right_side[row];
    for (decltype(original.rows)::InnerIterator entry(original.rows, row); entry; ++entry) {
      equations[row].coefficients.push_back({static_cast<int>(entry.col()), entry.value()});
    }
    for (const double sign : {-1.0, 1.0}) {
      const int coordinate = input.linear.starts.back();
      input.linear.add_block(Vector::Constant(1, penalty), Vector::Zero(1),
                             Vector::Constant(1, bound));
      input.corners.emplace_back(Eigen::RowVector2d(0, bound));
      input.faces.emplace_back();
      input.x[coordinate] = (bound - sign * residuals[row]) / 2;
      equations[row].coefficients.push_back({coordinate, sign});
    }
  }
  input.linear.set_equations(equations);
}

class ProgramRun {
 public:
  ProgramRun(const BlockProgram& program, RunContext& context)
      : program_(program),
        context_(context),
        linear_(linear_part_of(program)),
        separator_(program, context),
        bound_(linear_, context),
        best_(program, bound_.relaxation(), context) {}

  Result run() {
    AlgorithmInput input{
        linear_, {}, {}, Vector::Zero(linear_.cost.size()), [this](Separation& asked) {
          return separate(asked);
        }};
    AlgorithmInput sized = input;
    add_elastic_pairs(linear_, sized);
    check_reference_size(sized.linear);

    std::optional<Status> status = find_inner_sets(input);
    if (status) return context_.finish(std::move(result_), *status);
    add_elastic_pairs(linear_, input);
    Algorithm1 algorithm(std::move(input), context_);
    while (!status) status = stage(algorithm);
    return best_.finish(std::move(result_), *status);
  }

 private:
  std::optional<Status> find_inner_sets(AlgorithmInput& input) {
    for (std::size_t block = 0; block < linear_.blocks(); ++block) {
      InnerBall ball = find_inner_ball(program_, block, separator_, context_.options.seed + block);
      if (ball.stop) return ball.stop;
      for (const Face& face : ball.cuts) bound_.add_cut(block, face);
      linear_.part(input.x, block) = ball.centre;
      input.corners.push_back(std::move(ball.corners));
      input.faces.push_back(std::move(ball.cuts));
    }
    return std::nullopt;
  }

  std::optional<Status> separate(Separation& asked) {
    if (asked.block >= linear_.blocks()) return std::nullopt;  // A pair's interval is all inside.
    const auto stop = separator_.ask({&asked, 1});
    if (asked.cut) bound_.add_cut(asked.block, *asked.cut);
    return stop;
  }

  std::optional<Status> stage(Algorithm1& algorithm) {
    if (const auto stop = algorithm.catch_up()) return stop;
    ++result_.rounds;
    result_.lower_bound = std::max(result_.lower_bound, bound_.at(algorithm.t()));
    for (std::size_t block = 0; block < linear_.blocks(); ++block) {
      separator_.check_inner_radius(block, bound_.relaxation().inradius_bound(block));
    }
    const Vector x = algorithm.x().head(linear_.cost.size());
    best_.offer(x, result_);
    const bool go_on = context_.report(result_);
    if (context_.is_close(result_.value, result_.lower_bound)) return confirm();
    if (!go_on) return Status::interrupted;

    // If s were large enough, each of the pairs' coordinates would cost about 1/t at the centroid.
    constexpr double refusal = 4;
    const Eigen::Index pairs = algorithm.x().size() - x.size();
    const double paid =
        algorithm.t() * algorithm.cost().tail(pairs).dot(algorithm.centroid().tail(pairs));
    if (paid > refusal * static_cast<double>(pairs)) {
      algorithm.raise_cost_of_last(pairs);
    } else {
      algorithm.raise_t();
    }
    return std::nullopt;
  }

  /// Asks the oracles whether the result's point is really in the sets. The steps keep x inside
  /// only if the sampled norms are accurate, which is likely but not certain.
  Status confirm() {
    std::vector<Separation> batch;
    for (std::size_t block = 0; block < linear_.blocks(); ++block)
      batch.push_back({block, linear_.part(result_.point, block)});
    const auto stop = separator_.ask(batch);
    if (!stop && std::ranges::none_of(
                     batch, [](const Separation& answer) { return answer.cut.has_value(); }))
      return Status::optimal;
    best_.withdraw(result_);
    return stop.value_or(Status::stalled);
  }

  const BlockProgram& program_;
  RunContext& context_;
  LinearPart linear_;
  Separator separator_;
  CertifiedBound bound_;
  BestPoint best_;
  Result result_ = RunContext::no_result();
};

}  // namespace

Result solve_by_reference(const BlockProgram& program, RunContext& context) {
  return ProgramRun(program, context).run();
}

}  // namespace dsfm::convex
