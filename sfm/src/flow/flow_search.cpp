#include "flow/flow_search.hpp"

#include <type_traits>
#include <utility>

#include "flow/arc_network.hpp"
#include "flow/momentum.hpp"
#include "flow/pseudoflow.hpp"
#include "flow/slabs.hpp"
#include "flow/sweeps.hpp"

namespace dsfm {
namespace {

template <class Network>
constexpr bool is_grid = !std::is_same_v<Network, ArcNetwork>;

// The limits below were tuned on the networks and the public grids of the benchmarks. Steps and
// paths are counted for each node.

/// A smaller grid is searched within the cache, where a step costs a third as much.
constexpr NodeId least_large_grid = 1 << 17;

/// Sweeps with momentum cost about as much as 2.5 steps of a large grid, so waiting that long at
/// most doubles the time. Very many paths at the start show that longer ones will follow.
bool momentum_is_due(double steps, double paths, bool is_large) {
  return is_large ? steps > 2.5 || paths > 0.045 : steps > 7.5;
}

/// Pseudoflow takes the time of 10 to 50 steps, however long the paths. So the more that a path
/// costs, the sooner the search makes way.
bool pseudoflow_is_due(double steps, double paths) {
  return steps > (steps > 5000 * paths ? 1.5 : steps > 100 * paths ? 12 : 60);
}

}  // namespace

template <class Network>
FlowSearch<Network>::FlowSearch(Network& network, const CutSettings& settings, const Limits& limits)
    : network_(network), settings_(settings) {
  if constexpr (is_grid<Network>) {
    const Swept swept = sweep(network, network.size() >= least_large_grid, limits);
    suits_momentum_ = swept != Swept::sparse;
    if (swept == Swept::unsettled) {
      flow_with_momentum(limits);
    } else {
      search_slabs(network, limits);
    }
  }
  search_.emplace(network, 0, network.size());
}

template <class Network>
void FlowSearch<Network>::flow_with_momentum(const Limits& limits) {
  if constexpr (is_grid<Network>) {
    sweep_with_momentum(network_, limits);
    // Plain sweeps even out their rounding.
    sweep(network_, false, limits);
    search_slabs(network_, limits);
    has_had_momentum_ = true;
  }
}

template <class Network>
void FlowSearch<Network>::flow_by_pseudoflow(const convex::Deadline& deadline) {
  try {
    Pseudoflow pseudoflow(network_);
    for (NodeId v = 0; v < network_.size(); ++v) {
      deadline.check(v);
      pseudoflow.add(v);
    }
    pseudoflow.solve(deadline);
  } catch (const convex::DeadlinePassed&) {
    // The search will see it too.
  }
}

template <class Network>
bool FlowSearch<Network>::search_until(Method next, const convex::Deadline& deadline) {
  const SearchWork& work = search_->work();
  const auto search = [&](std::int64_t steps) {
    return search_->solve(settings_.side, deadline, work.steps + steps);
  };
  if (settings_.steps_before_switch) return search(*settings_.steps_before_switch);

  // A small network is solved before any other method has been set up.
  const std::int64_t size = std::max(network_.size(), 4096);
  const auto is_due = [&](double steps, double paths) {
    return next == Method::momentum ? momentum_is_due(steps, paths, size >= least_large_grid)
                                    : pseudoflow_is_due(steps, paths);
  };
  const auto for_each_node = [&](std::int64_t count) {
    return static_cast<double>(count) / static_cast<double>(size);
  };
  for (const SearchWork start = work; !search(size / 2);) {
    if (deadline.passed() ||
        is_due(for_each_node(work.steps - start.steps), for_each_node(work.paths - start.paths)))
      return false;
  }
  return true;
}

template <class Network>
bool FlowSearch<Network>::solve(const Limits& limits) {
  const convex::Deadline& deadline = limits.deadline;
  if (suits_momentum_ && !has_had_momentum_) {
    if (search_until(Method::momentum, deadline)) return true;
    if (deadline.passed()) return false;
    flow_with_momentum(limits);
    search_->plant();
  }
  has_had_momentum_ = false;
  if (search_until(Method::pseudoflow, deadline)) return true;
  if (deadline.passed()) return false;
  flow_by_pseudoflow(deadline);
  search_->plant();
  return search_->solve(settings_.side, deadline);
}

template class FlowSearch<ArcNetwork>;
template class FlowSearch<StencilNetwork<std::int32_t>>;
template class FlowSearch<StencilNetwork<std::int64_t>>;

}  // namespace dsfm
