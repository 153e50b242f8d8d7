#include "benchmarks/harness.hpp"
#include "dsfm/io/problems.hpp"
#include "dsfm/minimize.hpp"
#include "generators/windows.hpp"

namespace dsfm::bench {

void oracle_suite(const Context& context) {
  print_header("Black-box windows, with the oracle engine",
               {"Problem", "Terms", "Evaluations", "For each support element", "Growth", "Seconds",
                "Peak MB"});
  double previous = 0;
  const auto row = [&](const std::string& name, const Problem& problem, int arity, bool in_series) {
    Result result;
    double seconds = 0;
    const double bytes = peak_bytes_of([&] {
      seconds = seconds_of(
          [&] { result = minimize(problem, {.engine = Engine::oracle, .black_box = true}); });
    });
    require(result.status == Status::optimal, name);
    const std::size_t windows = problem.terms() - 1;
    const double each =
        static_cast<double>(result.evaluations) / static_cast<double>(windows * arity);
    print_row("{} | {} | {} | {:.2f} | {} | {:.2f} | {:.0f}", name, windows, result.evaluations,
              each,
              in_series && previous > 0 ? fmt::format("{:+.0f}%", 100 * (each / previous - 1)) : "",
              seconds, bytes / 1e6);
    previous = each;
  };
  const auto file_row = [&](int arity, int windows, bool in_series) {
    const std::string name = fmt::format("windows-k{}-n{}", arity, windows);
    const std::string file = "oracles/" + name + ".json";
    if (!context.wants(name, file)) return;
    row(name, io::read_problem(context.path(file)).problem, arity, in_series);
  };
  file_row(64, 121, false);
  file_row(16, 121, false);
  file_row(16, 529, true);
  file_row(16, 2209, true);
  for (const int count : {149, 47}) {
    const std::string name = fmt::format("generated, k = 16, n = {}", count * count);
    if (context.wants(name))
      row(name, generators::overlapping_windows(count, 4, 1), 16, count == 149);
  }
}

}  // namespace dsfm::bench
