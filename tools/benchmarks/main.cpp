#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <exception>
#include <string_view>

#include "benchmarks/harness.hpp"

namespace {

using namespace dsfm::bench;

struct Suite {
  std::string_view name;
  void (*run)(const Context&);
};

/// The first two fork, so they go before any suite starts threads.
constexpr std::array suites = {
    Suite{"flow", flow_suite},           Suite{"networks", network_suite},
    Suite{"convex", convex_suite},       Suite{"oracle", oracle_suite},
    Suite{"scale", scale_suite},         Suite{"paper", paper_suite},
    Suite{"questions", questions_suite}, Suite{"reading", reading_suite},
    Suite{"wide", wide_suite},           Suite{"grids", grid_suite},
    Suite{"labels", label_suite},        Suite{"sums", sums_suite}};

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::string wanted = arguments.size() > 1 ? arguments[1] : "all";
  if (arguments.empty() ||
      (wanted != "all" && std::ranges::count(suites, wanted, &Suite::name) == 0)) {
    fmt::print(stderr, "usage: dsfm-bench DATA_FOLDER [SUITE [ROW]]\nsuites: all");
    for (const Suite& suite : suites) fmt::print(stderr, " {}", suite.name);
    fmt::print(stderr, "\n");
    return 2;
  }
  const Context context{arguments[0], arguments.size() > 2 ? arguments[2] : "", DSFM_PLOTS};
  keep_heap_warm();
  for (const Suite& suite : suites) {
    if (wanted == "all" || wanted == suite.name) suite.run(context);
  }
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "dsfm-bench: %s\n", error.what()));
  return 1;
}
