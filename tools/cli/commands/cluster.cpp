#include <utility>

#include "cli/hypergraph_input.hpp"
#include "cli/scores.hpp"
#include "cli/set_command.hpp"
#include "dsfm/ratios.hpp"
#include "io/graphs/node_labels.hpp"

namespace dsfm::cli {
namespace {

class ClusterCommand final : public SetCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"cluster", "Improve a seed set's conductance in a graph or hypergraph",
            R"(With R the seeds and the neighbours that --grow adds, minimizes
  cut(S) / (vol(S in R) - E * vol(S outside R))
exactly, reading only the part of the hypergraph that it needs. The answer stays
near R, so a few seeds of a large cluster need --grow.

Examples:
  dsfm cluster answers.txt --seeds @rough.txt --output cluster.txt
  dsfm cluster answers.txt --seeds 7,12,40 --grow 500 --keep-seeds --penalty linear)"};
  }

 private:
  void declare_input(Flags flags) override {
    file_.declare(flags);
    flags.add({"--seeds", "IDS", "Nodes to start from, or @FILE", true}, seeds_);
    flags.add_parsed({"--penalty", "P", "As for hypercut"}, penalty_, parse_penalty,
                     to_string(penalty_));
    flags.add({"--grow", "N", "Add the N neighbours most attached to the seeds"}, query_.grow);
    flags.add(
        {"--locality", "E", "Larger keeps the answer nearer R; at least vol(R)/vol(rest) is used"},
        query_.locality, {0, 1e12});
    flags.add_switch("--keep-seeds", "The answer must hold every seed", query_.keep_seeds);
    flags.add({"--labels", "FILE", "Each node's labels; prints precision, recall and F1"},
              label_file_);
    flags.add({"--label", "L", "The label to find (default: the seeds' commonest)"}, label_);
  }

  void read(const Warn& warn) override {
    if (!label_.empty() && label_file_.empty()) throw UsageError("--label needs --labels");
    set_input(file_.read_undirected(warn));
    query_.seeds = file_.nodes("--seeds", seeds_, warn);
    if (!label_file_.empty()) read_truth(warn);
  }

  void read_truth(const Warn& warn) {
    const io::NamedLists labels = io::read_node_labels(
        file_.read_beside(label_file_, warn), names(), file_.graph().node_count_is_open, warn);
    const auto label =
        label_.empty() ? commonest_label(labels, query_.seeds) : labels.names.find(label_);
    if (!label)
      throw io::FileError(label_file_, label_.empty()
                                           ? "no seed has a label"
                                           : "no node has the label " + io::in_quotes(label_));
    label_ = labels.names[*label];
    truth_ = nodes_with(labels, *label);
  }

  Answer solve() override {
    const std::size_t edges = file_.graph().hypergraph.edges();
    const LocalClustering clustering(file_.take_hypergraph(), penalty_);
    Cluster found = clustering.find(query_, options_for_solving());
    Answer answer =
        start_answer(found.status, found.ratio, found.status == Status::optimal ? found.ratio : 0);
    Report& report = answer.report;
    add_totals(answer, {found.set.size(), names().size(), edges, solver().engine_name(),
                        found.evaluations});
    report.add_number("conductance", found.conductance);
    report.add_number("seed_conductance", found.reference_conductance);
    report.add_number("locality", found.locality);
    report.add_count("edges_touched", static_cast<std::int64_t>(found.edges_touched));
    if (!label_file_.empty()) {
      const Scores scores = score(found.set, truth_);
      report.add_text("label", label_);
      report.add_number("precision", scores.precision);
      report.add_number("recall", scores.recall);
      report.add_number("f1", scores.f1);
    }
    answer.outputs.push_back(file_.cut_edges_of(found.set));
    add_set(answer, std::move(found.set));
    add_certificate(answer, std::move(found.certificate));
    return answer;
  }

  Verdict check(const Certificate& certificate) override {
    return LocalClustering(file_.take_hypergraph(), penalty_).verify(query_, certificate);
  }

  HypergraphInput file_;
  std::string seeds_;
  Penalty penalty_;
  std::string label_file_;
  std::string label_;

  ClusterQuery query_;
  std::vector<int> truth_;
};

}  // namespace

std::unique_ptr<Command> make_cluster() { return std::make_unique<ClusterCommand>(); }

}  // namespace dsfm::cli
