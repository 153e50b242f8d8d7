#include "ratios/densest.hpp"

#include <utility>

#include "cli/hypergraph_input.hpp"
#include "cli/set_command.hpp"

namespace dsfm::tools {
namespace {

class Densest final : public SetCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"densest", "Find the densest part of a hypergraph",
            R"(Maximizes (the weight of the edges with every pin in the set) / (the set's size),
exactly. Of equally dense sets it gives the largest, whatever --minimizer says.

Examples:
  dsfm densest authors.hif.json --output core.txt)"};
  }

 private:
  void declare_input(Flags flags) override { input_.declare(flags); }
  void read(const Warn& warn) override { hypergraph_ = input_.read(warn); }

  Answer solve() override {
    ratios::Densest found = ratios::densest(hypergraph_, solver().start(console()));
    Answer answer = start_answer(found.status, found.density, found.density);
    answer.report.add_number("upper_bound", found.upper_bound);
    answer.report.add_number("edge_weight", found.edge_weight);
    add_totals(answer, {found.set.size(), names().size(), hypergraph_.edges.size(),
                        solver().engine_name({}), found.evaluations});
    add_set(answer, std::move(found.set));
    return answer;
  }

  [[nodiscard]] std::string source() const override { return input_.name(); }
  [[nodiscard]] const Names& names() const override { return hypergraph_.nodes; }

  HypergraphInput input_;
  Hypergraph hypergraph_;
};

}  // namespace

std::unique_ptr<Command> make_densest() { return std::make_unique<Densest>(); }

}  // namespace dsfm::tools
