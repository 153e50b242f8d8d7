#include "dsfm/flows.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "certificate/statement.hpp"
#include "families/pairs.hpp"
#include "model/problem_data.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// A certificate's flow may leave more at an element than it can take. This takes such surpluses
/// back to where they came from, which leaves the flow across the cut as it is.
class SurplusReturner {
 public:
  SurplusReturner(std::span<Edge> flows, std::size_t elements)
      : incoming_(Rows<Edge*>::grouped(elements,
                                       [&](const auto& emit) {
                                         for (Edge& flow : flows) emit(flow.to, &flow);
                                       })),
        kept_(elements, 0.0),
        tried_(elements, 0),
        places_(elements, off_path) {
    for (const Edge& flow : flows) {
      kept_[flow.to] += flow.weight;
      kept_[flow.from] -= flow.weight;
    }
  }

  /// `intake` is the most that each element may keep.
  void run(std::span<const double> intake) {
    for (Element v = 0; v < std::ssize(intake); ++v) {
      while (kept_[v] > intake[v] && return_some(v, intake[v])) {
      }
    }
  }

 private:
  static constexpr int off_path = -1;

  /// Null if nothing flows in.
  Edge* next_into(Element v) {
    const auto flows = incoming_[v];
    while (tried_[v] < flows.size() && flows[tried_[v]]->weight == 0) ++tried_[v];
    return tried_[v] < flows.size() ? flows[tried_[v]] : nullptr;
  }

  static double lessen(std::span<Edge* const> path, double most) {
    for (const Edge* const flow : path) most = std::min(most, flow->weight);
    for (Edge* const flow : path) flow->weight -= most;
    return most;
  }

  /// Follows the flow backwards, to an element that sends more than it gets or round a cycle, and
  /// lessens it there. Returns false if nothing flows in, so that the surplus is only rounding.
  bool return_some(Element start, double intake) {
    path_.clear();
    Element at = start;
    while (places_[at] == off_path && (at == start || kept_[at] >= 0) && next_into(at) != nullptr) {
      places_[at] = static_cast<int>(path_.size());
      at = path_.emplace_back(next_into(at))->from;
    }
    if (places_[at] != off_path) {
      lessen(std::span(path_).subspan(places_[at]), infinity);
    } else if (!path_.empty()) {
      const double surplus = kept_[start] - intake;
      const double amount = lessen(path_, kept_[at] < 0 ? std::min(surplus, -kept_[at]) : surplus);
      kept_[at] += amount;
      kept_[start] = amount == surplus ? intake : kept_[start] - amount;
    }
    for (const Edge* const flow : path_) places_[flow->to] = off_path;
    return !path_.empty();
  }

  Rows<Edge*> incoming_;
  std::vector<double> kept_;
  std::vector<std::size_t> tried_;
  /// Where each element stands on the path.
  std::vector<int> places_;
  std::vector<Edge*> path_;
};

}  // namespace

TermId add_two_way_cut(Problem& problem, List<TwoWayEdge> edges) {
  ProblemData& data = ProblemData::of(problem);
  for (const auto& [from, to, forward, backward] : edges) {
    data.checks.element(from);
    data.checks.element(to);
    data.checks.weight("an edge's forward weight", forward);
    data.checks.weight("an edge's backward weight", backward);
  }
  auto& equal = data.model.family<Edges>();
  auto& arcs = data.model.family<Arcs>();
  for (const auto& [from, to, forward, backward] : edges) {
    if (from == to) continue;
    if (forward == backward) {
      equal.add(from, to, forward);
    } else {
      arcs.add(from, to, forward);
      arcs.add(to, from, backward);
    }
  }
  return data.checks.accept();
}

std::vector<Edge> flows_of(const Problem& problem, const Certificate& certificate) {
  const Statement statement(problem);
  if (!statement.terms.empty())
    throw std::invalid_argument("only a problem of cuts, weights and hard constraints has a flow");
  if (const Verdict verdict = verify(problem, certificate); !verdict.accepted)
    throw std::invalid_argument("the certificate is rejected: " + verdict.fault);

  std::vector<Edge> flows;
  for (std::size_t link = 0; link < statement.links.size(); ++link) {
    const List<Element> ends = statement.links[link].ends;
    const double amount = certificate.entries[certificate.starts[link]];
    if (amount != 0)
      flows.push_back(amount > 0 ? Edge{ends[0], ends[1], amount}
                                 : Edge{ends[1], ends[0], -amount});
  }
  // A shortage is a surplus of the reversed flow.
  for (const double sign : {1.0, -1.0}) {
    std::vector<double> intake(problem.elements());
    for (Element v = 0; v < problem.elements(); ++v) {
      const Statement::Side side = statement.sides[v];
      const double weight = side == Statement::Side::free ? statement.weights[v].value()
                            : side == Statement::Side::in ? -infinity
                                                          : infinity;
      intake[v] = std::max(0.0, sign * weight);
    }
    SurplusReturner(flows, intake.size()).run(intake);
    for (Edge& flow : flows) std::swap(flow.from, flow.to);
  }
  std::erase_if(flows, [](const Edge& flow) { return flow.weight == 0; });
  return flows;
}

}  // namespace dsfm
