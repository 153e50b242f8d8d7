#include "labels/annealing.hpp"

#include <cmath>

#include "support/random.hpp"

namespace dsfm {
namespace {

class Annealer {
 public:
  Annealer(const FactorGraph& graph, LabelRun& run)
      : graph_(graph),
        run_(run),
        random_(run.options.solver.seed),
        labelling_(run.result.labelling),
        costs_(graph.longest) {}

  /// The median of what another label would cost a variable, among those that are allowed.
  [[nodiscard]] double typical_rise() {
    std::vector<float> rises;
    for (int v = 0; v < graph_.variables(); ++v) {
      read_costs(v);
      const float rise = std::abs(costs_[random_.below(graph_.labels(v))] - costs_[labelling_[v]]);
      if (rise > 0 && rise < forbidden_rise) rises.push_back(rise);
    }
    if (rises.empty()) return forbidden_rise;
    std::ranges::nth_element(rises, rises.begin() + std::ssize(rises) / 2);
    return rises[rises.size() / 2];
  }

  void scatter() {
    for (int v = 0; v < graph_.variables(); ++v) labelling_[v] = random_.below(graph_.labels(v));
  }

  /// The temperature falls with the square of the sweeps that are left.
  const std::vector<int>& cool(double temperature, int sweeps) {
    // The last sweeps only go downhill, so that a cooling ends in a local minimum.
    constexpr int cold_sweeps = 3;
    for (int left = sweeps; left > -cold_sweeps && !run_.is_stopped(); --left) {
      const auto coldness = static_cast<float>(
          left > 0 ? 1 / (temperature * (0.03 + 1.0 * left * left / sweeps / sweeps)) : 1e30);
      platform::with_wide_vectors([&] {
        for (int v = 0; v < graph_.variables(); ++v) draw_label(v, coldness);
      });
    }
    return labelling_;
  }

 private:
  static constexpr float forbidden_rise = 0.5F;

  /// The variable's costs, given the labels of all others.
  void read_costs(int v) {
    const int length = graph_.length(v);
    std::ranges::copy(graph_.costs[v], costs_.begin());
    for (const FactorGraph::Link& link : graph_.links[v])
      graph_.add_given(link, labelling_[link.other], length, costs_.data());
    for (const auto [term, position] : graph_.places[v]) {
      const auto scope = graph_.terms.scope(term);
      if (const auto* const region = graph_.terms.region(term)) {
        add_region(*region, position);
        continue;
      }
      std::size_t index = 0;
      std::size_t stride = 0;
      for (std::size_t j = 0; j < scope.size(); ++j) {
        index = index * graph_.labels(scope[j]) + (j == position ? 0 : labelling_[scope[j]]);
        stride = j == position ? 1 : stride * graph_.labels(scope[j]);
      }
      for (int label = 0; label < graph_.labels(v); ++label)
        costs_[label] += graph_.table(term)[index + label * stride];
    }
  }

  void add_region(const LabelData::Region& region, std::size_t position) {
    counts_.assign(graph_.longest, 0);
    for (const int v : region.variables) ++counts_[labelling_[v]];
    --counts_[labelling_[region.variables[position]]];
    const int most = std::ranges::max(counts_);
    for (int label = 0; label < graph_.labels(region.variables[position]); ++label) {
      const auto others =
          static_cast<double>(region.variables.size()) - std::max(most, counts_[label] + 1);
      costs_[label] +=
          static_cast<float>(region.weight / graph_.unit * std::min(region.truncation, others));
    }
  }

  /// With odds of about exp(−coldness · cost). A power stands for the exponential, so that every
  /// processor draws the same label.
  void draw_label(int v, float coldness) {
    read_costs(v);
    float* const odds = costs_.data();
    for_lanes(graph_.length(v), [=, least = lowest(odds, graph_.length(v))](auto j) {
      // Stopping short of 0 keeps the powers normal numbers.
      float power = platform::greatest(1 - coldness / 32 * (odds[j] - least), 0.1F);
      power *= power;
      power *= power;
      power *= power;
      power *= power;
      odds[j] = power * power;
    });
    const int last = graph_.labels(v) - 1;
    for (int label = 0; label < last; ++label) odds[label + 1] += odds[label];
    const auto drawn = static_cast<float>(random_.uniform() * odds[last]);
    int label = 0;
    for (int j = 0; j < last; ++j) label += odds[j] <= drawn ? 1 : 0;
    labelling_[v] = label;
  }

  const FactorGraph& graph_;
  LabelRun& run_;
  convex::Random random_;
  std::vector<int> labelling_;
  std::vector<float> costs_;
  std::vector<int> counts_;
};

}  // namespace

void anneal(const FactorGraph& graph, double work, LabelRun& run, MoveSearch& moves) {
  constexpr double shortest_cooling = 100;
  constexpr double longest_cooling = 1000;
  constexpr double most_coolings = 120;
  // Which temperature suits a model is not known, so the coolings take turns.
  constexpr std::array shares_of_a_rise{0.25, 0.5, 0.12, 1.0};
  // A visit costs about this much before any label is looked at.
  constexpr double work_of_a_visit = 16;
  double work_of_a_sweep = 0;
  for (int v = 0; v < graph.variables(); ++v) {
    work_of_a_sweep +=
        (work_of_a_visit + graph.length(v)) * static_cast<double>(4 + graph.links[v].size());
    for (const FactorGraph::Place place : graph.places[v])
      work_of_a_sweep +=
          2 * work_of_a_visit * static_cast<double>(graph.terms.scope(place.term).size());
  }
  const double sweeps = std::min(longest_cooling, work / work_of_a_sweep / shares_of_a_rise.size());
  if (sweeps < shortest_cooling) return;
  Annealer annealer(graph, run);
  const double rise = annealer.typical_rise();
  const double coolings =
      std::min(most_coolings * run.options.effort, work / work_of_a_sweep / sweeps);
  // Where a slow cooling always falls into the same broad valley, quick ones from random labels
  // find others.
  constexpr int quick_for_a_slow = 40;
  for (int cooling = 0; cooling + 0.5 < coolings / 2 && !run.is_over(); ++cooling) {
    const double temperature = rise * shares_of_a_rise.at(cooling % shares_of_a_rise.size());
    moves.fuse(annealer.cool(temperature, static_cast<int>(sweeps)));
    for (int quick = 0; quick < quick_for_a_slow && !run.is_over(); ++quick) {
      annealer.scatter();
      moves.fuse(annealer.cool(temperature, static_cast<int>(sweeps) / quick_for_a_slow));
    }
  }
}

}  // namespace dsfm
