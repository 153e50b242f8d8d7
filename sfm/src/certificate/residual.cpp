#include "certificate/residual.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "certificate/flow_vectors.hpp"
#include "certificate/formulas.hpp"
#include "families/tables.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// A term on so few elements becomes a table of its slacks.
constexpr std::size_t most_elements_to_tabulate = 10;
/// Each brings the scale down some twelve orders of magnitude.
constexpr int most_residual_problems = 4;

std::vector<double> table_of(const TermView& term) {
  if (term.kind == TermView::Kind::table) return {term.numbers.begin(), term.numbers.end()};
  std::vector<double> table;
  std::vector<int> order = all_positions(term.elements.size());
  for (unsigned set = 0; set < 1U << order.size(); ++set) {
    std::ranges::sort(order, {}, [&](int j) { return std::pair((set >> j & 1U) == 0, j); });
    table.push_back(prefix_values(term, order)[std::popcount(set)]);
  }
  return table;
}

class ResidualBuilder {
 public:
  /// All the terms have flow forms. The set is a good one.
  ResidualBuilder(const Problem& problem, const Membership& set, double gap, const Limits& limits)
      : statement_(problem),
        weights_(std::move(statement_.weights)),
        set_(set),
        gap_(gap),
        residual_(problem.elements()) {
    std::vector<Element> members = all_positions(set.size());
    std::erase_if(members, [&](Element v) { return set[v] == 0; });
    vectors_ = blank_certificate(statement_, std::move(members));
    find_flow_vectors(statement_, weights_, limits, vectors_);
  }

  /// No set lies further above the given one in it than in the problem, and a better one just as
  /// far.
  Problem build() && {
    for (std::size_t i = 0; i < statement_.links.size(); ++i)
      add_link(statement_.links[i], vectors_.entries[2 * i]);
    for (std::size_t t = 0; t < statement_.terms.size(); ++t)
      add_term(statement_.terms[t], vector_of(statement_, t, vectors_));
    for (Element v = 0; v < residual_.elements(); ++v) {
      const Statement::Side side = statement_.sides[v];
      if (side == Statement::Side::in) residual_.include(v);
      if (side == Statement::Side::out) residual_.exclude(v);
      if (side == Statement::Side::free)
        ProblemData::of(residual_).model.modular[v] = weights_[v].value();
    }
    return std::move(residual_);
  }

 private:
  void add_link(const Statement::Link& link, double flow) {
    const Element u = link.ends[0];
    const Element v = link.ends[1];
    const double back = link.kind == TermView::Kind::edge ? link.weight : 0;
    if (std::isinf(link.weight)) residual_.require(u, v);
    residual_.add_cut(
        {{u, v, std::isinf(link.weight) ? 0 : std::min(link.weight - flow, largest_number)},
         {v, u, std::min(back + flow, largest_number)}},
        Direction::directed);
    weights_[u] += flow;
    weights_[v] += -flow;
  }

  void add_term(const TermView& term, std::span<const double> vector) {
    if (vector.empty()) return;
    if (term.kind == TermView::Kind::table || vector.size() <= most_elements_to_tabulate) {
      add_slacks(term, vector);
    } else if (!add_as_uncut(term, vector)) {
      return add_term_on(term, term.elements, residual_);
    }
    for (std::size_t j = 0; j < vector.size(); ++j) weights_[term.elements[j]] += vector[j];
  }

  void add_slacks(const TermView& term, std::span<const double> vector) {
    const std::span<const double> residues = statement_.residues_of(term);
    std::vector<double> table = table_of(term);
    const std::vector<convex::Sum> slacks = table_slacks(table, residues, vector);
    for (std::size_t set = 0; set < table.size(); ++set) table[set] = slacks[set].minus(slacks[0]);
    residual_.add_table(term.elements, table);
  }

  /// If no better set can cut a wide term, any other term that is as dear to cut will do.
  bool add_as_uncut(const TermView& term, std::span<const double> vector) {
    const auto is_like_first = [&](Element v) { return set_[v] == set_[term.elements[0]]; };
    // Only for a function of a count do the prefixes show the least slack of each size.
    if (term.kind == TermView::Kind::directed_hyperedge || term.kind == TermView::Kind::concave ||
        !std::ranges::all_of(term.elements, is_like_first))
      return false;
    const std::vector<convex::Sum> slacks = prefix_slacks(term, vector);
    const double whole = slacks.back().minus(slacks[0]);
    double least = largest_number;
    for (std::size_t j = 1; j < vector.size(); ++j)
      least = std::min(least, slacks[j].minus(slacks[0]) - std::abs(whole));
    if (least <= 4 * gap_) return false;
    residual_.add_hyperedge(term.elements, least / 2);
    weights_[term.elements[0]] += whole;
    return true;
  }

  Statement statement_;
  std::vector<convex::Sum> weights_;
  const Membership& set_;
  double gap_;
  Certificate vectors_;
  Problem residual_;
};

/// Solves a residual problem, to which the terms with no flow form are added as they were. Returns
/// the instance's answer that follows, or nothing if the residual problem is of no use.
std::optional<Answer> solve_residual(Problem residual, const Model& unstructured,
                                     const Instance& instance, const Answer& last, Run& run) {
  ProblemData& data = ProblemData::of(residual);
  std::ranges::copy(unstructured.families, std::back_inserter(data.model.families));
  const double surplus = cap_at(last.set, data.model);
  data.constant = instance.total(last.set);
  data.constant -= data.model.total(last.set);
  std::optional<Instance> capped;
  try {
    capped.emplace(residual, run);
  } catch (const NotSubmodular&) {
    return std::nullopt;  // A heavy table's rounding is all that is left of it.
  }
  Answer found = solve(*capped, run);
  const convex::Sum value = instance.total(found.set);
  found.gap = run.precision.rounded(found.gap) +
              std::max(0.0, value.minus(capped->total(found.set))) + tolerance::tie * surplus;
  found.value = value.value();
  return found;
}

}  // namespace

Answer solve_fully(const Instance& instance, Run& run) {
  Answer answer = solve(instance, run);
  const auto is_open = [&] {
    return !was_cut_short(answer) && !run.precision.is_closed(answer.gap, answer.value);
  };
  if (!is_open() || run.options.engine == Engine::reference) return answer;

  Problem structured = instance.as_problem();
  Model unstructured;
  std::erase_if(ProblemData::of(structured).model.families, [&](const auto& family) {
    if (flow_kind(*family) == FlowKind::none) unstructured.families.push_back(family);
    return flow_kind(*family) == FlowKind::none;
  });
  if (ProblemData::of(structured).model.terms() == 0 || unstructured.find<Tables>() != nullptr ||
      instance.has_declared_errors())
    return answer;

  for (int count = 0; count < most_residual_problems && is_open(); ++count) {
    if (!run.affords_marginals(unstructured)) {
      answer.stop = Status::evaluation_limit;
      break;
    }
    structured = ResidualBuilder(structured, answer.set, answer.gap, run.limits).build();
    std::optional<Answer> found;
    {
      const SideSolve aside(run);
      found = solve_residual(structured, unstructured, instance, answer, run);
    }
    if (found && was_cut_short(*found)) answer.stop = found->stop;
    if (!found || was_cut_short(answer) || !(found->gap < answer.gap)) break;
    answer = std::move(*found);
  }
  return answer;
}

}  // namespace dsfm
