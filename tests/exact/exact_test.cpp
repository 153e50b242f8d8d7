// Every public solving function against exact arithmetic. For a longer run, or for one seed, set
// DSFM_TRIALS and DSFM_FIRST_SEED. DSFM_DRIVER keeps to one driver.
#include <doctest/doctest.h>

#include <cstdlib>
#include <exception>
#include <map>
#include <string>
#include <vector>

#include "exact/drivers.hpp"

namespace dsfm::test {
namespace {

struct Driver {
  std::string name;
  void (*drive)(Trial&);
  /// Its part of the trials, beside the other drivers'.
  int share;
};

std::vector<Driver> all_drivers() {
  return {
      {"labels", drive_labels, 7},   {"block program", drive_block_program, 1},
      {"convex", drive_convex, 2},   {"minimize", drive_minimize, 5},
      {"solver", drive_solver, 1},   {"grid", drive_grid, 1},
      {"path", drive_path, 1},       {"proximal", drive_proximal, 1},
      {"densest", drive_densest, 1}, {"global_cut", drive_global_cut, 1},
      {"cluster", drive_cluster, 1},
  };
}

std::string setting(const char* name, const char* otherwise) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value != nullptr ? value : otherwise;
}

TEST_CASE("every solving function agrees with exact arithmetic") {
  const std::uint64_t first = std::stoull(setting("DSFM_FIRST_SEED", "0"));
  const std::uint64_t trials = std::stoull(setting("DSFM_TRIALS", "10000"));
  std::vector<Driver> turns;
  for (const Driver& driver : all_drivers()) {
    if (setting("DSFM_DRIVER", driver.name.c_str()) == driver.name)
      turns.insert(turns.end(), driver.share, driver);
  }
  constexpr std::uint64_t trials_for_each_large = 1009;
  const Driver large{"large sum", drive_large_sum, 0};
  if (setting("DSFM_DRIVER", "") == large.name) turns = {large};
  REQUIRE(!turns.empty());

  std::map<std::string, std::vector<std::uint64_t>> stalled;
  std::uint64_t stalls = 0;
  for (std::uint64_t seed = first; seed < first + trials; ++seed) {
    const bool is_large = setting("DSFM_DRIVER", "").empty() && seed % trials_for_each_large == 0;
    const Driver& driver = is_large ? large : turns[seed % turns.size()];
    Trial trial(seed);
    try {
      driver.drive(trial);
    } catch (const std::exception& error) {
      trial.expect(false, std::string("nothing is thrown, such as: ") + error.what());
    }
    INFO(driver.name, ", seed ", seed, ", scale ", static_cast<int>(trial.scale()));
    CHECK(trial.wrong == "");     // NOLINT(readability-container-size-empty): it shows the claim.
    CHECK(trial.rejected == "");  // NOLINT(readability-container-size-empty)
    if (trial.stalled) stalled[driver.name].push_back(seed);
    stalls += trial.stalled ? 1 : 0;
  }
  for (const auto& [name, seeds] : stalled) {
    std::string some;
    for (std::size_t i = 0; i < seeds.size() && i < 10; ++i) some += " " + std::to_string(seeds[i]);
    MESSAGE(name, " stalled ", seeds.size(), " times, as at the seeds", some);
  }
  CHECK(1000 * stalls < trials);
}

}  // namespace
}  // namespace dsfm::test
