#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/hypergraph_input.hpp"
#include "cli/path_flags.hpp"
#include "cli/set_command.hpp"
#include "dsfm/cuts.hpp"
#include "io/graphs/column.hpp"

namespace dsfm::cli {
namespace {

constexpr double free_node = -1;

class Hypercut final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"hypercut", "Find the cheapest cut of a graph or hypergraph",
            R"(Minimizes the unary costs in the set, plus weight * penalty for each edge. With k
pins, and i of them on the smaller side, the penalties are:
  all-or-nothing  min(i, 1)     linear  i                 delta-linear:D  min(i, D)
  sqrt            sqrt(i)       clique  i(k-i)/(k-1)      pairs           i(k-i)

Examples:
  dsfm hypercut circuit.hgr --source 1,2 --sink 42
  dsfm hypercut roads.txt --weighted --directed --source 1 --sink 9 --cut-edges cut.txt
  dsfm hypercut network.graphml --global
  dsfm hypercut edges.txt --unary evidence.txt --penalty sqrt --output set.txt)"};
  }

 private:
  void declare_input(Flags flags) override {
    file_.declare(flags);
    flags.add_parsed({"--penalty", "P", "What a split edge costs"}, penalty_, parse_penalty,
                     to_string(penalty_));
    flags.add({"--unary", "FILE", "One number a node: its cost when in the set"}, unary_file_);
    flags.add({"--fix", "FILE", "One number a node: 1 in the set, 0 out, -1 free"}, fix_file_);
    flags.add({"--source", "IDS", "Nodes that must be in the set, or @FILE"}, sources_);
    flags.add({"--sink", "IDS", "Nodes that must stay out, or @FILE"}, sinks_);
    flags.add_switch("--global", "In place of these: the least cut between any two non-empty sides",
                     global_);
    path_.declare(flags, "the cut less a reward for each node");
  }

  void read(const Warn& warn) override {
    path_.check();
    if (global_) check_global();
    set_input(file_.read(warn));
    if (!unary_file_.empty()) unary_ = node_column(unary_file_, {.noun = "node"}, warn);
    if (!fix_file_.empty()) {
      fixed_ = node_column(fix_file_,
                           {.noun = "node",
                            .fallback = free_node,
                            .allowed = [](double v) { return v == 1 || v == 0 || v == free_node; },
                            .allowed_text = "1, 0 or -1"},
                           warn);
    }
    fixed_.resize(names().size(), free_node);
    fix("--source", file_.nodes("--source", sources_, warn), 1);
    fix("--sink", file_.nodes("--sink", sinks_, warn), 0);
  }

  void check_global() const {
    if (!unary_file_.empty() || !fix_file_.empty() || !sources_.empty() || !sinks_.empty() ||
        path_.wanted())
      throw UsageError("--global takes no --source, --sink, --fix, --unary, --path or --plot");
    if (penalty_.kind != Penalty::Kind::all_or_nothing)
      throw UsageError("--penalty: --global cuts edges all-or-nothing");
    refuse_certificate("a --global cut has none");
  }

  std::vector<double> node_column(const std::string& path, io::ColumnRules rules,
                                  const Warn& warn) {
    io::NamedHypergraph& graph = file_.graph();
    rules.may_be_longer = std::exchange(graph.node_count_is_open, false);
    std::vector<double> column = io::read_column(file_.read_beside(path, warn), names(), rules);
    file_.extend_to(static_cast<int>(column.size()), path, warn);
    return column;
  }

  void fix(const std::string& flag, const std::vector<int>& nodes, double side) {
    for (const int node : nodes) {
      if (fixed_[node] == 1 - side) {
        throw UsageError(
            fmt::format("{}: infeasible: node {} is forced both in and out", flag, names()[node]));
      }
      fixed_[node] = side;
    }
  }

  Problem build() override {
    if (global_) throw UsageError("--global: this is no single problem, to convert or to verify");
    if (!hypergraph().roles.empty() && penalty_.kind != Penalty::Kind::all_or_nothing) {
      throw UsageError(
          "--penalty: the hypergraph is directed, and a directed edge is cut all-or-nothing; see "
          "--undirected");
    }
    Problem problem(names().size());
    add_hyperedges(problem, hypergraph(), penalty_);
    if (!unary_.empty()) problem.add_modular(unary_);
    for (Element node = 0; node < problem.elements(); ++node) {
      if (fixed_[node] == 1) problem.include(node);
      if (fixed_[node] == 0) problem.exclude(node);
    }
    return problem;
  }

  Answer solve() override {
    if (global_) return solve_globally();
    if (unary_file_.empty() && fix_file_.empty() && (sources_.empty() || sinks_.empty()) &&
        !path_.wanted()) {
      console().warn(
          "nothing pulls the nodes apart, so the cut is trivial; give --source and --sink, --fix "
          "or --unary, or --global for the least cut between any two sides");
    }
    const Problem problem = build();
    Result result = minimize(problem, options_for_solving());
    Output cut = file_.cut_edges_of(result.set);
    Answer answer = answer_for(problem.terms(), std::move(result));
    answer.outputs.push_back(std::move(cut));
    if (path_.wanted()) {
      const std::vector weights(problem.elements(), 1.0);
      path_.add(answer, parametric_path(problem, weights, solver().start(console())), names(),
                {"The cheapest cut of each size", {"Nodes in the set"}, {"Cost"}});
    }
    return answer;
  }

  Answer solve_globally() {
    if (names().size() < 2) throw io::FileError(input().name, "a split needs two nodes");
    GlobalCut cut = global_cut(hypergraph(), options_for_solving());
    if (cut.value == 0 && file_.graph().node_count_is_open) warn_of_unused_id(cut.set.front());
    Answer answer = start_answer(cut.status, cut.value, cut.lower_bound);
    add_totals(answer, {cut.set.size(), names().size(), hypergraph().edges(), "flow", 0});
    answer.outputs.push_back(file_.cut_edges_of(cut.set));
    add_set(answer, std::move(cut.set));
    return answer;
  }

  void warn_of_unused_id(Element node) {
    if (std::ranges::count(hypergraph().pins, node) > 0) return;
    console().warn(
        fmt::format("{}: the nodes are all the numbers from {} to {}, and {} is in no edge",
                    input().name, names()[0], names()[names().size() - 1], names()[node]));
  }

  [[nodiscard]] const Hypergraph& hypergraph() const { return file_.graph().hypergraph; }

  HypergraphInput file_;
  PathFlags path_;
  Penalty penalty_;
  std::string unary_file_;
  std::string fix_file_;
  std::string sources_;
  std::string sinks_;
  bool global_ = false;

  std::vector<double> unary_;
  std::vector<double> fixed_;
};

}  // namespace

std::unique_ptr<Command> make_hypercut() { return std::make_unique<Hypercut>(); }

}  // namespace dsfm::cli
