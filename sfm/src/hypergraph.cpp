#include "dsfm/hypergraph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "model/problem_data.hpp"

namespace dsfm {
namespace {

void check_hypergraph_sizes(const Hypergraph& hypergraph) {
  const auto& [nodes, starts, pins, weights, roles] = hypergraph;
  if (nodes < 0)
    throw std::invalid_argument(fmt::format("a hypergraph cannot have {} nodes", nodes));
  if (starts.empty() || starts.front() != 0 || starts.back() != pins.size() ||
      !std::ranges::is_sorted(starts)) {
    throw std::invalid_argument(fmt::format(
        "the edges' starts must ascend from 0 to the number of pins, which is {}", pins.size()));
  }
  if (!weights.empty() && weights.size() != hypergraph.edges()) {
    throw std::invalid_argument(fmt::format("expected a weight for each of the {} edges, found {}",
                                            hypergraph.edges(), weights.size()));
  }
  if (!roles.empty() && roles.size() != pins.size()) {
    throw std::invalid_argument(fmt::format("expected a role for each of the {} pins, found {}",
                                            pins.size(), roles.size()));
  }
}

/// `checks` numbers the edges in errors. It is a copy, so that no problem counts them as terms yet.
void check_hypergraph(const Hypergraph& hypergraph, TermChecks checks) {
  check_hypergraph_sizes(hypergraph);
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    if (hypergraph.weight_of(edge) != HUGE_VAL)
      checks.weight("the weight", hypergraph.weight_of(edge));
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      if (const Element pin = hypergraph.pins[at]; pin < 0 || pin >= hypergraph.nodes) {
        checks.fail(fmt::format("there is no node {}; the hypergraph has {}, counted from 0", pin,
                                hypergraph.nodes));
      }
      const PinRole role = hypergraph.roles.empty() ? PinRole::both : hypergraph.roles[at];
      if (role < PinRole::tail || role > PinRole::both)
        checks.fail("a pin's role must be tail, head or both");
    }
    checks.accept();
  }
}

/// Each pin requires the next, all the way round.
void tie_together(Problem& problem, std::span<const Element> pins) {
  for (std::size_t i = 0; i < pins.size(); ++i)
    problem.require(pins[i], pins[(i + 1) % pins.size()]);
}

void add_undirected_hyperedges(Problem& problem, const Hypergraph& hypergraph, Penalty penalty) {
  // A bad penalty is refused at the first edge, before anything has been added.
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const bool is_hard = std::isinf(hypergraph.weight_of(edge));
    problem.add_hyperedge(hypergraph.pins_of(edge), is_hard ? 0 : hypergraph.weight_of(edge),
                          penalty);
    if (is_hard) tie_together(problem, hypergraph.pins_of(edge));
  }
}

void add_directed_hyperedges(Problem& problem, const Hypergraph& hypergraph) {
  std::vector<Element> tails;
  std::vector<Element> heads;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    tails.clear();
    heads.clear();
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      if (hypergraph.roles[at] != PinRole::head) tails.push_back(hypergraph.pins[at]);
      if (hypergraph.roles[at] != PinRole::tail) heads.push_back(hypergraph.pins[at]);
    }
    const bool is_hard = std::isinf(hypergraph.weight_of(edge));
    problem.add_directed_hyperedge(tails, heads, is_hard ? 0 : hypergraph.weight_of(edge));
    if (!is_hard) continue;
    for (const Element tail : tails) {
      for (const Element head : heads) problem.require(tail, head);
    }
  }
}

}  // namespace

void validate(const Hypergraph& hypergraph) {
  check_hypergraph(hypergraph, TermChecks(hypergraph.nodes, "node"));
}

TermId add_hyperedges(Problem& problem, const Hypergraph& hypergraph, Penalty penalty) {
  check_hypergraph(hypergraph, ProblemData::of(problem).checks);
  if (hypergraph.nodes > problem.elements()) {
    throw std::invalid_argument(
        fmt::format("the hypergraph has {} nodes, but the problem only {} elements",
                    hypergraph.nodes, problem.elements()));
  }
  const TermId first = problem.terms();
  if (hypergraph.roles.empty()) {
    add_undirected_hyperedges(problem, hypergraph, penalty);
  } else if (penalty.kind == Penalty::Kind::all_or_nothing) {
    add_directed_hyperedges(problem, hypergraph);
  } else {
    throw std::invalid_argument(
        "the hypergraph is directed, and a directed edge is cut all-or-nothing");
  }
  return first;
}

}  // namespace dsfm
