#include "benchmarks/harness.hpp"

#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <stdexcept>

namespace dsfm::bench {

bool Context::wants(const std::string& row, const std::string& file) const {
  if (row.find(filter) == std::string::npos) return false;
  if (file.empty() || std::filesystem::exists(data / file)) return true;
  print_row("{} | {}", row, "skipped: no " + file);
  return false;
}

void keep_heap_warm() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
}

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Timing best_of_runs(const std::function<double()>& work) {
  constexpr int most_runs = 30;
  Timing best;
  double total = 0;
  for (int count = 0; count < 2 || (count < most_runs && total < 1); ++count) {
    const double seconds = seconds_of([&] { best.answer = work(); });
    best.seconds = count == 0 ? seconds : std::min(best.seconds, seconds);
    total += seconds;
  }
  return best;
}

std::optional<Timing> best_within(unsigned limit_seconds, const std::function<double()>& work) {
  malloc_trim(0);
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot start a process");
  Timing timing;
  if (child == 0) {
    alarm(2 * limit_seconds);
    timing = best_of_runs(work);
    _exit(write(ends[1], &timing, sizeof timing) < 0 ? 1 : 0);
  }
  close(ends[1]);
  const bool answered = read(ends[0], &timing, sizeof timing) == sizeof timing;
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  require(answered || (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM), "a run failed");
  return answered ? std::optional(timing) : std::nullopt;
}

double peak_bytes_of(const std::function<void()>& work) {
  constexpr double kibibyte = 1024;
  constexpr int default_mappings = 65536;
  mallopt(M_MMAP_MAX, default_mappings);
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
  work();
  keep_heap_warm();
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return kibibyte * std::stod(line.substr(line.find(':') + 1));
  }
  throw std::runtime_error("this system does not report peak memory");
}

void print_header(const std::string& title, const std::vector<std::string>& columns) {
  fmt::print("\n{}\n\n", title);
  print_row("{}", fmt::join(columns, " | "));
  print_row("{}", fmt::join(std::vector<std::string>(columns.size(), "---"), " | "));
}

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("wrong result: " + what);
}

}  // namespace dsfm::bench
