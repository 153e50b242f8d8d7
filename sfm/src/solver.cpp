#include "dsfm/solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "certificate/identity.hpp"
#include "flow/cut_solver.hpp"
#include "prepare/instance.hpp"
#include "route/refinement.hpp"
#include "support/option_checks.hpp"

namespace dsfm {
namespace {

/// The network of a problem's free elements, with its flow.
class KeptFlow {
 public:
  /// Each change to the problem's modular weights must be followed by `update`.
  KeptFlow(const Problem& problem, const Options& options)
      : model_(ProblemData::of(problem).model),
        first_run_(options),
        instance_(problem, first_run_) {
    Model model = instance_.model();
    if (!first_run_.takes_by_flow(model)) return;
    first_run_.precision.judge_sums(model, instance_.states());
    CutSettings settings = CutSettings::of(first_run_.precision, CutSettings::Use::many_solves);
    settings.growth = growth_without_rebuilding;
    cuts_.emplace(std::move(model), instance_.states(), settings);
    routing_.by_flow = static_cast<int>(std::ranges::count(instance_.states(), State::free));
    routing_.forced = problem.elements() - routing_.by_flow;
  }

  [[nodiscard]] bool usable() const { return cuts_.has_value(); }

  void update(Element element, bool has_moved) {
    const convex::Sum weight = model_.weight(element);
    Granularity granularity;
    granularity.see(weight.high());
    granularity.see(weight.low());
    Precision& precision = first_run_.precision;
    precision.granularity = std::min(precision.granularity, granularity.value());
    if (has_moved || !model_.residues.empty()) cuts_->set_weight(element, 0, weight.value());
  }

  /// Returns nothing if the answer needs more than the cut solver.
  std::optional<Result> solve(const Options& options) {
    Run run(options);
    run.precision.least_difference = run.precision.granularity = first_run_.precision.granularity;
    run.statistics.routing = routing_;
    Solution solution = cuts_->solve(run.limits);
    solution.gap += instance_.repairs().total;
    const double value = instance_.value(solution.set);
    if (std::abs(value) < 1) run.precision.see_marginal(instance_.largest_marginal());
    if (needs_refinement(solution, value, instance_, run)) return std::nullopt;
    return make_result(solution, value, run);
  }

 private:
  static constexpr double growth_without_rebuilding = 16;

  const Model& model_;
  Run first_run_;
  Instance instance_;
  Routing routing_;
  std::optional<CutSolver> cuts_;
};

}  // namespace

class Solver::State {
 public:
  State(Problem problem, Options options)
      : problem_(with_same_journal(std::move(problem), options)), options_(std::move(options)) {
    check_options(options_);
    if ((options_.engine != Engine::automatic && options_.engine != Engine::flow) ||
        options_.certificate)
      return;
    if (!flow_.emplace(problem_, options_).usable()) flow_.reset();
  }

  enum class Change { add, replace };

  void change_weight(Element element, double weight, Change change) {
    const double old_weight = data().model.modular[data().checks.existing(element)];
    const double new_weight = change == Change::add ? old_weight + weight : weight;
    if (!(std::abs(new_weight) <= largest_number)) {
      throw std::invalid_argument(
          fmt::format("element {} cannot have the weight {}", element, new_weight));
    }
    if (change == Change::add) {
      data().add_modular(element, weight);
    } else {
      data().set_modular(element, weight);
    }
    if (flow_) flow_->update(element, data().model.modular[element] != old_weight);
  }

  void set_time_limit(double seconds) {
    convex::check_not_negative("time_limit", seconds);
    options_.time_limit = seconds;
  }

  Result solve() {
    std::optional<Result> result = flow_ ? flow_->solve(options_) : std::nullopt;
    return result ? std::move(*result) : minimize(problem_, options_);
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }

 private:
  ProblemData& data() { return ProblemData::of(problem_); }

  Problem problem_;
  Options options_;
  std::optional<KeptFlow> flow_;
};

Solver::Solver(Problem problem, Options options)
    : state_(std::make_unique<State>(std::move(problem), std::move(options))) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

void Solver::add_modular(Element element, double weight) {
  state_->change_weight(element, weight, State::Change::add);
}

void Solver::set_modular(Element element, double weight) {
  state_->change_weight(element, weight, State::Change::replace);
}

void Solver::set_time_limit(double seconds) { state_->set_time_limit(seconds); }

const Problem& Solver::problem() const { return state_->problem(); }

Result Solver::solve() { return state_->solve(); }

}  // namespace dsfm
