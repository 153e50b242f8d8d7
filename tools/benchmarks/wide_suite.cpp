#include <algorithm>
#include <cmath>

#include "benchmarks/baselines.hpp"
#include "benchmarks/harness.hpp"
#include "dsfm/minimize.hpp"
#include "generators/wide_terms.hpp"

namespace dsfm::bench {
namespace {

struct Effort {
  double value = 0;
  double evaluations = 0;
  double seconds = 0;
};

/// A chain through k elements counts as k evaluations, whatever is remembered of it.
Effort effort_of_dsfm(const generators::WideProblem& wide) {
  Effort effort;
  generators::WideProblem counted = wide;
  counted.chain = [&](std::span<const int> order, std::span<double> values) {
    effort.evaluations += static_cast<double>(order.size());
    wide.chain(order, values);
  };
  const Problem problem = counted.problem();
  effort.seconds = seconds_of([&] {
    const Result result = minimize(problem, {.threads = 1});
    require(result.status == Status::optimal, "dsfm gave no proof");
    effort.value = result.value;
  });
  return effort;
}

Effort effort_of_wolfe(const generators::WideProblem& wide) {
  Effort effort;
  std::vector<double> values(wide.elements() + 1);
  const auto greedy = [&](std::span<const int> order, Eigen::VectorXd& marginals) {
    effort.evaluations += static_cast<double>(order.size());
    wide.chain(order, values);
    for (std::size_t j = 0; j < order.size(); ++j)
      marginals[order[j]] = wide.modular[order[j]] + values[j + 1] - values[j];
    return values[0];
  };
  const Eigen::VectorXd start = Eigen::VectorXd::Map(wide.modular.data(), wide.elements());
  effort.seconds = seconds_of([&] { effort.value = wolfe_minimum(greedy, start, wide.whole); });
  return effort;
}

}  // namespace

void wide_suite(const Context& context) {
  constexpr int seeds = 5;
  constexpr double grace_seconds = 0.04;
  print_header("One black box on the whole ground set; means of five seeds",
               {"Problem", "Evaluations", "Wolfe's", "Ratio", "Worst ratio", "Seconds", "Wolfe's",
                "Worst time over (2 × Wolfe's + 40 ms)"});
  double log_sum = 0;
  int runs = 0;
  for (const auto& [kind, make] : generators::wide_kinds) {
    for (const int n : {200, 1000}) {
      const std::string name = fmt::format("{}, {}", kind, n);
      if (!context.wants(name)) continue;
      Effort our_mean;
      Effort their_mean;
      double logs = 0;
      double worst = 0;
      double worst_time = 0;
      for (int seed = 1; seed <= seeds; ++seed, ++runs) {
        const generators::WideProblem wide = make(n, seed);
        const Effort ours = effort_of_dsfm(wide);
        const Effort theirs = effort_of_wolfe(wide);
        require(std::abs(ours.value - theirs.value) <= 2e-6 * std::abs(theirs.value), name);
        our_mean = {0, our_mean.evaluations + ours.evaluations / seeds,
                    our_mean.seconds + ours.seconds / seeds};
        their_mean = {0, their_mean.evaluations + theirs.evaluations / seeds,
                      their_mean.seconds + theirs.seconds / seeds};
        logs += std::log(ours.evaluations / theirs.evaluations);
        worst = std::max(worst, ours.evaluations / theirs.evaluations);
        worst_time = std::max(worst_time, ours.seconds / (2 * theirs.seconds + grace_seconds));
      }
      log_sum += logs;
      print_row("{} | {:.0f} | {:.0f} | {:.2f} | {:.2f} | {:.3f} | {:.3f} | {:.2f}", name,
                our_mean.evaluations, their_mean.evaluations, std::exp(logs / seeds), worst,
                our_mean.seconds, their_mean.seconds, worst_time);
    }
  }
  if (runs > 0) print_row("geometric mean |  |  | {:.2f} |  |  |  | ", std::exp(log_sum / runs));
}

}  // namespace dsfm::bench
