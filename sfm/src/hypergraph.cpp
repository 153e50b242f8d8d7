#include "dsfm/hypergraph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "families/counts.hpp"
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
  const auto fail_at_pin = [&](std::size_t pin, const std::string& cause) {
    checks.accept(std::ranges::upper_bound(hypergraph.starts, pin) - hypergraph.starts.begin() - 1);
    checks.fail(cause);
  };
  for (std::size_t at = 0; at < hypergraph.pins.size(); ++at) {
    if (const Element pin = hypergraph.pins[at]; pin < 0 || pin >= hypergraph.nodes)
      fail_at_pin(at, fmt::format("there is no node {}; the hypergraph has {}, counted from 0", pin,
                                  hypergraph.nodes));
  }
  for (std::size_t at = 0; at < hypergraph.roles.size(); ++at) {
    if (const PinRole role = hypergraph.roles[at]; role < PinRole::tail || role > PinRole::both)
      fail_at_pin(at, "a pin's role must be tail, head or both");
  }
  for (const double weight : hypergraph.weights) {
    if (weight != HUGE_VAL) checks.weight("the weight", weight);
    checks.accept();
  }
}

/// Each pin requires the next, all the way round.
void tie_together(Problem& problem, std::span<const Element> pins) {
  for (std::size_t i = 0; i < pins.size(); ++i)
    problem.require(pins[i], pins[(i + 1) % pins.size()]);
}

void add_undirected_hyperedges(Problem& problem, const Hypergraph& hypergraph, Penalty penalty) {
  ProblemData& data = ProblemData::of(problem);
  check_hyperedge(data.checks, 1, penalty);
  CountWriter writer(data.model, {hypergraph.edges(), hypergraph.pins.size()});
  const Profile profile{.penalty = penalty};
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const auto pins = data.checks.distinct(hypergraph.pins_of(edge));
    if (const double weight = hypergraph.weight_of(edge); std::isinf(weight)) {
      tie_together(problem, pins);
    } else {
      writer.add_hyperedge(pins, weight, profile);
    }
  }
  data.checks.accept(hypergraph.edges());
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
