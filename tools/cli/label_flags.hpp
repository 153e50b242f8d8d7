#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/answer.hpp"
#include "cli/solver_flags.hpp"
#include "dsfm/grid.hpp"
#include "dsfm/labels.hpp"

namespace dsfm::cli {

/// A file for a labelling. It is skipped if the path is empty.
struct LabelOutput {
  std::string path;
  std::function<std::string(const std::vector<int>&)> format;
  /// Another file that follows from the labelling, if the command has one.
  std::function<Output(const std::vector<int>&)> more = {};
};

/// For a label at each pixel, in the format that the path's name asks for.
[[nodiscard]] LabelOutput picture_output(const std::string& path, GridShape shape, int labels);

/// --moves, --effort and --plot, and the solve of a problem with many labels.
class LabelFlags {
 public:
  void declare(const Flags& flags);
  [[nodiscard]] bool asks_for_moves() const { return method_ != LabelMethod::automatic; }

  [[nodiscard]] bool asks_for_plot() const { return !plot_file_.empty(); }
  /// For a problem that is solved in another way. Throws UsageError if a plot was asked for.
  void refuse_plot() const;

  [[nodiscard]] Answer solve(const LabelProblem& problem, const SolverFlags& solver,
                             Console& console, const LabelOutput& output,
                             const std::string& certificate_file) const;

 private:
  LabelMethod method_ = LabelMethod::automatic;
  double effort_ = 1;
  std::string plot_file_;
};

}  // namespace dsfm::cli
