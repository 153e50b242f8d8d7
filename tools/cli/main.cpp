#include <csignal>
#include <cstdio>
#include <exception>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include "cli/command.hpp"
#include "cli/outputs/output_files.hpp"

namespace {

/// For a file of another kind, dsfm::io ends its message with the function that reads it. Users of
/// the command are told the subcommand instead.
std::string naming_commands(std::string message) {
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [function, command] : {Pair(" use read_problem", " use dsfm solve"),
                                          Pair(" use read_hypergraph", " use dsfm hypercut"),
                                          Pair(" use read_model", " use dsfm map")}) {
    if (message.ends_with(function))
      message.replace(message.size() - function.size(), function.size(), command);
  }
  return message;
}

}  // namespace

int main(int argc, char** argv) {
  using dsfm::cli::ExitCode;
  // A write past a file-size limit should be an error that cleans up, like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  const auto fail = [](const char* message) {
    static_cast<void>(std::fprintf(stderr, "dsfm: %s\n", message));
    return static_cast<int>(ExitCode::bad_input);
  };
  try {
    const auto command = dsfm::cli::parse_command({argv + 1, argv + argc});
    if (!command) return static_cast<int>(ExitCode::success);
    for (const auto& [flag, path] : command->outputs()) dsfm::cli::claim_output(flag, path);
    return static_cast<int>(command->run());
  } catch (const std::bad_alloc&) {
    return fail("out of memory");
  } catch (const dsfm::io::FileError& error) {
    const std::string option = error.option();
    return fail(
        (naming_commands(error.what()) + (option.empty() ? "" : "; see --" + option)).c_str());
  } catch (const std::exception& error) {
    return fail(error.what());
  }
}
