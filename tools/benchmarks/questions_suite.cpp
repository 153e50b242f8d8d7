// Paths, certificates and local clusters on the public data.
#include <algorithm>
#include <cmath>

#include "benchmarks/public_problems.hpp"
#include "cli/scores.hpp"
#include "dsfm/path.hpp"
#include "dsfm/ratios.hpp"
#include "io/graphs/node_labels.hpp"
#include "io/problems/certificate_file.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

constexpr const char* retail_file = "coverage/retail.dat";

void path_rows(const Context& context) {
  if (!context.wants("path", retail_file)) return;
  const io::NamedLists sets = io::read_sets(context.path(retail_file));
  Path path;
  const double whole = seconds_of([&] {
    path =
        parametric_path(to_problem(sets, 0), std::vector(sets.lists.size(), 1.0), {.threads = 1});
  });
  print_header(fmt::format("The path on retail: {} steps in {:.0f} ms, on one thread",
                           path.steps.size(), 1e3 * whole),
               {"Reward", "Minimum, by both", "One solve, ms", "Path over solve"});
  for (const double reward : {0.125, 0.25, 0.5}) {
    const Timing solve =
        best_of_runs([&] { return proved_minimum(to_problem(sets, reward), {.threads = 1}); });
    double least = 0;
    for (const Path::Step& step : path.steps)
      least = std::min(least, step.value - reward * step.weight);
    require(least == solve.answer, "the path");
    print_row("{} | {} | {:.0f} | {:.1f}", reward, least, 1e3 * solve.seconds,
              whole / solve.seconds);
  }
}

void certificate_rows(const Context& context) {
  print_header(
      "Certificates, in milliseconds. Verifying includes reading the problem and parsing the "
      "certificate.",
      {"Problem", "Read and solve", "With a certificate", "Verify", "Verify over read and solve",
       "Over the run that wrote it"});
  const auto row = [&](const std::string& name, const std::string& file,
                       const std::function<Problem()>& read) {
    if (!context.wants("certificate of " + name, file)) return;
    const Timing plain = best_of_runs([&] { return proved_minimum(read(), {}); });
    std::string content;
    const double certified = seconds_of([&] {
      content = io::format_certificate(minimize(read(), {.certificate = true}).certificate.value());
    });
    const Timing check = best_of_runs([&] {
      return verify(read(), io::parse_certificate(io::Text({name, content}))).lower_bound;
    });
    require(std::abs(check.answer - plain.answer) <= 1e-6 * std::abs(plain.answer), name);
    print_row("{} | {:.0f} | {:.0f} | {:.0f} | {:.2f} | {:.2f}", name, 1e3 * plain.seconds,
              1e3 * certified, 1e3 * check.seconds, check.seconds / plain.seconds,
              check.seconds / certified);
  };
  row("ibm14", "hypergraphs/ibm14.hgr", [&] {
    return to_problem(read_hypergraph_case(context, "ibm14.hgr", "ibm14.fix", "all-or-nothing"));
  });
  row("house, sqrt", "hypergraphs/house.unary", [&] {
    return to_problem(
        read_hypergraph_case(context, "hyperedges-house-committees.txt", "house.unary", "sqrt"));
  });
  row("retail, reward 0.125", retail_file,
      [&] { return to_problem(io::read_sets(context.path(retail_file)), 0.125); });
}

/// The nodes of the ten commonest labels.
std::vector<std::vector<int>> largest_classes(const io::NamedLists& labels) {
  std::vector<std::vector<int>> classes(labels.names.size());
  for (std::size_t node = 0; node < labels.lists.size(); ++node) {
    for (const int label : labels.lists[node]) classes[label].push_back(static_cast<int>(node));
  }
  std::ranges::stable_sort(classes, std::greater(), &std::vector<int>::size);
  classes.resize(10);
  return classes;
}

void cluster_rows(const Context& context) {
  const std::string file = "hypergraphs/hyperedges-mathoverflow-answers.txt";
  if (!context.wants("cluster", file)) return;
  const io::NamedHypergraph named =
      io::read_hypergraph(context.path(file), {io::GraphFormat::edges});
  const auto classes = largest_classes(io::read_node_labels(
      io::read_text(context.path("hypergraphs/node-labels-mathoverflow-answers.txt")),
      named.node_names, true, {}));
  print_header(
      "Clusters on mathoverflow-answers: means over the ten commonest tags, each seeded with a "
      "random 5%",
      {"Penalty", "Grown by", "Precision", "Recall", "F1", "Seconds a query"});
  for (const bool grown : {false, true}) {
    for (const char* penalty : {"all-or-nothing", "delta-linear:10", "delta-linear:1000"}) {
      const LocalClustering clustering(named.hypergraph, parse_penalty(penalty));
      convex::Random random(1);
      cli::Scores sum;
      double seconds = 0;
      for (const std::vector<int>& members : classes) {
        ClusterQuery query{
            .seeds = {}, .grow = grown ? static_cast<int>(members.size()) : 0, .keep_seeds = true};
        std::ranges::copy_if(members, std::back_inserter(query.seeds),
                             [&](int) { return random.uniform() < 0.05; });
        Cluster found;
        seconds += seconds_of([&] { found = clustering.find(query, {}); });
        require(found.status == Status::optimal, penalty);
        const cli::Scores scores = cli::score(found.set, members);
        sum = {sum.precision + scores.precision, sum.recall + scores.recall, sum.f1 + scores.f1};
      }
      const auto mean = [&](double total) {
        return fmt::format("{:.3f}", total / static_cast<double>(classes.size()));
      };
      print_row("{} | {} | {} | {} | {} | {}", penalty, grown ? "the tag's size" : "0",
                mean(sum.precision), mean(sum.recall), mean(sum.f1), mean(seconds));
    }
  }
}

}  // namespace

void questions_suite(const Context& context) {
  path_rows(context);
  certificate_rows(context);
  cluster_rows(context);
}

}  // namespace dsfm::bench
