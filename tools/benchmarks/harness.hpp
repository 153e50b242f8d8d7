// What the benchmark suites share: clocks, memory, tables, and the public data.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace dsfm::bench {

struct Context {
  /// The public data. A row that needs a missing file is skipped, and says so.
  std::filesystem::path data;
  /// Only rows whose name holds this are run.
  std::string filter;

  [[nodiscard]] bool wants(const std::string& row, const std::string& file = "") const;
  [[nodiscard]] std::string path(const std::string& file) const { return data / file; }
};

[[nodiscard]] double seconds_of(const std::function<void()>& work);

/// The most memory that the process holds during the work, in bytes.
[[nodiscard]] double peak_bytes_of(const std::function<void()>& work);

/// Prints the start of a Markdown table.
void print_header(const std::string& title, const std::vector<std::string>& columns);
void print_row(const std::vector<std::string>& cells);

/// A benchmark that gets a wrong answer has measured nothing, so this throws.
void require(bool holds, const std::string& what);

void convex_suite(const Context& context);
void oracle_suite(const Context& context);

}  // namespace dsfm::bench
