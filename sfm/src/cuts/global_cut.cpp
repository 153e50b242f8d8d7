#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "cuts/merging.hpp"
#include "dsfm/cuts.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

/// The time limit and the interrupt of a search that takes many steps.
class CutClock {
 public:
  explicit CutClock(const Options& options) : options_(&options) {}

  [[nodiscard]] double seconds_left() const {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
    return std::max(0.0, options_->time_limit - spent.count());
  }

  /// `optimal` while the search may go on.
  [[nodiscard]] Status status() const {
    if (options_->interrupt != nullptr && *options_->interrupt) return Status::interrupted;
    return seconds_left() > 0 ? Status::optimal : Status::time_limit;
  }

 private:
  const Options* options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

GlobalCut undirected_global_cut(const Hypergraph& hypergraph, const Options& options) {
  const CutClock clock(options);
  GlobalCut cut;
  MergingSearch search(hypergraph);
  while (!search.is_finished() && cut.status == Status::optimal) {
    search.run_round();
    if (!search.is_finished()) cut.status = clock.status();
  }
  const std::vector<bool>& sides = search.sides();
  if (sides.empty()) return cut;
  const auto with_first = std::ranges::count(sides, sides[0]);
  const bool side = 2 * with_first <= hypergraph.nodes ? sides[0] : !sides[0];
  for (int node = 0; node < hypergraph.nodes; ++node) {
    if (sides[node] == side) cut.set.push_back(node);
  }
  convex::Sum value;
  for (const std::size_t edge : cut_edges(hypergraph, cut.set)) value += hypergraph.weight_of(edge);
  cut.value = value.value();
  cut.lower_bound = cut.status == Status::optimal ? cut.value : 0;
  return cut;
}

/// The least cut in which the nodes before this one are all on one side, and it is on the other.
std::optional<Result> first_parted_at(Problem problem, Element node, bool is_in,
                                      const Options& options) {
  for (Element v = 0; v <= node; ++v) {
    if ((v == node) == is_in) {
      problem.include(v);
    } else {
      problem.exclude(v);
    }
  }
  try {
    return minimize(problem, options);
  } catch (const Infeasible&) {
    return std::nullopt;
  }
}

GlobalCut directed_global_cut(const Hypergraph& hypergraph, const Options& options) {
  const CutClock clock(options);
  Problem problem(hypergraph.nodes);
  add_hyperedges(problem, hypergraph);
  Options each = options;
  each.progress = {};
  GlobalCut cut{.value = HUGE_VAL, .lower_bound = HUGE_VAL};
  for (int turn = 2; turn < 2 * hypergraph.nodes && cut.value > 0; ++turn) {
    if (!cut.set.empty()) cut.status = clock.status();
    if (cut.status != Status::optimal) break;
    each.time_limit = clock.seconds_left();
    each.max_evaluations = std::max<std::int64_t>(0, options.max_evaluations - cut.evaluations);
    auto result = first_parted_at(problem, turn / 2, turn % 2 == 1, each);
    if (!result) continue;
    cut.evaluations += result->evaluations;
    cut.lower_bound = std::min(cut.lower_bound, result->lower_bound);
    if (result->value < cut.value) cut.set = std::move(result->set);
    cut.value = std::min(cut.value, result->value);
    if ((cut.status = result->status) != Status::optimal) break;
  }
  if (cut.status != Status::optimal || cut.lower_bound < 0) cut.lower_bound = 0;
  return cut;
}

}  // namespace

GlobalCut global_cut(const Hypergraph& hypergraph, const Options& options) {
  validate(hypergraph);
  if (hypergraph.nodes < 2) throw std::invalid_argument("a split needs two nodes");
  if (options.certificate) throw std::invalid_argument("a global cut has no certificate");
  if (!(options.time_limit >= 0)) throw std::invalid_argument("time_limit must be 0 or more");
  GlobalCut cut = hypergraph.roles.empty() ? undirected_global_cut(hypergraph, options)
                                           : directed_global_cut(hypergraph, options);
  if (cut.set.empty()) throw Infeasible("infeasible: every split cuts an edge of infinite weight");
  return cut;
}

}  // namespace dsfm
