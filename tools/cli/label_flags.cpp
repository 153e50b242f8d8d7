#include "cli/label_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cli/outputs/svg_plot.hpp"

namespace dsfm::cli {
namespace {

const Choices<Distance::Kind>& distance_kinds() {
  using enum Distance::Kind;
  static const Choices<Distance::Kind> kinds = {
      {"potts", potts}, {"linear", linear}, {"quadratic", quadratic}};
  return kinds;
}

/// The first values are far from the last, so the distances are drawn, on a logarithmic scale.
Plot plot_of(std::span<const Progress> steps) {
  const Progress& last = steps.back();
  Plot plot{fmt::format("Value {:.10g}, bound {:.10g}", last.value, last.lower_bound),
            {"Step"},
            {"Energy", true},
            {{"Value above the last value", {}}, {"Bound below the last bound", {}}, {"Gap", {}}}};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::array distances{steps[i].value - last.value, last.lower_bound - steps[i].lower_bound,
                               steps[i].value - steps[i].lower_bound};
    for (std::size_t k = 0; k < distances.size(); ++k) {
      if (distances[k] > 0 && std::isfinite(distances[k]))
        plot.series[k].points.emplace_back(i + 1, distances[k]);
    }
  }
  std::erase_if(plot.series, [](const Series& series) { return series.points.empty(); });
  if (plot.series.empty()) plot = {plot.title, {"Step"}, {"Energy"}, {{"Gap", {{1, 0}}}}};
  return plot;
}

}  // namespace

Distance parse_distance(const std::string& text) {
  const std::size_t colon = text.find(':');
  Distance distance{distance_kinds()(text.substr(0, colon))};
  if (colon == std::string::npos) return distance;
  distance.truncation = io::parse_number(text.substr(colon + 1)).value_or(0);
  if (distance.truncation <= 0)
    throw std::invalid_argument("in " + io::in_quotes(text) + ", T must be a positive number");
  return distance;
}

void add_distance_flag(Flags flags, const Flag& flag, Distance& distance) {
  flags.add_parsed(flag, distance, parse_distance, distance_kinds().word_for(distance.kind));
}

void LabelFlags::declare(const Flags& flags) {
  using enum LabelMethod;
  flags.group("Solver").add_choice(
      {"--moves", "",
       "With many labels: auto also proves a bound; the others only make these moves"},
      method_, {{"auto", automatic}, {"expansion", expansion}, {"swap", swap}});
  flags.group("Solver").add(
      {"--effort", "E", "With many labels: multiplies the work spent on a proof"}, effort_,
      {1e-3, 1e6});
  flags.add_output(
      {"--plot", "FILE", "With many labels: draw how the value, bound and gap went, as SVG"},
      plot_file_);
}

void LabelFlags::refuse_plot() const {
  if (asks_for_plot())
    throw UsageError("--plot draws a search over many labels, and this problem needs none");
}

Answer LabelFlags::solve(MinimizeCommand& command, const LabelProblem& problem,
                         const std::function<std::string(const Labelling&)>& format,
                         const std::function<Output(const Labelling&)>& more) const {
  LabelOptions options{
      .method = method_, .solver = command.options_for_solving(), .effort = effort_};
  std::vector<Progress> steps;
  options.solver.progress = [&, show = options.solver.progress](const Progress& progress) {
    if (asks_for_plot()) steps.push_back(progress);
    return !show || show(progress);
  };
  LabelResult result = minimize(problem, options);
  steps.push_back({result.value, result.lower_bound});
  if (result.bounded_moves > 0 && asks_for_moves()) {
    command.console().warn(
        fmt::format("{} of {} moves were not submodular, and roof duality solved them only in "
                    "part: the energy never rose, but a gain may have been missed",
                    result.bounded_moves, result.moves));
  }
  if (std::isinf(result.value))
    command.console().warn("every labelling that the search reached is forbidden");

  Answer answer = command.answer_for_labels(result, problem.variables(), problem.terms());
  answer.report.add_count("moves", result.moves);
  answer.report.add_count("bounded_moves", result.bounded_moves);
  answer.report.add_count("passes", result.passes);
  answer.outputs.push_back(
      {plot_file_, [steps = std::move(steps)] { return format_svg(plot_of(steps)); }});
  if (more) answer.outputs.push_back(more(result.labelling));
  answer.outputs.push_back(
      {command.output(), [format, kept = std::move(result.labelling)] { return format(kept); }});
  return answer;
}

}  // namespace dsfm::cli
