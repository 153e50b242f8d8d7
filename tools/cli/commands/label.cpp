#include <fmt/core.h>

#include "cli/hypergraph_input.hpp"
#include "cli/label_flags.hpp"
#include "dsfm/io/models.hpp"

namespace dsfm::cli {
namespace {

class Label final : public MinimizeCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"label", "Give each node of a graph one of several labels",
            R"(Minimizes each node's cost for its label, plus A * (each edge's weight) * (the
pair cost of its ends' labels). An edge of more than two nodes pays its weight
unless they all agree. --output writes each node and its label, counted from 0.

Examples:
  dsfm label friends.txt --costs guesses.txt --smoothness 2 --output groups.txt
  dsfm label roads.txt --weighted --costs heights.npy --pair-cost linear:3)"};
  }

 private:
  void declare_input(Flags flags) override {
    file_.declare(flags);
    flags.add(
        {"--costs", "FILE", "Text or .npy: a row for each node, and a cost for each label", true},
        costs_file_);
    flags.add({"--smoothness", "A", "Multiplies the edges' weights"}, smoothness_);
    add_distance_flag(flags, {"--pair-cost", "COST", "potts, linear[:T] or quadratic[:T]"},
                      distance_);
    labels_.declare(flags);
  }

  void read(const Warn& warn) override {
    Input edges = file_.read_undirected(warn);
    edges.term_name = [](TermId) { return "its edges"; };
    set_input(std::move(edges));
    io::NamedHypergraph& graph = file_.graph();
    const io::LegacyEncoding legacy = file_.encoding(warn);
    costs_ = io::read_node_costs(costs_file_, graph.node_names, graph.node_count_is_open,
                                 {.warn = legacy.warn, .encoding = legacy.name});
    file_.extend_to(static_cast<int>(costs_.shape[0]), costs_file_, warn);
  }

  LabelProblem build_labels() override {
    return io::to_label_problem(file_.graph().hypergraph, costs_, smoothness_, distance_);
  }

  Answer solve() override {
    const auto format = [this](const std::vector<int>& labelling) {
      std::string lines;
      for (int node = 0; node < std::ssize(labelling); ++node)
        lines += fmt::format("{}\t{}\n", file_.graph().node_names[node], labelling[node]);
      return lines;
    };
    const auto more = [this](const std::vector<int>& labelling) {
      return file_.edges_between_labels(labelling);
    };
    return labels_.solve(*this, build_labels(), format, more);
  }

  HypergraphInput file_;
  std::string costs_file_;
  double smoothness_ = 1;
  Distance distance_;
  io::Array costs_;
  LabelFlags labels_;
};

}  // namespace

std::unique_ptr<Command> make_label() { return std::make_unique<Label>(); }

}  // namespace dsfm::cli
