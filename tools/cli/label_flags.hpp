#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/minimize_command.hpp"

namespace dsfm::cli {

/// Takes potts, linear or quadratic, with ":T" for a truncation. Throws std::invalid_argument.
[[nodiscard]] Distance parse_distance(const std::string& text);
void add_distance_flag(Flags flags, const Flag& flag, Distance& distance);

/// --moves, --effort and --plot, and the solve of a problem with many labels.
class LabelFlags {
 public:
  void declare(const Flags& flags);
  [[nodiscard]] bool asks_for_moves() const { return method_ != LabelMethod::automatic; }

  [[nodiscard]] bool asks_for_plot() const { return !plot_file_.empty(); }
  /// For a problem that is solved in another way. Throws UsageError if a plot was asked for.
  void refuse_plot() const;

  using Labelling = std::vector<int>;
  /// `format` gives the content of --output, and `more` any other file that follows from the
  /// labels.
  [[nodiscard]] Answer solve(MinimizeCommand& command, const LabelProblem& problem,
                             const std::function<std::string(const Labelling&)>& format,
                             const std::function<Output(const Labelling&)>& more = {}) const;

 private:
  LabelMethod method_ = LabelMethod::automatic;
  double effort_ = 1;
  std::string plot_file_;
};

}  // namespace dsfm::cli
