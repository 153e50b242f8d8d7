#include "cli/label_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cli/command.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/outputs/svg_plot.hpp"
#include "io/problems/certificate_file.hpp"

namespace dsfm::cli {
namespace {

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

LabelOutput picture_output(const std::string& path, GridShape shape, int labels) {
  return {path, [=](const std::vector<int>& values) {
            return format_labels(
                {shape.height, shape.width, labels, {values.begin(), values.end()}}, path);
          }};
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

Answer LabelFlags::solve(const LabelProblem& problem, const SolverFlags& solver, Console& console,
                         const LabelOutput& output, const std::string& certificate_file) const {
  LabelOptions options{.method = method_, .solver = solver.start(console), .effort = effort_};
  options.solver.certificate = !certificate_file.empty();
  std::vector<Progress> steps;
  options.solver.progress = [&, show = options.solver.progress](const Progress& progress) {
    if (asks_for_plot()) steps.push_back(progress);
    return !show || show(progress);
  };
  LabelResult result = minimize(problem, options);
  steps.push_back({result.value, result.lower_bound});
  if (result.bounded_moves > 0 && asks_for_moves()) {
    console.warner()(
        fmt::format("{} of {} moves were not submodular, and roof duality solved them only in "
                    "part: the energy never rose, but a gain may have been missed",
                    result.bounded_moves, result.moves));
  }
  if (std::isinf(result.value))
    console.warner()("every labelling that the search reached is forbidden");

  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  const std::size_t size = result.labelling.size() - std::ranges::count(result.labelling, 0);
  add_totals(answer, {size, problem.variables(), problem.terms(), solver.engine_name({}),
                      result.evaluations});
  answer.report.add_count("moves", result.moves);
  answer.report.add_count("bounded_moves", result.bounded_moves);
  answer.report.add_count("passes", result.passes);
  answer.outputs.push_back(
      {plot_file_, [steps = std::move(steps)] { return format_svg(plot_of(steps)); }});
  if (result.certificate)
    answer.outputs.push_back({certificate_file, [proof = std::move(*result.certificate)] {
                                return io::format_certificate(proof);
                              }});
  if (output.more) answer.outputs.push_back(output.more(result.labelling));
  answer.outputs.push_back(
      {output.path, [format = output.format, labelling = std::move(result.labelling)] {
         return format(labelling);
       }});
  return answer;
}

}  // namespace dsfm::cli
