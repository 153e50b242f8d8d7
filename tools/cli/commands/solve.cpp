#include <memory>
#include <utility>

#include "cli/set_command.hpp"
#include "io/files/input_file.hpp"
#include "io/problems/problem_file.hpp"

namespace dsfm::cli {
namespace {

class Solve final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"solve", "Minimize a dsfm problem file, or cut a DIMACS max-flow network",
            R"(The format is told from the content. For DIMACS the value is the cut's capacity,
and the set is the source's side. For a graph in any other format, use dsfm hypercut.

Examples:
  dsfm solve problem.json --output set.txt
  dsfm solve network.max --minimizer largest --json)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"file", "FILE", "The problem; - is standard input", true}, file_);
  }

  void read(const Warn& warn) override {
    const io::Text text = io::read_text(file_);
    set_input({io::input_name(file_), text.is_json() ? "native" : "dimacs", &names_});
    parsed_ = std::make_unique<io::ProblemFile>(text, warn);
  }

  Problem build() override {
    io::NamedProblem named = parsed_->build();
    parsed_.reset();
    names_ = std::move(named.names);
    return std::move(named.problem);
  }

  std::string file_;
  std::unique_ptr<io::ProblemFile> parsed_;
  io::Names names_;
};

}  // namespace

std::unique_ptr<Command> make_solve() { return std::make_unique<Solve>(); }

}  // namespace dsfm::cli
