// What the benchmark suites share: clocks, memory, tables, and the public data.
#pragma once

#include <fmt/ranges.h>

#include <cstdio>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace dsfm::bench {

struct Context {
  /// The public data. A row that needs a missing file is skipped, and says so.
  std::filesystem::path data;
  /// Only rows whose name holds this are run.
  std::string filter;
  /// The folder that plots are written to.
  std::filesystem::path plots;

  [[nodiscard]] bool wants(const std::string& row, const std::string& file = "") const;
  [[nodiscard]] std::string path(const std::string& file) const { return data / file; }
};

/// From now on the process never returns memory to the system. So a repeated run measures the
/// code's own work, and not the machine's page faults.
void keep_heap_warm();

[[nodiscard]] double seconds_of(const std::function<void()>& work);

struct Timing {
  double seconds = 0;
  double answer = 0;
};

/// The fastest of two to thirty runs, which end once they have taken a second.
[[nodiscard]] Timing best_of_runs(const std::function<double()>& work);
/// The same in a child process, which is given up after the limit. This process must not have used
/// threads.
[[nodiscard]] std::optional<Timing> best_within(unsigned limit_seconds,
                                                const std::function<double()>& work);

/// The most memory that the process holds during the work, in bytes, with an ordinary heap.
[[nodiscard]] double peak_bytes_of(const std::function<void()>& work);

/// Prints the start of a Markdown table.
void print_header(const std::string& title, const std::vector<std::string>& columns);
/// The format parts the cells with " | ".
template <class... Cells>
void print_row(fmt::format_string<Cells...> format, Cells&&... cells) {
  fmt::print("| {} |\n", fmt::format(format, std::forward<Cells>(cells)...));
  static_cast<void>(std::fflush(stdout));
}

/// A benchmark that gets a wrong answer has measured nothing, so this throws.
void require(bool holds, const std::string& what);

void convex_suite(const Context& context);
void oracle_suite(const Context& context);
void flow_suite(const Context& context);
void grid_suite(const Context& context);
void label_suite(const Context& context);
void network_suite(const Context& context);
void paper_suite(const Context& context);
void questions_suite(const Context& context);
void reading_suite(const Context& context);
void scale_suite(const Context& context);
void sums_suite(const Context& context);
void wide_suite(const Context& context);

}  // namespace dsfm::bench
