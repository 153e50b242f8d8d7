#include "benchmarks/harness.hpp"

#include <fmt/ranges.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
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

namespace {

Timing time_once(const std::function<double()>& work) {
  Timing timing;
  timing.seconds = seconds_of([&] { timing.answer = work(); });
  return timing;
}

std::optional<Timing> time_in_child(unsigned limit_seconds,
                                    const std::function<Timing()>& measure) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot start a process");
  Timing timing;
  if (child == 0) {
    alarm(limit_seconds);
    timing = measure();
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

std::optional<Timing> best_of(const std::function<std::optional<Timing>()>& run) {
  constexpr int most_runs = 9;
  std::optional<Timing> best;
  double total = 0;
  for (int count = 0; count < most_runs && total < 1; ++count) {
    const std::optional<Timing> timing = run();
    if (!timing) break;
    if (!best || timing->seconds < best->seconds) best = timing;
    total += timing->seconds;
  }
  return best;
}

}  // namespace

Timing best_of_runs(const std::function<double()>& work) {
  return *best_of([&] { return time_once(work); });
}

std::optional<Timing> best_in_children(Heap heap, unsigned limit_seconds,
                                       const std::function<double()>& work) {
  malloc_trim(0);
  if (heap == Heap::fresh) {
    return best_of([&] { return time_in_child(limit_seconds, [&] { return time_once(work); }); });
  }
  return time_in_child(2 * limit_seconds, [&] {
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    work();
    return best_of_runs(work);
  });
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
