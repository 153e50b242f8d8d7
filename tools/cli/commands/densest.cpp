#include <utility>

#include "cli/hypergraph_input.hpp"
#include "cli/set_command.hpp"
#include "dsfm/ratios.hpp"

namespace dsfm::cli {
namespace {

class Densest final : public SetCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"densest", "Find the densest part of a graph or hypergraph",
            R"(Maximizes (the weight of the edges with every pin in the set) / (the set's size),
exactly. Of equally dense sets it gives the largest, whatever --minimizer says.

Examples:
  dsfm densest authors.hif.json --output core.txt
  dsfm densest links.txt --weighted --simple --certificate proof.txt)"};
  }

 private:
  void declare_input(Flags flags) override { file_.declare(flags); }
  void read(const Warn& warn) override { set_input(file_.read_undirected(warn)); }

  Answer solve() override {
    DensestSet found = densest(file_.graph().hypergraph, options_for_solving());
    Answer answer = start_answer(found.status, found.density, found.density);
    answer.report.add_number("upper_bound", found.upper_bound);
    answer.report.add_number("edge_weight", found.edge_weight);
    add_totals(answer, {found.set.size(), names().size(), file_.graph().hypergraph.edges(),
                        solver().engine_name(), found.evaluations});
    answer.outputs.push_back(file_.cut_edges_of(found.set));
    add_set(answer, std::move(found.set));
    add_certificate(answer, std::move(found.certificate));
    return answer;
  }

  Verdict check(const Certificate& certificate) override {
    return verify_densest(file_.graph().hypergraph, certificate);
  }

  HypergraphInput file_;
};

}  // namespace

std::unique_ptr<Command> make_densest() { return std::make_unique<Densest>(); }

}  // namespace dsfm::cli
