// Large sums of terms that are not plain cuts, with default options. Time is solving alone.
#include <cmath>

#include "benchmarks/baselines.hpp"
#include "benchmarks/public_problems.hpp"
#include "dsfm/inspect.hpp"
#include "generators/large_sums.hpp"

namespace dsfm::bench {
namespace {

constexpr double baseline_timeout = 10;

struct Solved {
  Result result;
  double seconds = 0;
};

/// In a warm heap, which takes a first run if that is short.
Solved solve_sum(const Problem& problem, const Options& options, const std::string& name) {
  constexpr double long_run = 5;
  Solved solved;
  const auto run = [&] { return seconds_of([&] { solved.result = minimize(problem, options); }); };
  solved.seconds = run();
  for (int again = 0; again < 2 && solved.seconds < long_run; ++again)
    solved.seconds = std::min(solved.seconds, run());
  require(solved.result.status == Status::optimal, name);
  return solved;
}

void generated_rows(const Context& context) {
  print_header("Generated sums, on one thread",
               {"Kind", "Seconds", "Evaluations a pin", "Coordinate descent, seconds"});
  const auto row = [&](std::string_view kind, int elements) {
    const std::string name = fmt::format("{}, {:.0e}", kind, elements * 1.0);
    if (!context.wants(name)) return;
    const Problem problem = generators::large_sum(kind, elements, 1);
    double called = 0;
    for_each_term(problem, [&](const TermView& term) {
      called += term.function != nullptr ? static_cast<double>(term.elements.size()) : 0;
    });
    const auto [result, seconds] = solve_sum(problem, {.threads = 1}, name);
    // One cold projection on the widest box would take hours.
    const auto baseline = kind == "grid-one-box"
                              ? std::nullopt
                              : coordinate_descent_seconds(problem, baseline_timeout);
    print_row(
        "{} | {:.2f} | {} | {}", name, seconds,
        called > 0 ? fmt::format("{:.1f}", static_cast<double>(result.evaluations) / called) : "",
        baseline                 ? fmt::format("{:.1f}", *baseline)
        : kind == "grid-one-box" ? ""
                                 : fmt::format("over {}", baseline_timeout));
  };
  row("hyper-boxes", 10'000);
  for (const std::string_view kind : generators::large_sum_kinds) {
    if (kind != "hyper-boxes") row(kind, 100'000);
  }
  // These take too long to repeat.
  for (const auto& [kind, elements] :
       {std::pair("hyper-boxes", 100'000), std::pair("grid-one-box", 1'000'000)}) {
    constexpr double timeout = 150;
    const std::string name = fmt::format("{}, {:.0e}", kind, elements * 1.0);
    if (!context.wants(name)) continue;
    const Problem problem = generators::large_sum(kind, elements, 1);
    Result result;
    const double seconds =
        seconds_of([&] { result = minimize(problem, {.time_limit = timeout, .threads = 1}); });
    print_row("{} | {:.0f}{} |  | ", name, seconds,
              result.status == Status::optimal ? "" : ", unproved");
  }
}

void million_rows(const Context& context) {
  print_header("A million elements", {"Kind", "Seconds", "Over a tenth's",
                                      "Speed-up of two threads", "Peak bytes a pin"});
  for (const std::string_view kind : generators::large_sum_kinds) {
    const std::string name = fmt::format("{}, million", kind);
    if (kind == "hyper-boxes" || kind == "grid-one-box" || !context.wants(name)) continue;
    const double tenth =
        solve_sum(generators::large_sum(kind, 100'000, 1), {.threads = 1}, name).seconds;
    const Problem problem = generators::large_sum(kind, 1'000'000, 1);
    double pins = 0;
    for_each_term(problem,
                  [&](const TermView& term) { pins += static_cast<double>(term.elements.size()); });
    const double before = peak_bytes_of([] {});
    const double bytes = peak_bytes_of([&] { proved_minimum(problem, {}); }) - before;
    const double one = solve_sum(problem, {.threads = 1}, name).seconds;
    const double two = solve_sum(problem, {.threads = 2}, name).seconds;
    print_row("{} | {:.1f} | {:.0f} | {:.2f} | {:.0f}", std::string(kind), one, one / tenth,
              one / two, bytes / pins);
  }
}

void public_sum_rows(const Context& context) {
  print_header("Public hypergraphs, on one thread. The black boxes are all-or-nothing edges.",
               {"Problem", "Seconds", "Evaluations a pin"});
  for (const auto& [stem, column] : {std::pair("walmart-trips", "walmart.unary"),
                                     std::pair("mathoverflow-answers", "mathoverflow.unary")}) {
    const std::string file = fmt::format("hyperedges-{}.txt", stem);
    for (const std::string kind : {"sqrt", "clique", "black boxes"}) {
      const std::string name = fmt::format("{}, {}", stem, kind);
      if (!context.wants(name, "hypergraphs/" + file)) continue;
      const bool hides = kind == "black boxes";
      const HypergraphCase source =
          read_hypergraph_case(context, file, column, hides ? "all-or-nothing" : kind);
      const Problem problem = to_problem(source);
      const auto [result, seconds] = solve_sum(problem, {.threads = 1, .black_box = hides}, name);
      require(std::abs(result.value - proved_minimum(problem, {.engine = dsfm::Engine::flow})) <=
                  1e-9 * std::abs(result.value),
              name);
      const double each = static_cast<double>(result.evaluations) /
                          static_cast<double>(source.hypergraph.pins.size());
      print_row("{} | {:.2f} | {}", name, seconds, hides ? fmt::format("{:.1f}", each) : "");
    }
  }
}

}  // namespace

void sums_suite(const Context& context) {
  public_sum_rows(context);
  generated_rows(context);
  million_rows(context);
}

}  // namespace dsfm::bench
