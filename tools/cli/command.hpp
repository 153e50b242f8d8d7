#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "cli/flags.hpp"

namespace dsfm::cli {

enum class ExitCode { success = 0, rejected = 1, bad_input = 2, stopped_early = 3 };

/// Arguments that are each fine, but do not go together.
class UsageError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

struct Description {
  std::string name;
  std::string summary;
  /// Shown below the options, with examples.
  std::string details;
};

class Command {
 public:
  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  [[nodiscard]] virtual Description describe() const = 0;
  virtual void declare(Flags flags) = 0;
  virtual ExitCode run() = 0;

  /// Filled in as the flags are parsed.
  [[nodiscard]] std::vector<NamedOutput>& outputs() { return outputs_; }

 private:
  std::vector<NamedOutput> outputs_;
};

std::unique_ptr<Command> make_solve();
std::unique_ptr<Command> make_hypercut();
std::unique_ptr<Command> make_cover();
std::unique_ptr<Command> make_map();
std::unique_ptr<Command> make_label();
std::unique_ptr<Command> make_grid();
std::unique_ptr<Command> make_segment();
std::unique_ptr<Command> make_stereo();
std::unique_ptr<Command> make_denoise();
std::unique_ptr<Command> make_densest();
std::unique_ptr<Command> make_cluster();
std::unique_ptr<Command> make_verify();
std::unique_ptr<Command> make_convert();

[[nodiscard]] bool is_command_name(const std::string& word);

/// The command that does what the word says, or that is spelled nearly like it.
[[nodiscard]] std::optional<std::string> nearest_command(const std::string& word,
                                                         std::span<const std::string> commands);

/// The command that the arguments name, with its options filled in; null if they asked only for
/// help or the version, which has been printed. Throws UsageError.
[[nodiscard]] std::unique_ptr<Command> parse_command(std::vector<std::string> arguments);

/// The same for the arguments that another command was given. Throws UsageError with the message
/// unless they start with the name of a command of this kind.
template <class Kind>
[[nodiscard]] std::shared_ptr<Kind> parse_inner_command(const std::vector<std::string>& arguments,
                                                        const char* message) {
  const bool is_named = !arguments.empty() && is_command_name(arguments.front());
  auto command =
      std::dynamic_pointer_cast<Kind, Command>(is_named ? parse_command(arguments) : nullptr);
  if (!command) throw UsageError(message);
  return command;
}

}  // namespace dsfm::cli
