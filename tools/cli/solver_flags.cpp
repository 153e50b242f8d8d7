#include "cli/solver_flags.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/scanner.hpp"

namespace dsfm::tools {
namespace {

/// In the order of Engine.
const std::vector<std::string>& engine_names() {
  static const std::vector<std::string> names = {"auto", "flow", "oracle", "reference"};
  return names;
}

}  // namespace

void SolverFlags::declare(Flags flags) {
  constexpr Range thread_counts{0, 4096};
  flags.add_choice({"--engine", "", "How to solve it"}, engine_, engine_names());
  flags.add_switch("--no-presolve", "Give the whole problem to the engines", no_presolve_);
  flags.add_switch("--black-box",
                   "Let the solver ask non-modular terms only for one set's value at a time",
                   black_box_);
  flags.add(
      {"--tolerance", "T", "Stop when value - bound <= T * max(|value|, min(1, largest marginal))"},
      tolerance_);
  flags.add_choice({"--minimizer", "", "Which of tied sets"}, minimizer_, {"smallest", "largest"});
  flags.add({"--time-limit", "SECONDS", "Stop early, with the best set so far"}, time_limit_);
  flags.add(
      {"--max-evaluations", "N", "Stop before the terms have computed more than N set values"},
      max_evaluations_);
  flags.add({"--threads", "N", "The answer is the same for any number (default: every core)"},
            threads_, thread_counts);
  flags.add({"--seed", "N", "For the engines that sample (default: 0)"}, seed_);
}

Options SolverFlags::start(Console& console) const {
  Options options;
  options.engine =
      static_cast<Engine>(std::ranges::find(engine_names(), engine_) - engine_names().begin());
  options.presolve = !no_presolve_;
  options.tolerance = tolerance_;
  options.minimizer = minimizer_ == "largest" ? Minimizer::largest : Minimizer::smallest;
  if (time_limit_) options.time_limit = std::max(0.0, *time_limit_ - console.seconds());
  options.max_evaluations = max_evaluations_.value_or(options.max_evaluations);
  options.threads = static_cast<int>(threads_.value_or(0));
  options.seed = static_cast<std::uint64_t>(seed_.value_or(0));
  options.black_box = black_box_;
  options.interrupt = catch_interrupts();
  if (console.shows_progress()) {
    options.progress = [&console](const Progress& progress) {
      console.show(progress);
      return true;
    };
  }
  return options;
}

std::string SolverFlags::engine_name(const Routing& routing) const {
  if (engine_ != "auto") return engine_;
  if (routing.by_oracle == 0) return "flow";
  return routing.by_flow + routing.presolved == 0 ? "oracle" : "mixed";
}

void add_penalty_flag(Flags flags, const Flag& flag, Penalty& penalty) {
  flags.add_parsed(
      flag, [&penalty](const std::string& text) { penalty = parse_penalty(text); },
      to_string(penalty));
}

void add_distance_flag(Flags flags, const Flag& flag, Distance& distance) {
  // In the order of Distance::Kind.
  static constexpr std::array<std::string_view, 3> names = {"potts", "linear", "quadratic"};
  const auto read = [&distance](const std::string& text) {
    const std::size_t colon = text.find(':');
    const auto* const name = std::ranges::find(names, lower_case(text.substr(0, colon)));
    const double truncation =
        colon == std::string::npos ? HUGE_VAL : parse_number(text.substr(colon + 1)).value_or(-1);
    if (name == names.end() || truncation <= 0) {
      throw std::invalid_argument(
          "expected potts, linear or quadratic, with :T for a positive truncation, not " +
          in_quotes(text));
    }
    distance = {static_cast<Distance::Kind>(name - names.begin()), truncation};
  };
  flags.add_parsed(flag, read, std::string(names.at(static_cast<std::size_t>(distance.kind))));
}

}  // namespace dsfm::tools
