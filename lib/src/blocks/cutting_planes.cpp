#include "blocks/cutting_planes.hpp"

#include <algorithm>

#include "blocks/best_point.hpp"
#include "blocks/relaxation.hpp"
#include "blocks/separator.hpp"

namespace dsfm::convex {
namespace {

/// μ is chosen so that μ times the number of inequalities is this share of the proved gap.
constexpr double mu_share_of_gap = 0.1;
constexpr double fastest_mu_fall = 0.1;
/// Each point that every block accepts lowers μ at least this much.
constexpr double slowest_fall = 0.5;
constexpr int steps_in_a_round = 12;

class CuttingPlanes {
 public:
  CuttingPlanes(const BlockProgram& program, RunContext& context)
      : context_(context),
        linear_(linear_part_of(program)),
        relaxation_(linear_, context.workers, context.deadline),
        separator_(program, context),
        best_(program, relaxation_, context),
        mu_(relaxation_.first_mu()) {}

  Result run() {
    std::optional<Status> status;
    while (!status) status = round();
    return best_.finish(std::move(result_), *status);
  }

 private:
  std::optional<Status> round() {
    ++result_.rounds;
    const bool centred = relaxation_.recentre(mu_, steps_in_a_round);
    for (std::size_t block = 0; block < linear_.blocks(); ++block) {
      separator_.check_inner_radius(block, relaxation_.inradius_bound(block));
    }
    result_.lower_bound = std::max(result_.lower_bound, relaxation_.lower_bound());
    const bool penalty_rose = centred && relaxation_.raise_penalty_if_binding(mu_);

    std::vector<Separation> batch = questions();
    if (const auto stop = separator_.ask(batch)) return stop;
    if (centred) relaxation_.drop_idle_cuts(mu_);
    for (const Separation& answer : batch) {
      if (answer.cut) relaxation_.add_cut(answer.block, *answer.cut, mu_);
    }
    const bool accepted = std::ranges::none_of(
        batch, [](const Separation& answer) { return answer.cut.has_value(); });
    if (accepted) {
      last_accepted_ = relaxation_.centre();
      best_.offer(relaxation_.centre(), result_);
    }
    const bool at_resolution =
        accepted && !penalty_rose && mu_ * relaxation_.inequalities() < relaxation_.resolution();
    if (penalty_rose) {
      raise_mu();
    } else if (accepted) {
      lower_mu();
    }

    const bool go_on = context_.report(result_);
    if (context_.is_close(result_.value, result_.lower_bound)) return Status::optimal;
    if (!go_on) return Status::interrupted;
    return at_resolution || stalled(accepted) ? Status::stalled : context_.deadline.reason();
  }

  [[nodiscard]] std::vector<Separation> questions() const {
    std::vector<Separation> batch;
    for (std::size_t block = 0; block < linear_.blocks(); ++block) {
      Vector point = linear_.part(relaxation_.centre(), block);
      if (context_.options.skip_known_terms &&
          separator_.is_known_inside(block, point, relaxation_.clearance(block)))
        continue;
      batch.push_back({block, std::move(point)});
    }
    return batch;
  }

  /// The μ that suits the gap at the last point that every block accepted. That point's value
  /// includes the penalty for violating the equations.
  [[nodiscard]] double mu_for_gap() const {
    if (!last_accepted_) return relaxation_.first_mu();
    const double value =
        linear_.cost.dot(*last_accepted_) + relaxation_.penalty_at(*last_accepted_);
    return mu_share_of_gap * (value - result_.lower_bound) / relaxation_.inequalities();
  }

  void lower_mu() { mu_ = std::clamp(mu_for_gap(), fastest_mu_fall * mu_, slowest_fall * mu_); }

  /// A higher penalty can move the solution far. Each cut through the centre improves the bound by
  /// only about μ, so with the old μ the centre would take many rounds to get there.
  void raise_mu() { mu_ = std::max(mu_, mu_for_gap()); }

  bool stalled(bool accepted) {
    constexpr double least_mu_share = 1e-18;
    // A block of dimension d may need about d·ln(R/r) cuts before it accepts a point.
    constexpr int rounds_for_each_dimension = 100;
    int widest = 1;
    for (std::size_t block = 0; block < linear_.blocks(); ++block)
      widest = std::max(widest, linear_.dimension(block));
    rounds_rejected_ = accepted ? 0 : rounds_rejected_ + 1;
    return rounds_rejected_ > rounds_for_each_dimension * widest ||
           mu_ < least_mu_share * first_mu_;
  }

  RunContext& context_;
  LinearPart linear_;
  Relaxation relaxation_;
  Separator separator_;
  BestPoint best_;
  double mu_;
  double first_mu_ = mu_;
  std::optional<Vector> last_accepted_;
  int rounds_rejected_ = 0;
  Result result_ = RunContext::no_result();
};

}  // namespace

Result solve_by_cutting_planes(const BlockProgram& program, RunContext& context) {
  return CuttingPlanes(program, context).run();
}

}  // namespace dsfm::convex
