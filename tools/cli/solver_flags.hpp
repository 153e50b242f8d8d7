#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/console.hpp"

namespace dsfm::cli {

/// The options of every minimizing command.
class SolverFlags {
 public:
  void declare(Flags flags);

  /// Hooks up progress, and takes the time spent so far off the limit.
  [[nodiscard]] Options options(Console& console) const;
  /// The same, and catches interrupts from now on.
  [[nodiscard]] Options start(Console& console) const;

  [[nodiscard]] bool names_engine() const { return options_.engine != Engine::automatic; }
  /// The engine that was asked for or, under "auto", "flow", "descent", "oracle" or "mixed".
  [[nodiscard]] std::string engine_name(const Routing& routing = {}) const;

 private:
  Options options_;
  std::optional<double> time_limit_;
  std::optional<std::int64_t> max_evaluations_;
  std::optional<std::int64_t> threads_;
  std::optional<std::int64_t> seed_;
  bool no_presolve_ = false;
};

}  // namespace dsfm::cli
