#include <fmt/core.h>

#include <algorithm>

#include "cli/label_flags.hpp"
#include "cli/set_command.hpp"
#include "dsfm/io/models.hpp"
#include "io/files/input_file.hpp"
#include "io/problems/uai.hpp"

namespace dsfm::cli {
namespace {

class Map final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"map", "Find the most probable labelling of a UAI model",
            R"(Minimizes the sum of -ln(table entry); a file named *.LG holds the logarithms. A
binary model that is submodular is solved exactly, and its set is the variables
with label 1. Any other model gets a labelling and a lower bound, which often
proves it. --output writes the UAI result format.

Examples:
  dsfm map model.uai
  dsfm map model.uai --evidence model.uai.evid --output model.uai.MPE)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"file", "FILE", "The model; - is standard input", true}, file_);
    flags.add({"--evidence", "FILE", "Observed variables, in the UAI evidence format"},
              evidence_file_);
    flags.add_switch("--logarithms", "The tables hold logarithms, as in a file named *.LG",
                     logarithms_);
    labels_.declare(flags);
  }

  void read(const Warn& warn) override {
    model_ = io::read_model(file_, {.logarithms = logarithms_, .warn = warn});
    names_ = io::Names(0, static_cast<int>(model_.labels.size()));
    set_input({io::input_name(file_), "uai", &names_,
               [](TermId term) { return fmt::format("factor {}", term); }});
    if (evidence_file_.empty()) return;
    evidence_ = io::read_evidence(evidence_file_, model_);
    if (evidence_.empty())
      warn(evidence_file_ +
           ": nothing is observed; the file starts with the number of observations");
  }

  [[nodiscard]] bool is_binary() const {
    return std::ranges::all_of(model_.labels, [](int labels) { return labels <= 2; });
  }

  Problem build() override {
    if (!is_binary())
      throw io::FileError(input().name,
                          "a variable has more than two labels, so this is no binary problem");
    return io::to_problem(model_, evidence_);
  }

  LabelProblem build_labels() override { return io::to_label_problem(model_, evidence_); }

  Answer solve() override {
    try {
      if (is_binary() && !labels_.asks_for_moves() && !labels_.asks_for_plot())
        return ProblemCommand::solve();
    } catch (const NotSubmodular& error) {
      if (solver().names_engine())
        throw NotSubmodular(
            error.term(),
            error.cause() + std::string("; without --engine it gets a labelling and a bound"));
    }
    return labels_.solve(*this, build_labels(), io::format_uai_result);
  }

  [[nodiscard]] std::string format_set(std::span<const Element> set) const override {
    std::vector<int> labelling(names_.size(), 0);
    for (const Element variable : set) labelling[variable] = 1;
    return io::format_uai_result(labelling);
  }

  std::string file_;
  std::string evidence_file_;

  bool logarithms_ = false;
  io::GraphicalModel model_;
  std::vector<io::Observation> evidence_;
  io::Names names_;
  LabelFlags labels_;
};

}  // namespace

std::unique_ptr<Command> make_map() { return std::make_unique<Map>(); }

}  // namespace dsfm::cli
