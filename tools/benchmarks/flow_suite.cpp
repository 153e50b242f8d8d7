// dsfm beside libmaxflow and Boost.Graph. Time is building and solving, without reading.
#include <cmath>

#include "benchmarks/public_problems.hpp"

namespace dsfm::bench {
namespace {

constexpr unsigned timeout_seconds = 10;
constexpr double plain_smoothness = 0.08;

using Build = std::function<Problem()>;

std::string ratio(double a, double b) { return fmt::format("{:.{}f}", a / b, a < b ? 3 : 2); }

Timing time_ours(const Build& build) {
  const auto solve = [&] { return proved_minimum(build(), {.threads = 1}); };
  return best_within(timeout_seconds, solve).value();
}

/// In seconds, on one thread.
struct Comparison {
  double ours;
  double libmaxflow;
};

Comparison compare(const std::string& name, const Build& build,
                   const std::function<double(Peer)>& peer) {
  const Timing ours = time_ours(build);
  const auto time = [&](Peer which) -> double {
    const auto timing = best_within(timeout_seconds, [&] { return peer(which); });
    require(!timing || std::abs(timing->answer - ours.answer) <= 1e-9 * std::abs(ours.answer),
            name);
    return timing ? timing->seconds : timeout_seconds;
  };
  const auto shown = [](double seconds) {
    return fmt::format("{}{:.1f}", seconds < timeout_seconds ? "" : "over ", 1e3 * seconds);
  };
  const double libmaxflow = time(Peer::libmaxflow);
  print_row("{} | {} | {} | {:.1f} | {}", name, shown(time(Peer::boost)), shown(libmaxflow),
            1e3 * ours.seconds, ratio(ours.seconds, libmaxflow));
  return {ours.seconds, libmaxflow};
}

void hypergraph_rows(const Context& context) {
  struct Row {
    const char* name;
    const char* file;
    const char* column;
    const char* penalty;
  };
  double logs = 0;
  int count = 0;
  for (const auto& [name, file, column, penalty] :
       {Row{"ibm01", "ibm01.hgr", "ibm01.fix", "all-or-nothing"},
        Row{"ibm07", "ibm07.hgr", "ibm07.fix", "all-or-nothing"},
        Row{"ibm14", "ibm14.hgr", "ibm14.fix", "all-or-nothing"},
        Row{"stereo_vision", "stereo_vision.hgr", "stereo_vision.fix", "all-or-nothing"},
        Row{"house, sqrt", "hyperedges-house-committees.txt", "house.unary", "sqrt"},
        Row{"senate, linear", "hyperedges-SN-congress-bills.txt", "senate.unary", "linear"}}) {
    if (!context.wants(name, std::string("hypergraphs/") + file)) continue;
    const HypergraphCase source = read_hypergraph_case(context, file, column, penalty);
    const auto [ours, theirs] = compare(
        name, [&] { return to_problem(source); },
        [&](Peer peer) { return peer_hypercut(peer, source); });
    logs += std::log(ours / theirs);
    ++count;
  }
  if (count > 1) print_row("geometric mean |  |  |  | {}", ratio(std::exp(logs / count), 1));
}

void retail_rows(const Context& context) {
  const std::string file = "coverage/retail.dat";
  for (const double reward : {0.125, 0.5}) {
    const std::string name = fmt::format("retail, reward {}", reward);
    if (!context.wants(name, file)) continue;
    const io::NamedLists sets = io::read_sets(context.path(file));
    compare(
        name, [&] { return to_problem(sets, reward); },
        [&](Peer peer) { return peer_cover(peer, sets, reward); });
  }
}

void unit_rows(const Context& context, double unit) {
  print_header(
      "Terms that libmaxflow cannot take as they are. One unit is its time on plain smallplant.",
      {"Problem", "dsfm, ms", "Units"});
  const auto row = [&](const std::string& name, double expected, const Build& build) {
    const Timing ours = time_ours(build);
    require(std::abs(ours.answer - expected) <= 1e-4, name);
    print_row("{} | {:.1f} | {}", name, 1e3 * ours.seconds, ratio(ours.seconds, unit));
  };
  const auto region_row = [&](const std::string& name, const std::string& regions,
                              io::GridWeights weights, double expected) {
    if (!context.wants(name)) return;
    const io::GridArrays arrays = read_smallplant(context, regions);
    row(name, expected, [&] { return io::to_problem(arrays, weights); });
  };
  region_row("smallplant, 583 regions", "500", {plain_smoothness, 0.008}, -3015702.720444);
  region_row("smallplant, 200 regions", "200", {0.3, 0.002}, -3004377.083917);
  region_row("smallplant, 200 regions as black boxes", "200",
             {.smoothness = 0.3, .region_weight = 0.002, .black_box_regions = true},
             -3004377.083917);
  for (const auto& [side, expected] : {std::pair(2, -65418.293976), std::pair(3, -5733.353987)}) {
    const std::string name = fmt::format("patch{0}x{0}", side);
    const std::string stem = "grids/" + name;
    if (!context.wants(name, stem + "-table.npy")) continue;
    const io::GridArrays arrays = io::read_grid_arrays({.unary = context.path(stem + "-unary.npy"),
                                                        .patch = context.path(stem + "-table.npy"),
                                                        .patch_shape = GridShape{side, side}});
    row(name, expected, [&] { return io::to_problem(arrays, {}); });
  }
  if (const std::string file = "hyperedges-SN-congress-bills.txt";
      context.wants("senate, sqrt", "hypergraphs/" + file)) {
    const HypergraphCase source = read_hypergraph_case(context, file, "senate.unary", "sqrt");
    row("senate, sqrt", -7889.4352, [&] { return to_problem(source); });
  }
}

}  // namespace

void flow_suite(const Context& context) {
  print_header("Milliseconds to build and solve, and dsfm's time over libmaxflow's",
               {"Problem", "Boost.Graph", "libmaxflow", "dsfm", "Ratio"});
  hypergraph_rows(context);
  retail_rows(context);
  const std::string name = "smallplant, plain";
  if (!Context{context.data, "", ""}.wants(name, smallplant_file)) return;
  const io::GridArrays arrays = read_smallplant(context, "");
  const Comparison plain = compare(
      name, [&] { return io::to_problem(arrays, {plain_smoothness}); },
      [&](Peer peer) { return peer_grid(peer, arrays, plain_smoothness); });
  unit_rows(context, plain.libmaxflow);
}

}  // namespace dsfm::bench
