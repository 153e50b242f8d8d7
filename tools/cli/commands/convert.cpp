#include <fmt/core.h>

#include "cli/graph_flags.hpp"
#include "cli/outputs/output_files.hpp"
#include "cli/set_command.hpp"
#include "io/graphs/graph_files.hpp"

namespace dsfm::cli {
namespace {

enum class Target { automatic, native, hmetis, hif };

class Convert final : public Command {
 public:
  [[nodiscard]] Description describe() const override {
    return {"convert", "Write a problem or a hypergraph in another format",
            R"(Given a command and its arguments, writes that command's problem as a native file.
Given the file of a graph or a hypergraph, writes it as hMETIS or HIF.

Examples:
  dsfm convert map model.uai --output problem.json
  dsfm convert hypercut circuit.hgr --fix circuit.fix --output problem.json
  dsfm convert edges.txt --output edges.hif.json
  dsfm convert authors.json --to hmetis --output authors.hgr)"};
  }

  void declare(Flags flags) override {
    flags.add_output({"-o,--output", "FILE", "Where to write; - is standard output", true},
                     output_);
    flags.add_choice({"--to", "", "auto goes by the input, and by the output's name"}, to_,
                     {{"auto", Target::automatic},
                      {"native", Target::native},
                      {"hmetis", Target::hmetis},
                      {"hif", Target::hif}});
    from_.declare(flags);
    flags.add_rest(input_);
    console_.declare(flags);
  }

  ExitCode run() override {
    if (input_.empty())
      throw UsageError("expected a command with its arguments, or a hypergraph's file");
    const OutputFile file{
        output_, is_command_name(input_.front()) ? convert_problem() : convert_hypergraph()};
    write_files({&file, 1});
    return ExitCode::success;
  }

 private:
  /// `native` unless --to or the output's name says otherwise.
  [[nodiscard]] Target target() const {
    if (to_ != Target::automatic) return to_;
    const io::GraphFormat named = io::format_for_name(output_);
    if (named == io::GraphFormat::hmetis) return Target::hmetis;
    return named == io::GraphFormat::hif ? Target::hif : Target::native;
  }

  std::string convert_problem() {
    if (target() != Target::native) {
      throw UsageError(
          "hMETIS and HIF hold a hypergraph and no problem; give its file alone, with no command");
    }
    for (std::string& argument : from_.arguments()) input_.push_back(std::move(argument));
    const auto command = parse_inner_command<ProblemCommand>(
        input_,
        "expected the command that states the problem: solve, hypercut, cover, map, grid or "
        "segment, with its arguments");
    return command->native_file(console_);
  }

  std::string convert_hypergraph() {
    if (input_.size() > 1)
      throw UsageError(fmt::format("unexpected {} after the file", io::in_quotes(input_[1])));
    if (target() == Target::native) {
      throw UsageError(
          fmt::format("give --to hmetis or --to hif; for a native file, put before {} the command "
                      "that reads it: solve, hypercut, cover or map",
                      input_.front()));
    }
    const Warn warn = console_.warner();
    const io::NamedHypergraph graph = io::read_hypergraph(input_.front(), from_.options(warn));
    console_.explain("input: " + graph.reading);
    if (graph.had_attributes) warn("attributes and metadata are left out, but for weights");
    return io::format_hypergraph(
        graph, {target() == Target::hif ? io::GraphFormat::hif : io::GraphFormat::hmetis, warn});
  }

  std::vector<std::string> input_;
  std::string output_;
  Target to_ = Target::automatic;
  GraphFlags from_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_convert() { return std::make_unique<Convert>(); }

}  // namespace dsfm::cli
