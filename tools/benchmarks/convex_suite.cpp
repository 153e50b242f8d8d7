#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "benchmarks/harness.hpp"
#include "dsfm/convex/minimize.hpp"
#include "generators/convex_problems.hpp"

namespace dsfm::bench {

void convex_suite(const Context& context) {
  print_header(
      "The convex solver, to a relative gap of 1e-6",
      {"Problem", "Terms", "Rounds", "Calls a term", "Most calls", "Relative error", "Seconds"});
  const auto row = [&](const std::string& name, const generators::KnownProblem& known) {
    if (!context.wants(name)) return;
    convex::Result result;
    const double seconds =
        seconds_of([&] { result = convex::minimize(known.problem, {.absolute_tolerance = 0}); });
    const double error = (result.value - known.optimum) / std::abs(known.optimum);
    require(result.status == convex::Status::optimal && result.lower_bound <= known.optimum &&
                std::abs(error) <= 1e-6,
            name);
    const double calls = std::accumulate(result.calls.begin(), result.calls.end(), 0.0);
    print_row({name, std::to_string(result.calls.size()), std::to_string(result.rounds),
               fmt::format("{:.1f}", calls / static_cast<double>(result.calls.size())),
               std::to_string(std::ranges::max(result.calls)), fmt::format("{:.0e}", error),
               fmt::format("{:.2f}", seconds)});
  };
  for (const int n : {100, 1'000, 10'000})
    row(fmt::format("chain, n = {}", n), generators::smooth_chain(n));
  row("chain in a ball, n = 10000", generators::smooth_chain(10'000, true));
  row("sparse hinge, 2000 features", generators::sparse_hinge(2'000, 10'000, 1));
  row("total variation, 100 × 100", generators::total_variation(100, 1));
}

}  // namespace dsfm::bench
