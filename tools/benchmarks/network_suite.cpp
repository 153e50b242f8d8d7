// Generated networks, beside libmaxflow and Boost's push-relabel. Time is building and solving.
#include "benchmarks/public_problems.hpp"
#include "generators/boost_flow.hpp"
#include "generators/networks.hpp"

namespace dsfm::bench {
namespace {

double push_relabel_cut(const generators::Network& network) {
  generators::BoostFlow flow(static_cast<int>(network.costs.size()));
  for (int v = 0; v < std::ssize(network.costs); ++v) flow.add_cost(v, network.costs[v]);
  for (const auto& [from, to, weight] : network.edges)
    flow.add_edge(from, to, weight, network.direction == Direction::directed ? 0 : weight);
  return flow.solve(generators::BoostFlow::Method::push_relabel);
}

}  // namespace

void network_suite(const Context& context) {
  constexpr unsigned timeout = 12;
  print_header("Seconds for a million nodes, or 300,000 in frames, on one thread",
               {"Network", "Boost's push-relabel", "libmaxflow", "dsfm"});
  for (const std::string_view kind : generators::network_kinds) {
    const std::string name(kind);
    if (!context.wants(name)) continue;
    const auto network = generators::network(kind, kind == "frames" ? 300'000 : 1'000'000, 1);
    const Timing ours =
        best_of_runs([&] { return proved_minimum(network.problem(), {.threads = 1}); });
    const auto peer = [&](const std::function<double()>& solve) {
      const auto timing = best_within(timeout, solve);
      require(!timing || timing->answer == ours.answer, name);
      return timing ? fmt::format("{:.2f}", timing->seconds) : fmt::format("over {}", timeout / 2);
    };
    print_row("{} | {} | {} | {:.2f}", name, peer([&] { return push_relabel_cut(network); }),
              peer([&] { return libmaxflow_cut(network.costs, network.edges, network.direction); }),
              ours.seconds);
  }
}

}  // namespace dsfm::bench
