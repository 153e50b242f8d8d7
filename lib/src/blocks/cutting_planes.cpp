#include "blocks/cutting_planes.hpp"

#include <algorithm>

#include "blocks/relaxation.hpp"
#include "blocks/separator.hpp"

namespace dsfm::convex {
namespace {

/// μ times the number of inequalities, as a share of the certified gap.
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
        mu_(relaxation_.first_mu()) {}

  Result run() {
    std::optional<Status> status;
    while (!status) status = round();
    return context_.finish(std::move(result_), *status);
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
    if (accepted) keep_if_better(relaxation_.centre(), relaxation_, context_, result_);
    if (accepted && !penalty_rose) lower_mu();

    const bool go_on = context_.report(result_);
    if (context_.is_close(result_.value, result_.lower_bound)) return Status::optimal;
    if (!go_on) return Status::interrupted;
    return stalled(accepted) ? Status::stalled : context_.deadline.reason();
  }

  [[nodiscard]] std::vector<Separation> questions() const {
    std::vector<Separation> batch;
    for (std::size_t block = 0; block < linear_.blocks(); ++block) {
      Vector point = linear_.part(relaxation_.centre(), block);
      if (context_.options.skip_known_terms && separator_.is_known_inside(block, point)) continue;
      batch.push_back({block, std::move(point)});
    }
    return batch;
  }

  void lower_mu() {
    const Vector& x = relaxation_.centre();
    const double gap = linear_.cost.dot(x) + relaxation_.penalty_at(x) - result_.lower_bound;
    mu_ = std::clamp(mu_share_of_gap * gap / relaxation_.inequalities(), fastest_mu_fall * mu_,
                     slowest_fall * mu_);
  }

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
  double mu_;
  double first_mu_ = mu_;
  int rounds_rejected_ = 0;
  Result result_ = RunContext::no_result();
};

}  // namespace

Result solve_by_cutting_planes(const BlockProgram& program, RunContext& context) {
  return CuttingPlanes(program, context).run();
}

}  // namespace dsfm::convex
