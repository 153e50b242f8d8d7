#include "cli/solver_flags.hpp"

#include <algorithm>

#include "cli/interrupts.hpp"

namespace dsfm::cli {
namespace {

const Choices<Engine>& engines() {
  static const Choices<Engine> choices = {{"auto", Engine::automatic},
                                          {"flow", Engine::flow},
                                          {"descent", Engine::descent},
                                          {"oracle", Engine::oracle},
                                          {"reference", Engine::reference}};
  return choices;
}

}  // namespace

void SolverFlags::declare(Flags flags) {
  constexpr Range thread_counts{0, 4096};
  flags.add_choice({"--engine", "", "How to solve it"}, options_.engine, engines());
  flags.add_switch("--no-presolve", "Give the whole problem to the engines", no_presolve_);
  flags.add_switch("--black-box",
                   "Let the solver ask non-modular terms only for one set's value at a time",
                   options_.black_box);
  flags.add({"--call-seconds", "S",
             "About what one evaluation of a black box takes; the more, the fewer are made"},
            options_.call_seconds);
  flags.add(
      {"--tolerance", "T", "Stop when value - bound <= T * max(|value|, min(1, largest marginal))"},
      options_.tolerance);
  flags.add({"--absolute-tolerance", "A", "Also stop when value - bound <= A"},
            options_.absolute_tolerance);
  flags.add_choice({"--minimizer", "", "Which of tied sets"}, options_.minimizer,
                   {{"smallest", Minimizer::smallest}, {"largest", Minimizer::largest}});
  flags.add({"--time-limit", "SECONDS", "Stop early, with the best set so far"}, time_limit_);
  flags.add(
      {"--max-evaluations", "N", "Stop before the terms have computed more than N set values"},
      max_evaluations_);
  flags.add({"--threads", "N", "The answer is the same for any number (default: every core)"},
            threads_, thread_counts);
  flags.add({"--seed", "N", "For the engines that sample (default: 0)"}, seed_);
}

Options SolverFlags::start(Console& console) const {
  catch_interrupts();
  return options(console);
}

Options SolverFlags::options(Console& console) const {
  Options options = options_;
  options.presolve = !no_presolve_;
  if (time_limit_) options.time_limit = std::max(0.0, *time_limit_ - console.seconds());
  options.max_evaluations = max_evaluations_.value_or(options.max_evaluations);
  options.threads = static_cast<int>(threads_.value_or(0));
  options.seed = static_cast<std::uint64_t>(seed_.value_or(0));
  options.interrupt = interrupt_flag();
  if (console.shows_progress()) {
    options.progress = [&console](const Progress& progress) {
      console.show(progress);
      return true;
    };
  }
  return options;
}

std::string SolverFlags::engine_name(const Routing& routing) const {
  if (options_.engine != Engine::automatic) return engines().word_for(options_.engine);
  if (routing.by_oracle == 0) return routing.by_descent > 0 ? "descent" : "flow";
  return routing.by_flow + routing.by_descent + routing.presolved == 0 ? "oracle" : "mixed";
}

}  // namespace dsfm::cli
