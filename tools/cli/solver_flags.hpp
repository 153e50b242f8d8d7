#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "dsfm/labels.hpp"

namespace dsfm::tools {

/// The options of every minimizing command.
class SolverFlags {
 public:
  void declare(Flags flags);

  /// Hooks up progress and Ctrl-C, and takes the time spent so far off the limit.
  [[nodiscard]] Options start(Console& console) const;

  /// The engine that was asked for or, under "auto", "flow", "oracle" or "mixed".
  [[nodiscard]] std::string engine_name(const Routing& routing) const;

 private:
  std::string engine_ = "auto";
  std::string minimizer_ = "smallest";
  double tolerance_ = Options().tolerance;
  std::optional<double> time_limit_;
  std::optional<std::int64_t> max_evaluations_;
  std::optional<std::int64_t> threads_;
  std::optional<std::int64_t> seed_;
  bool black_box_ = false;
  bool no_presolve_ = false;
};

void add_penalty_flag(Flags flags, const Flag& flag, Penalty& penalty);

/// Takes potts, linear or quadratic, with ":T" for a truncation.
void add_distance_flag(Flags flags, const Flag& flag, Distance& distance);

}  // namespace dsfm::tools
