#include "cli/path_flags.hpp"

#include <fmt/core.h>

#include <utility>

#include "cli/command.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::cli {
namespace {

std::string csv_field(std::string name) {
  if (name.find_first_of("=+-@\t\r") == 0 && !io::parse_integer(name)) name.insert(0, 1, '\'');
  if (name.find_first_of(",;\"\n\r") == std::string::npos) return name;
  std::string field = "\"";
  for (const char c : name) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

/// A row for each element as it enters: its id, then the breakpoint, size, weight and value of the
/// step that it enters with. An id that a spreadsheet would run as a formula gets an apostrophe
/// before it.
std::string format_path_csv(const Path& path, const io::Names& names) {
  std::string rows = "id,breakpoint,size,weight,value\n";
  std::size_t next = 0;
  for (const Path::Step& step : path.steps) {
    const std::string rest = fmt::format(",{},{},{},{}\n", step.breakpoint + 0.0, step.size,
                                         step.weight, step.value + 0.0);
    for (; next < step.size; ++next) rows += csv_field(names[path.order[next]]) + rest;
  }
  return rows;
}

}  // namespace

void PathFlags::declare(const Flags& flags, std::string_view subject) {
  flags.add_output({"--path", "CSV", fmt::format("Write the chain of minimizers for {}", subject)},
                   csv_file_);
  flags.add_output({"--plot", "SVG", "Draw that chain's curve"}, svg_file_);
}

void PathFlags::check() const {
  const std::string extension = io::extension_of(svg_file_);
  if (!extension.empty() && extension != ".svg")
    throw UsageError("--plot: the name must end in .svg");
}

void PathFlags::add(Answer& answer, Path path, const io::Names& names, Plot plot) const {
  if (answer.status == Status::optimal) answer.status = path.status;
  answer.report.add_text("status", to_string(answer.status));
  answer.report.add_count("steps", std::ssize(path.steps));
  Series& curve = plot.series.emplace_back(Series{"Minimizers", {}});
  for (const Path::Step& step : path.steps) curve.points.emplace_back(step.weight, step.value);
  answer.outputs.push_back({svg_file_, [drawn = std::move(plot)] { return format_svg(drawn); }});
  answer.outputs.push_back(
      {csv_file_, [chain = std::move(path), &names] { return format_path_csv(chain, names); }});
}

}  // namespace dsfm::cli
