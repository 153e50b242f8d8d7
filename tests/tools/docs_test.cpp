// Runs every ```console block of the manual. A line after a command must appear in its output.
#include <filesystem>
#include <sstream>

#include "formats/input_file.hpp"
#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

int run_page(const std::filesystem::path& page) {
  INFO(page.string());
  const Shell shell;
  std::istringstream lines(tools::read_file(page).bytes);
  int commands = 0;
  bool in_block = false;
  Outcome outcome;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      in_block = line == "```console";
    } else if (in_block && line.starts_with("$ ")) {
      for (std::string next; line.ends_with('\\') && std::getline(lines, next);)
        line += '\n' + next;
      outcome = shell.run(line.substr(2));
      INFO(line, "\n", outcome.err);
      CHECK(outcome.exit_code == 0);
      ++commands;
    } else if (in_block && line != "...") {
      check_mentions(outcome.out + outcome.err, line);
    }
  }
  return commands;
}

TEST_CASE("the manual's commands work as shown") {
  int commands = run_page(DSFM_SOURCE_DIR "/README.md");
  for (const auto& page : std::filesystem::directory_iterator(DSFM_SOURCE_DIR "/docs")) {
    if (page.path().extension() == ".md") commands += run_page(page);
  }
  CHECK(commands > 0);
}

}  // namespace
}  // namespace dsfm::test
