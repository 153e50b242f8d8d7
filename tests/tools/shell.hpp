// Runs the built command as a user would.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace dsfm::test {

struct Outcome {
  int exit_code = 0;
  std::string out;
  std::string err;

  /// A number of the --json output.
  [[nodiscard]] double number(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key) const;
};

/// A scratch folder with `dsfm` on the path and the project's samples under datasets/.
class Shell {
 public:
  Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell();

  void write(const std::string& name, std::string_view content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] std::string path(const std::string& name) const { return folder_ / name; }
  /// Runs a line of bash in the folder.
  [[nodiscard]] Outcome run(const std::string& line) const;

  /// Requires exit code 0, and adds --json.
  Outcome solve(const std::string& line) const;  // NOLINT(modernize-use-nodiscard): it also checks.
  /// Checks for exit code 2, nothing on standard output, and this text in the message.
  void check_refuses(const std::string& line, const std::string& message) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace dsfm::test
