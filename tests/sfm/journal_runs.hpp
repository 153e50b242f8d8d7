// Runs of each kind of problem that keep a journal, and the count of their calls.
#pragma once

#ifndef _WIN32
#include <sys/mman.h>
#endif

#include <algorithm>
#include <atomic>
#include <csignal>

#include "support/costly_problems.hpp"

namespace dsfm::test {

/// Counts calls, those of child processes too.
class Tally {
 public:
#ifdef _WIN32
  Tally() : count_(new std::atomic<std::int64_t>(0)) {}
  ~Tally() { delete count_; }
#else
  Tally()
      : count_(new (mmap(nullptr, sizeof(*count_), PROT_READ | PROT_WRITE,
                         MAP_SHARED | MAP_ANONYMOUS, -1, 0)) std::atomic<std::int64_t>(0)) {}
  ~Tally() { munmap(count_, sizeof(*count_)); }
#endif
  Tally(const Tally&) = delete;
  Tally& operator=(const Tally&) = delete;

  [[nodiscard]] Watch watch() {
    return [this](int /*term*/) {
#ifndef _WIN32
      if (*count_ == dies_at) static_cast<void>(raise(SIGKILL));
#endif
      ++*count_;
    };
  }
  [[nodiscard]] std::int64_t now() const { return *count_; }
  std::int64_t take() { return count_->exchange(0); }

  std::int64_t dies_at = -1;

 private:
  std::atomic<std::int64_t>* count_;
};

/// Calls check(solve) for each kind of problem, where solve(journal, threads) gives a result.
template <class Check>
void for_each_kind(Tally& tally, const Check& check) {
  const auto of_sets = [](Problem problem) {
    return [problem = std::move(problem)](const std::string& journal, int threads) {
      return minimize(problem, {.threads = threads, .certificate = true, .journal = journal});
    };
  };
  const auto of_points = [](auto problem) {
    return [problem = std::move(problem)](const std::string& journal, int threads) {
      return convex::minimize(problem, {.threads = threads, .journal = journal});
    };
  };
  check(of_sets(watched_sets(9, 6, false, tally.watch())));
  check(of_sets(watched_sets(1, 140, false, tally.watch())));
  check(of_points(watched_convex(6, tally.watch())));
  check(of_points(watched_blocks(4, tally.watch())));
}

inline std::int64_t answers_in(const std::string& bytes) {
  const std::int64_t lines = std::ranges::count(bytes, '\n');
  return std::max<std::int64_t>(0, lines - (bytes.find("\nmethod") != std::string::npos ? 2 : 1));
}

}  // namespace dsfm::test
