#include "certificate/flow_vectors.hpp"

#include <algorithm>

#include "certificate/base_vectors.hpp"
#include "certificate/formulas.hpp"
#include "flow/cut_solver.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;
using Side = Statement::Side;

/// How many copies of elements the term needs: one for each of its elements if its vector comes
/// from the flow, and none if it comes from orderings.
int copies_of(const TermView& term) {
  if (term.kind == Kind::table && term.elements.size() > largest_flow_table) {
    throw TermError(term.id.value(),
                    "there is no certificate for a table on more than 16 elements");
  }
  return is_by_orderings(term) ? 0 : static_cast<int>(term.elements.size());
}

/// More than any entry of any of the term's base vectors.
double reach_of(const TermView& term) {
  if (term.kind == Kind::table && forbids_some(term.numbers)) return largest_number;
  const double largest =
      term.kind == Kind::table ? largest_magnitude(term.numbers)
      : term.kind == Kind::directed_hyperedge
          ? term.weight
          : largest_magnitude(prefix_values(term, all_positions(term.elements.size())));
  return largest > 0 ? std::min(power_of_two_above(4 * largest), largest_number) : largest_number;
}

struct Copies {
  Problem problem;
  /// The certificate's set, with each copy on its element's side.
  Membership set;
};

/// The problem in which each term acts on its own copies of its elements, and a heavy edge ties
/// each copy to its element. The flows are read in the order in which edges are added: first the
/// statement's links, and then those ties. A hard constraint becomes the largest weight allowed.
Copies on_copies(const Statement& statement, std::span<const convex::Sum> weights,
                 std::span<const Element> members) {
  const auto n = static_cast<Element>(weights.size());
  Membership set(n, 0);
  for (const Element v : members) set[v] = 1;
  for (const TermView& term : statement.terms) {
    for (const Element v : term.elements.first(copies_of(term))) set.push_back(set[v]);
  }
  Problem problem(static_cast<int>(set.size()));
  for (const auto& [ends, weight, kind] : statement.links) {
    problem.add_cut({{ends[0], ends[1], std::min(weight, largest_number)}},
                    kind == Kind::edge ? Direction::undirected : Direction::directed);
  }
  const auto for_copies = [&](const auto& visit) {
    std::vector<Element> copies;
    Element next = n;
    for (const TermView& term : statement.terms) {
      copies.resize(copies_of(term));
      for (Element& copy : copies) copy = next++;
      if (!copies.empty()) visit(term, copies);
    }
  };
  for_copies([&](const TermView& term, std::span<const Element> copies) {
    const double reach = reach_of(term);
    for (std::size_t j = 0; j < copies.size(); ++j)
      problem.add_cut({{term.elements[j], copies[j], reach}});
  });
  for_copies([&](const TermView& term, std::span<const Element> copies) {
    add_term_on(term, copies, problem);
  });

  auto& modular = ProblemData::of(problem).model.modular;
  for (Element v = 0; v < n; ++v) {
    const Side side = statement.sides[v];
    modular[v] = side == Side::free ? weights[v].value()
                 : side == Side::in ? -largest_number
                                    : largest_number;
  }
  return {std::move(problem), std::move(set)};
}

}  // namespace

void add_term_on(const TermView& term, std::span<const Element> elements, Problem& problem) {
  switch (term.kind) {
    case Kind::hyperedge:
      problem.add_hyperedge(elements, term.weight, term.penalty);
      break;
    case Kind::directed_hyperedge:
      problem.add_directed_hyperedge(elements.first(term.tails), elements.last(term.heads),
                                     term.weight);
      break;
    case Kind::item:
      problem.add_coverage(elements, std::vector(elements.size(), std::vector{0}), {term.weight});
      break;
    case Kind::cardinality:
      problem.add_cardinality(elements, term.numbers);
      break;
    case Kind::concave:
      problem.add_concave(elements, term.numbers, term.concave);
      break;
    default:
      problem.add_table(elements, term.numbers);
  }
}

double cap_at(const Membership& set, Model& model) {
  const double surplus = model.surplus(set);
  const double ceiling = power_of_two_above(std::max(2 * surplus, 1 / largest_number));
  model = model.capped(ceiling);
  for (double& weight : model.modular) weight = std::clamp(weight, -ceiling, ceiling);
  return surplus;
}

Certificate blank_certificate(const Statement& statement, std::vector<Element> set) {
  Certificate certificate;
  certificate.set = std::move(set);
  certificate.fingerprint = statement.fingerprint;
  for (std::size_t link = 1; link <= statement.links.size(); ++link)
    certificate.starts.push_back(2 * link);
  for (const TermView& term : statement.terms)
    certificate.starts.push_back(certificate.starts.back() + term.elements.size());
  certificate.entries.assign(certificate.starts.back(), 0.0);
  return certificate;
}

std::span<double> vector_of(const Statement& statement, std::size_t term,
                            Certificate& certificate) {
  return std::span(certificate.entries)
      .subspan(certificate.starts[statement.links.size() + term],
               statement.terms[term].elements.size());
}

void find_flow_vectors(const Statement& statement, std::span<const convex::Sum> weights,
                       const Limits& limits, Certificate& certificate) {
  Model model;
  {
    Copies copies = on_copies(statement, weights, certificate.set);
    Model& whole = ProblemData::of(copies.problem).model;
    cap_at(copies.set, whole);
    whole.measure_magnitudes();
    model = contract(whole, std::vector(whole.elements(), State::free)).model;
  }
  CutSolver cuts(std::move(model), {}, {.use = CutSettings::Use::flows});
  static_cast<void>(cuts.solve(limits));
  const PairFlows flows = cuts.pair_flows();

  auto next_edge = flows.edges.begin();
  auto next_arc = flows.arcs.begin();
  double* entry = certificate.entries.data();
  for (const auto& [ends, weight, kind] : statement.links) {
    const double flow =
        std::clamp(kind == Kind::edge ? *next_edge++ : *next_arc++, -weight, weight);
    *entry++ = flow;
    *entry++ = -flow;
  }
  for (std::size_t t = 0; t < statement.terms.size(); ++t) {
    if (is_by_orderings(statement.terms[t])) continue;
    const auto vector = vector_of(statement, t, certificate);
    for (double& flow : vector) flow = *next_edge++;
    move_into_base_polytope(statement.terms[t], vector);
  }
}

}  // namespace dsfm
