#include "cli/path_flags.hpp"

#include <fmt/core.h>

#include <utility>

#include "formats/path_csv.hpp"

namespace dsfm::tools {

void PathFlags::declare(const Flags& flags, OutputFlags& outputs, std::string_view subject) {
  outputs.add(flags,
              {"--path", "CSV", fmt::format("Write the chain of minimizers for {}", subject)},
              csv_file_);
  outputs.add(flags, {"--plot", "SVG", "Draw that chain's curve"}, svg_file_);
}

void PathFlags::add(Answer& answer, Path path, const Names& names, Plot plot) const {
  if (answer.status == Status::optimal) answer.status = path.status;
  answer.report.add_text("status", to_string(answer.status));
  answer.report.add_count("steps", std::ssize(path.steps));
  Series& curve = plot.series.emplace_back(Series{"Minimizers", {}});
  for (const Path::Step& step : path.steps) curve.points.emplace_back(step.weight, step.value);
  answer.outputs.push_back({svg_file_, [drawn = std::move(plot)] { return format_svg(drawn); }});
  answer.outputs.push_back(
      {csv_file_, [chain = std::move(path), &names] { return format_path_csv(chain, names); }});
}

}  // namespace dsfm::tools
