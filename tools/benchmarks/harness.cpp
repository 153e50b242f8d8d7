#include "benchmarks/harness.hpp"

#include <fmt/ranges.h>
#include <malloc.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <stdexcept>

namespace dsfm::bench {

bool Context::wants(const std::string& row, const std::string& file) const {
  if (row.find(filter) == std::string::npos) return false;
  if (file.empty() || std::filesystem::exists(data / file)) return true;
  print_row({row, "skipped: no " + file});
  return false;
}

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double peak_bytes_of(const std::function<void()>& work) {
  constexpr double kibibyte = 1024;
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
  work();
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return kibibyte * std::stod(line.substr(line.find(':') + 1));
  }
  throw std::runtime_error("this system does not report peak memory");
}

void print_header(const std::string& title, const std::vector<std::string>& columns) {
  fmt::print("\n{}\n\n", title);
  print_row(columns);
  print_row(std::vector<std::string>(columns.size(), "---"));
}

void print_row(const std::vector<std::string>& cells) {
  fmt::print("| {} |\n", fmt::join(cells, " | "));
  static_cast<void>(std::fflush(stdout));
}

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("wrong result: " + what);
}

}  // namespace dsfm::bench
