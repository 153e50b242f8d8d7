#pragma once

#include <string>
#include <vector>

#include "cli/set_command.hpp"
#include "dsfm/problem.hpp"

namespace dsfm::cli {

/// A command whose input makes one Problem, which can also be converted.
class ProblemCommand : public SetCommand {
 public:
  /// Reads the problem of a command line such as {"cover", "sets.txt", "--reward", "1"}, and hands
  /// it to `use`, whose errors are worded in terms of that input. Throws UsageError for another
  /// kind of command.
  static void with_problem(std::vector<std::string> arguments, Console& console,
                           const std::function<void(const Problem&)>& use);

 protected:
  /// May use up what `read` kept, but for the names.
  [[nodiscard]] virtual Problem build() = 0;

  [[nodiscard]] Answer solve() override;
  [[nodiscard]] Verdict check(const Certificate& certificate) override;
  [[nodiscard]] Answer answer_for(const Problem& problem, Result result);
  /// The same for a problem of which only the counts are left.
  [[nodiscard]] Answer answer_for(int elements, std::size_t terms, Result result);
};

}  // namespace dsfm::cli
