#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "benchmarks/harness.hpp"
#include "dsfm/convex/minimize.hpp"
#include "generators/agent_problems.hpp"
#include "generators/convex_problems.hpp"

namespace dsfm::bench {
namespace {

void agents_table(const Context& context) {
  using generators::Coupling;
  print_header("Agents, to a relative gap of 1e-4, on one thread",
               {"Problem", "Coupling", "Rounds", "Calls an agent", "Seconds"});
  const auto rows = [&](const char* kind, const auto& make, int agents, int width) {
    const std::string name = fmt::format("{}, {} × {}", kind, agents, width);
    if (!context.wants(name)) return;
    std::vector<convex::Result> results;
    for (const Coupling coupling : {Coupling::penalties, Coupling::stated}) {
      const convex::Problem problem = make(agents, width, coupling, 1);
      convex::Result& result = results.emplace_back();
      const double seconds = seconds_of(
          [&] { result = convex::minimize(problem, {.relative_tolerance = 1e-4, .threads = 1}); });
      require(result.status == convex::Status::optimal && result.lower_bound <= results[0].value &&
                  results[0].lower_bound <= result.value,
              name);
      const double calls =
          std::accumulate(result.calls.begin(), result.calls.begin() + agents, 0.0);
      print_row("{} | {} | {} | {:.1f} | {:.2f}", name,
                coupling == Coupling::stated ? "stated" : "penalties", result.rounds,
                calls / agents, seconds);
    }
  };
  rows("capacity planning", generators::capacity_planning, 100, 10);
  rows("capacity planning", generators::capacity_planning, 1000, 10);
  rows("resource allocation", generators::resource_allocation, 50, 50);
  rows("multicommodity flow", generators::multicommodity_flow, 10, 1000);
  rows("federated logistic", generators::federated_logistic, 10, 500);
}

}  // namespace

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
    print_row("{} | {} | {} | {:.1f} | {} | {:.0e} | {:.2f}", name, result.calls.size(),
              result.rounds, calls / static_cast<double>(result.calls.size()),
              std::ranges::max(result.calls), error, seconds);
  };
  for (const int n : {100, 1'000, 10'000})
    row(fmt::format("chain, n = {}", n), generators::smooth_chain(n));
  row("chain in a ball, n = 10000", generators::smooth_chain(10'000, true));
  row("sparse hinge, 2000 features", generators::sparse_hinge(2'000, 10'000, 1));
  row("total variation, 100 × 100", generators::total_variation(100, 1));
  agents_table(context);
}

}  // namespace dsfm::bench
