// The only file that sees CLI11.
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <climits>
#include <cmath>

#include "cli/command.hpp"
#include "formats/errors.hpp"
#include "formats/output_file.hpp"
#include "formats/scanner.hpp"

namespace dsfm::tools {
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

constexpr std::array makers = {make_solve,   make_hypercut, make_cover,  make_map,
                               make_grid,    make_segment,  make_stereo, make_denoise,
                               make_densest, make_cluster,  make_verify, make_convert};

double number_in(const std::string& text, Range range, bool whole) {
  const auto number = parse_number(text);
  if (number && *number >= range.least && *number <= range.most &&
      (!whole || *number == std::floor(*number))) {
    return *number;
  }
  const std::string limits = range.least == any_number.least ? ""
                             : range.most == any_number.most
                                 ? fmt::format(" of {} or more", range.least)
                                 : fmt::format(" from {} to {}", range.least, range.most);
  throw std::invalid_argument(
      fmt::format("expected a {}number{}, not {}", whole ? "whole " : "", limits, in_quotes(text)));
}

}  // namespace

void Flags::add_parsed(const Flag& flag, const std::function<void(const std::string&)>& read,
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

void Flags::add(const Flag& flag, std::string& value) {
  add_parsed(flag, [&value](const std::string& text) {
    if (text.empty()) throw std::invalid_argument("the value is empty");
    value = text;
  });
}

void Flags::add(const Flag& flag, double& value, Range range) {
  add_parsed(
      flag, [&value, range](const std::string& text) { value = number_in(text, range, false); },
      flag.required ? "" : fmt::format("{}", value));
}

void Flags::add(const Flag& flag, std::optional<double>& value, Range range) {
  add_parsed(flag,
             [&value, range](const std::string& text) { value = number_in(text, range, false); });
}

void Flags::add(const Flag& flag, int& value, Range range) {
  range.most = std::min<double>(range.most, INT_MAX);
  add_parsed(
      flag,
      [&value, range](const std::string& text) {
        value = static_cast<int>(number_in(text, range, true));
      },
      flag.required ? "" : std::to_string(value));
}

void Flags::add(const Flag& flag, std::optional<std::int64_t>& value, Range range) {
  range.most = std::min(range.most, 9e18);
  add_parsed(flag, [&value, range](const std::string& text) {
    value = static_cast<std::int64_t>(number_in(text, range, true));
  });
}

void Flags::add_choice(const Flag& flag, std::string& value,
                       const std::vector<std::string>& choices) {
  const auto read = [&value, choices](const std::string& text) {
    value = lower_case(text);
    if (std::ranges::find(choices, value) != choices.end()) return;
    throw std::invalid_argument(
        fmt::format("{} is not one of {}", in_quotes(text), fmt::join(choices, ", ")));
  };
  add_parsed({flag.name, fmt::format("{}", fmt::join(choices, "|")), flag.help}, read, value);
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
  CLI::App app("Minimizes a sum of submodular functions, and proves its answer.", "dsfm");
  app.set_version_flag("--version", "dsfm " DSFM_VERSION);
  app.require_subcommand(0, 1);
  app.footer(overview);
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make : makers) {
    Command& command = *commands.emplace_back(make());
    const Description description = command.describe();
    command.declare(Flags(
        *app.add_subcommand(description.name, description.summary)->footer(description.details)));
  }

  std::ranges::reverse(arguments);  // CLI11 takes them from the back.
  try {
    app.parse(arguments);
  } catch (const CLI::CallForVersion& version) {
    write_file("-", fmt::format("{}\n", version.what()));
    return nullptr;
  } catch (const CLI::Success&) {
    write_file("-", app.help());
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

}  // namespace dsfm::tools
