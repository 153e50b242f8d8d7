#include "cuts/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace dsfm {
namespace {

/// Calls link(from, to, capacity, capacity back) for each pair of opposite arcs in Lawler's network
/// of the hypergraph. Returns the number of its nodes.
template <class Link>
int for_each_link(const Hypergraph& hypergraph, bool is_reversed, const Link& link) {
  const auto is_not = [&](std::size_t at, PinRole role) {
    return hypergraph.roles.empty() || hypergraph.roles[at] != role;
  };
  const auto is_tail = [&](std::size_t at) {
    return is_not(at, is_reversed ? PinRole::tail : PinRole::head);
  };
  const auto is_head = [&](std::size_t at) {
    return is_not(at, is_reversed ? PinRole::head : PinRole::tail);
  };
  int nodes = hypergraph.nodes;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const auto pins = hypergraph.pins_of(edge);
    const std::size_t first = hypergraph.starts[edge];
    const double weight = hypergraph.weight_of(edge);
    const auto capacity = [&](std::size_t from, std::size_t to) {
      return is_tail(from) && is_head(to) ? weight : 0;
    };
    if (pins.size() == 2 && pins[0] != pins[1])
      link(pins[0], pins[1], capacity(first, first + 1), capacity(first + 1, first));
    if (pins.size() <= 2) continue;
    const int entry = nodes++;
    const int exit = nodes++;
    link(entry, exit, weight, 0.0);
    for (std::size_t at = first; at < first + pins.size(); ++at) {
      if (is_tail(at)) link(hypergraph.pins[at], entry, HUGE_VAL, 0.0);
      if (is_head(at)) link(exit, hypergraph.pins[at], HUGE_VAL, 0.0);
    }
  }
  return nodes;
}

}  // namespace

CutSweep::CutSweep(const Hypergraph& hypergraph, bool is_reversed, double bound)
    : nodes_(hypergraph.nodes), best_(bound) {
  const int size = for_each_link(hypergraph, is_reversed, [](int, int, double, double) {});
  starts_.assign(size + 1, 0);
  for_each_link(hypergraph, is_reversed, [&](int from, int to, double, double) {
    ++starts_[from + 1];
    ++starts_[to + 1];
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  arcs_.resize(starts_.back());
  std::vector<std::size_t> next = starts_;
  for_each_link(hypergraph, is_reversed, [&](int from, int to, double capacity, double back) {
    arcs_[next[to]] = {from, next[from], capacity};
    arcs_[next[from]++] = {to, next[to]++, back};
  });
  is_source_.assign(size, false);
  searches_.assign(size, 0);
  onward_.resize(size);
}

/// Depth first, so that a node is mostly next to the last, and can take over its flow. On a long
/// ring that flow has come all the way round.
std::vector<int> CutSweep::nodes_in_turn() const {
  std::vector<int> order;
  std::vector<bool> is_listed(is_source_.size(), false);
  std::vector<int> waiting(nodes_);
  std::iota(waiting.rbegin(), waiting.rend(), 0);
  while (!waiting.empty()) {
    const int node = waiting.back();
    waiting.pop_back();
    if (is_listed[node]) continue;
    is_listed[node] = true;
    if (node < nodes_) order.push_back(node);
    for (std::size_t arc = starts_[node + 1]; arc-- > starts_[node];) {
      if (!is_listed[arcs_[arc].from]) waiting.push_back(arcs_[arc].from);
    }
  }
  return order;
}

/// So is the entry of each edge that it is a tail of, which spares a search the edge's other pins.
void CutSweep::make_source(int node) {
  is_source_[node] = true;
  for (std::size_t arc = starts_[node]; arc < starts_[node + 1]; ++arc) {
    const int other = arcs_[arc].from;
    if (other >= nodes_ && std::isinf(arcs_[arcs_[arc].reverse].room)) is_source_[other] = true;
  }
}

bool CutSweep::run(const std::function<bool()>& may_go_on) {
  constexpr std::size_t nodes_between_checks = 4096;
  std::size_t unchecked = nodes_between_checks;
  for (const int node : nodes_in_turn()) {
    double flow = 0;
    for (double wanted = node == 0 ? 0 : best_; wanted > 0;) {
      if (unchecked >= nodes_between_checks && std::isfinite(best_) && !may_go_on()) return false;
      if (unchecked >= nodes_between_checks) unchecked = 0;
      const double sent = send_to(node, wanted);
      unchecked += reached_.size();
      flow += sent;
      wanted = sent >= wanted ? 0 : wanted - sent;
      if (sent > 0) continue;
      best_ = flow;
      far_side_.clear();
      std::ranges::copy_if(reached_, std::back_inserter(far_side_),
                           [this](int v) { return v < nodes_; });
      break;
    }
    make_source(node);
  }
  return true;
}

double CutSweep::send_to(int sink, double wanted) {
  reached_.assign(1, sink);
  searches_[sink] = ++search_;
  double sent = 0;
  for (std::size_t next = 0, level_end = 1; next < reached_.size(); ++next) {
    if (next == level_end && sent > 0) break;
    if (next == level_end) level_end = reached_.size();
    const int node = reached_[next];
    for (std::size_t arc = starts_[node]; arc < starts_[node + 1]; ++arc) {
      const int from = arcs_[arc].from;
      if (arcs_[arc].room == 0 || searches_[from] == search_) continue;
      if (!is_source_[from]) {
        searches_[reached_.emplace_back(from)] = search_;
        onward_[from] = arc;
        continue;
      }
      const double amount = augment(arc, node, wanted - sent);
      if (amount >= wanted - sent) return wanted;
      sent += amount;
      if (amount == 0 || arcs_[arc].room > 0) break;  // The way on from here is full.
    }
  }
  return sent;
}

double CutSweep::augment(std::size_t arc, int node, double wanted) {
  const auto for_each_arc = [&](const auto& visit) {
    visit(arcs_[arc]);
    for (int at = node; at != reached_[0]; at = arcs_[arcs_[onward_[at]].reverse].from)
      visit(arcs_[onward_[at]]);
  };
  double amount = wanted;
  for_each_arc([&](const Arc& each) { amount = std::min(amount, each.room); });
  if (std::isinf(amount)) return amount;
  for_each_arc([&](Arc& each) {
    each.room -= amount;
    arcs_[each.reverse].room += amount;
  });
  return amount;
}

}  // namespace dsfm
