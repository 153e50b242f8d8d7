#include "certificate/certify.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "certificate/base_vectors.hpp"
#include "certificate/formulas.hpp"
#include "certificate/statement.hpp"
#include "families/pairs.hpp"
#include "flow/cut_solver.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;
using Side = Statement::Side;

bool is_by_orderings(const TermView& term) {
  return term.kind == Kind::logdet || term.kind == Kind::black_box;
}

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

void add_on_copies(const TermView& term, std::span<const Element> copies, Problem& problem) {
  switch (term.kind) {
    case Kind::hyperedge:
      problem.add_hyperedge(copies, term.weight, term.penalty);
      break;
    case Kind::directed_hyperedge:
      problem.add_directed_hyperedge(copies.first(term.tails), copies.last(term.heads),
                                     term.weight);
      break;
    case Kind::item:
      problem.add_coverage(copies, std::vector(copies.size(), std::vector{0}), {term.weight});
      break;
    case Kind::cardinality:
      problem.add_cardinality(copies, term.numbers);
      break;
    case Kind::concave:
      problem.add_concave(copies, term.numbers, term.concave);
      break;
    default:
      problem.add_table(copies, term.numbers);
  }
}

class Certifier {
 public:
  Certifier(const Problem& problem, const Instance& instance, const Result& result, const Run& run)
      : statement_(problem),
        instance_(instance),
        run_(run),
        stopped_early_(result.status != Status::optimal),
        n_(problem.elements()),
        weights_(statement_.whole.modular.begin(), statement_.whole.modular.end()) {
    certificate_.set = result.set;
    certificate_.value = result.value;
    certificate_.fingerprint = statement_.fingerprint;
    for (std::size_t link = 1; link <= statement_.links.size(); ++link)
      certificate_.starts.push_back(2 * link);
    for (const TermView& term : statement_.terms)
      certificate_.starts.push_back(certificate_.starts.back() + term.elements.size());
    certificate_.entries.assign(certificate_.starts.back(), 0.0);
    bound_ += statement_.whole.constant;
  }

  Certificate run() && {
    list_orderings();
    combine_orderings();
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) add_to_weights(t);
    Model model = on_its_own_scale(on_copies());
    read_flows(flows_of(std::move(model)));
    for (Element v = 0; v < n_; ++v) {
      const Side side = statement_.sides[v];
      bound_ += side == Side::in     ? weights_[v]
                : side == Side::free ? std::min(weights_[v], 0.0)
                                     : 0;
    }
    certificate_.lower_bound = std::min(bound_.value(), certificate_.value);
    return std::move(certificate_);
  }

 private:
  [[nodiscard]] std::span<double> vector_of(std::size_t t) {
    return std::span(certificate_.entries)
        .subspan(certificate_.starts[statement_.links.size() + t],
                 statement_.terms[t].elements.size());
  }

  /// Extends an ordering of the undecided positions, `partial`, to the whole support. The elements
  /// that presolve fixed in go before it, in the order in which they were fixed. Those that it
  /// fixed out go after it, in the reverse of that order.
  [[nodiscard]] std::vector<int> completed(const TermView& term,
                                           std::span<const int> partial) const {
    std::vector<int> places(term.elements.size(), 0);
    for (int place = 0; place < std::ssize(partial); ++place) places[partial[place]] = place;
    std::vector<int> order = all_positions(places.size());
    std::ranges::stable_sort(order, {}, [&](int j) {
      const int stage = run_.notes->stages[term.elements[j]];
      return std::pair(stage > 0 ? 0 : stage == 0 ? 1 : 2, stage == 0 ? places[j] : stage);
    });
    return order;
  }

  void add_to_weights(std::size_t t) {
    const auto vector = vector_of(t);
    for (std::size_t j = 0; j < vector.size(); ++j)
      weights_[statement_.terms[t].elements[j]] += vector[j];
  }

  void list_orderings() {
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) {
      const TermView& term = statement_.terms[t];
      if (!is_by_orderings(term)) continue;
      const auto found = run_.notes->combinations.find(term.id.value());
      for (Certificate::Ordering ordering : found != run_.notes->combinations.end()
                                                ? found->second
                                                : std::vector<Certificate::Ordering>{{0, 1, {}}}) {
        ordering.vector = statement_.links.size() + t;
        ordering.positions = completed(term, ordering.positions);
        certificate_.orderings.push_back(std::move(ordering));
      }
    }
  }

  /// Each batch has one ordering of every term that has any left.
  void combine_orderings() {
    std::vector<std::vector<const Certificate::Ordering*>> batches;
    for (std::size_t i = 0, rank = 0; i < certificate_.orderings.size(); ++i, ++rank) {
      if (i > 0 && certificate_.orderings[i].vector != certificate_.orderings[i - 1].vector)
        rank = 0;
      batches.resize(std::max(batches.size(), rank + 1));
      batches[rank].push_back(&certificate_.orderings[i]);
    }
    for (const auto& orderings : batches) {
      std::vector<std::vector<double>> values;
      std::vector<ChainRequest> batch;
      for (const Certificate::Ordering* const ordering : orderings) {
        const TermView& term = statement_.terms[ordering->vector - statement_.links.size()];
        batch.push_back({term.id.value(),
                         {ordering->positions},
                         values.emplace_back(term.elements.size() + 1, unknown_value)});
      }
      instance_.values_along(batch);
      for (std::size_t i = 0; i < batch.size(); ++i)
        add_ordering(*orderings[i], values[i], &orderings == batches.data());
    }
  }

  void add_ordering(const Certificate::Ordering& ordering, std::span<const double> values,
                    bool is_first) {
    const std::size_t t = ordering.vector - statement_.links.size();
    const TermView& term = statement_.terms[t];
    if (is_first) bound_ += values[0] - error_charge(term);
    for (std::size_t j = 0; j < ordering.positions.size(); ++j) {
      vector_of(t)[ordering.positions[j]] += ordering.weight * (values[j + 1] - values[j]);
    }
  }

  struct Copies {
    Problem problem;
    /// The certificate's set, with each copy on its element's side.
    Membership set;
  };

  /// The problem in which each term acts on its own copies of its elements, and a heavy edge ties
  /// each copy to its element. `read_flows` relies on the order in which edges are added: first the
  /// statement's links, and then those ties. A hard constraint becomes the largest weight allowed.
  [[nodiscard]] Copies on_copies() const {
    Membership set(n_, 0);
    for (const Element v : certificate_.set) set[v] = 1;
    for (const TermView& term : statement_.terms) {
      for (const Element v : term.elements.first(copies_of(term))) set.push_back(set[v]);
    }
    Problem problem(static_cast<int>(set.size()));
    for (const auto& [ends, weight, kind] : statement_.links) {
      problem.add_cut({{ends[0], ends[1], std::min(weight, largest_number)}},
                      kind == Kind::edge ? Direction::undirected : Direction::directed);
    }
    const auto for_copies = [&](const auto& visit) {
      std::vector<Element> copies;
      Element next = n_;
      for (const TermView& term : statement_.terms) {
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
      add_on_copies(term, copies, problem);
    });

    auto& modular = ProblemData::of(problem).model.modular;
    for (Element v = 0; v < n_; ++v) {
      const Side side = statement_.sides[v];
      modular[v] = side == Side::free ? weights_[v]
                   : side == Side::in ? -largest_number
                                      : largest_number;
    }
    return {std::move(problem), std::move(set)};
  }

  /// Every weight is capped at what a better set could pay, so that the flow's rounding is relative
  /// to that, and not to the heaviest term.
  [[nodiscard]] static Model on_its_own_scale(const Copies& copies) {
    const Model& whole = ProblemData::of(copies.problem).model;
    const double ceiling =
        power_of_two_above(std::max(2 * whole.surplus(copies.set), 1 / largest_number));
    Model model = whole.capped(ceiling);
    for (double& weight : model.modular) weight = std::clamp(weight, -ceiling, ceiling);
    model.measure_magnitudes();
    return contract(model, std::vector(model.elements(), State::free)).model;
  }

  [[nodiscard]] PairFlows flows_of(Model model) const {
    CutSolver cuts(std::move(model), {}, {.use = CutSettings::Use::flows});
    // If the run reached the optimum, this flow ignores the run's limits, so that the proof is
    // complete.
    static_cast<void>(stopped_early_ ? cuts.solve(run_.limits)
                                     : cuts.solve(Limits({.threads = run_.options.threads})));
    return cuts.pair_flows();
  }

  void read_flows(const PairFlows& flows) {
    auto next_edge = flows.edges.begin();
    auto next_arc = flows.arcs.begin();
    double* entry = certificate_.entries.data();
    for (const auto& [ends, weight, kind] : statement_.links) {
      const double flow =
          std::clamp(kind == Kind::edge ? *next_edge++ : *next_arc++, -weight, weight);
      *entry++ = flow;
      *entry++ = -flow;
      weights_[ends[0]] += flow;
      weights_[ends[1]] -= flow;
    }
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) {
      const TermView& term = statement_.terms[t];
      if (is_by_orderings(term)) continue;
      const auto vector = vector_of(t);
      for (double& flow : vector) flow = *next_edge++;
      move_into_base_polytope(term, vector);
      add_to_weights(t);
      bound_ += least_slack(term, vector);
    }
  }

  Statement statement_;
  const Instance& instance_;
  const Run& run_;
  bool stopped_early_;
  int n_;
  /// The modular weights, plus the vectors found so far.
  std::vector<double> weights_;
  convex::Sum bound_;
  Certificate certificate_;
};

}  // namespace

Certificate certify(const Problem& problem, const Instance& instance, const Result& result,
                    const Run& run) {
  return Certifier(problem, instance, result, run).run();
}

}  // namespace dsfm
