// The only file that sees CLI11.
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>

#include "cli/command.hpp"
#include "io/files/output_file.hpp"

namespace dsfm::cli {
namespace {

constexpr const char* overview = R"(Examples:
  dsfm solve problem.json
  dsfm hypercut circuit.hgr --source 1 --sink 42 --output side.txt
  dsfm cover baskets.txt --reward 0.5 --json
  dsfm map model.uai --evidence model.uai.evid
  dsfm grid --unary costs.npy --smoothness 0.5 --output mask.png
  dsfm segment photo.jpg --scribbles strokes.png --output mask.png

"dsfm COMMAND --help" describes one command.

Exit codes: 0 optimal, or a local optimum with many labels; 1 a certificate is
rejected; 2 bad usage or input; 3 stopped early, with the best set so far and a
true lower bound.)";

constexpr std::array makers = {make_solve,   make_hypercut, make_cover,  make_map,     make_label,
                               make_grid,    make_segment,  make_stereo, make_denoise, make_densest,
                               make_cluster, make_verify,   make_convert};

/// Throws UsageError if the first argument is neither a command nor an option.
void check_command_name(const std::vector<std::string>& arguments) {
  if (arguments.empty() || arguments[0].starts_with('-') || is_command_name(arguments[0])) return;
  std::vector<std::string> names;
  names.reserve(makers.size());
  for (const auto make : makers) names.push_back(make()->describe().name);
  const auto nearest = nearest_command(arguments[0], names);
  throw UsageError(fmt::format("there is no command {}; {}\nTry \"dsfm {}--help\".",
                               io::in_quotes(arguments[0]),
                               nearest ? fmt::format("did you mean \"dsfm {}\"?", *nearest)
                                       : fmt::format("the commands are {}", fmt::join(names, ", ")),
                               nearest ? *nearest + " " : ""));
}

}  // namespace

void Flags::add_option(const Flag& flag, const std::function<void(const std::string&)>& read,
                       const std::string& shown_default) {
  const auto named_read = [read, name = flag.name](const std::string& text) {
    try {
      read(text);
    } catch (const std::invalid_argument& error) {
      throw CLI::ValidationError(name, error.what());
    }
  };
  const std::string help =
      shown_default.empty() ? flag.help : fmt::format("{} (default: {})", flag.help, shown_default);
  app_->add_option_function<std::string>(flag.name, named_read, help)
      ->type_name(flag.value_name)
      ->required(flag.required)
      ->group(group_);
}

void Flags::add_repeated(const Flag& flag, std::vector<std::string>& values) {
  add_option(flag, [&values](const std::string& text) {
    if (text.empty()) throw std::invalid_argument("the value is empty");
    values.push_back(text);
  });
  app_->get_option(flag.name)->trigger_on_parse();
}

void Flags::add_switch(const std::string& name, const std::string& help, bool& value) {
  app_->add_flag(name, value, help)->group(group_);
}

void Flags::add_rest(std::vector<std::string>& arguments) {
  app_->allow_extras()->final_callback([app = app_, &arguments] { arguments = app->remaining(); });
}

bool is_command_name(const std::string& word) {
  return std::ranges::any_of(makers, [&](auto make) { return make()->describe().name == word; });
}

std::unique_ptr<Command> parse_command(std::vector<std::string> arguments) {
  check_command_name(arguments);
  CLI::App app("Minimizes a sum of submodular functions, and proves its answer.", "dsfm");
  app.set_version_flag("--version", "dsfm " DSFM_VERSION);
  app.require_subcommand(0, 1);
  app.footer(overview);
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make : makers) {
    Command& command = *commands.emplace_back(make());
    const Description description = command.describe();
    command.declare(Flags(
        *app.add_subcommand(description.name, description.summary)->footer(description.details),
        command.outputs()));
  }

  std::ranges::reverse(arguments);  // CLI11 takes them from the back.
  try {
    app.parse(arguments);
  } catch (const CLI::CallForVersion& version) {
    io::write_file("-", fmt::format("{}\n", version.what()));
    return nullptr;
  } catch (const CLI::Success&) {
    io::write_file("-", app.help());
    return nullptr;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw UsageError(fmt::format("{}\nTry \"dsfm {}--help\".", error.what(),
                                 chosen.empty() ? "" : chosen.front()->get_name() + " "));
  }
  for (std::unique_ptr<Command>& command : commands) {
    if (app.got_subcommand(command->describe().name)) return std::move(command);
  }
  throw UsageError("a command is needed\n\n" + app.help());
}

}  // namespace dsfm::cli
