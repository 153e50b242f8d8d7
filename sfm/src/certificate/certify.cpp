#include "certificate/certify.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "certificate/formulas.hpp"
#include "certificate/statement.hpp"
#include "families/pairs.hpp"
#include "flow/flow_engine.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;
using Side = Statement::Side;

bool is_by_orderings(const TermView& term) {
  return term.kind == Kind::logdet || term.kind == Kind::black_box;
}

/// A term that flow certifies gets a copy of each of its elements.
int copies_of(const TermView& term) {
  if (term.kind == Kind::table && term.elements.size() > Exchanges::largest_arity) {
    throw TermError(term.id.value(),
                    "there is no certificate for a table on more than 16 elements");
  }
  return is_by_orderings(term) ? 0 : static_cast<int>(term.elements.size());
}

/// More than any entry of any of the term's base vectors, if it forbids no set.
double reach_of(const TermView& term) {
  if (is_by_orderings(term)) return 0;
  const double largest = largest_magnitude(
      term.kind == Kind::table ? std::span<const double>(term.numbers)
                               : prefix_values(term, all_positions(term.elements.size())));
  if (term.kind == Kind::concave)
    return 4 * std::max(largest,
                        term.concave.scale * std::reduce(term.numbers.begin(), term.numbers.end()));
  return 4 * std::max(largest, term.kind == Kind::directed_hyperedge ? term.weight : 0);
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
    for (std::size_t t = 0; t < statement_.terms.size(); ++t) {
      if (is_by_orderings(statement_.terms[t])) combine_orderings(t);
    }
    read_flows(flows_of(on_copies()));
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

  /// Those fixed in come first, earliest first; those fixed out come last, earliest last. `partial`
  /// orders the rest.
  [[nodiscard]] std::vector<int> completed(const TermView& term,
                                           std::span<const int> partial) const {
    std::vector<int> places(term.elements.size(), 0);
    for (int place = 0; place < std::ssize(partial); ++place) places[partial[place]] = place;
    std::vector<int> order = all_positions(places.size());
    std::ranges::stable_sort(order, {}, [&](int j) {
      const int stage = run_.trail->stages[term.elements[j]];
      return std::pair(stage > 0 ? 0 : stage == 0 ? 1 : 2, stage == 0 ? places[j] : stage);
    });
    return order;
  }

  void combine_orderings(std::size_t t) {
    const TermView& term = statement_.terms[t];
    const auto found = run_.trail->combinations.find(term.id.value());
    const auto vector = vector_of(t);
    std::vector<double> values(vector.size() + 1);
    for (Certificate::Ordering ordering : found != run_.trail->combinations.end()
                                              ? found->second
                                              : std::vector<Certificate::Ordering>{{0, 1, {}}}) {
      ordering.vector = statement_.links.size() + t;
      ordering.positions = completed(term, ordering.positions);
      instance_.values_along(term.id.value(), ordering.positions, values);
      for (std::size_t j = 0; j < vector.size(); ++j)
        vector[ordering.positions[j]] += ordering.weight * (values[j + 1] - values[j]);
      certificate_.orderings.push_back(std::move(ordering));
    }
    bound_ += values[0];
    for (std::size_t j = 0; j < vector.size(); ++j) weights_[term.elements[j]] += vector[j];
  }

  /// The links come first in their families, and the ties right after the edges.
  [[nodiscard]] Problem on_copies() const {
    std::vector<double> reaches;
    int elements = n_;
    for (const TermView& term : statement_.terms) {
      reaches.push_back(reach_of(term));
      elements += copies_of(term);
    }
    const double total = largest_magnitude(weights_) * n_ +
                         std::abs(certificate_.value - statement_.whole.constant) +
                         std::reduce(reaches.begin(), reaches.end());
    // No flow exceeds this. Lowering a weight to it keeps the vectors valid, and the scale fine.
    const double most_flow = total > 0 ? std::ldexp(4.0, std::ilogb(total)) : 1;

    Problem problem(elements);
    std::vector<double> loads(elements, 0.0);
    const auto join = [&](Element u, Element v, double weight, Direction direction) {
      problem.add_cut({{u, v, weight}}, direction);
      loads[u] += weight;
      loads[v] += weight;
    };
    for (const auto& [ends, weight, kind] : statement_.links) {
      join(ends[0], ends[1], std::min(weight, most_flow),
           kind == Kind::edge ? Direction::undirected : Direction::directed);
    }
    const auto for_copies = [&](const auto& visit) {
      std::vector<Element> copies;
      for (std::size_t t = 0, next = n_; t < reaches.size(); ++t, next += copies.size()) {
        copies.resize(copies_of(statement_.terms[t]));
        std::iota(copies.begin(), copies.end(), next);
        if (!copies.empty()) visit(statement_.terms[t], copies, reaches[t]);
      }
    };
    for_copies([&](const TermView& term, std::span<const Element> copies, double reach) {
      const bool forbids = term.kind == Kind::table && forbids_some(term.numbers);
      const double weight = forbids || reach == 0 ? most_flow : std::ldexp(2.0, std::ilogb(reach));
      for (std::size_t j = 0; j < copies.size(); ++j)
        join(term.elements[j], copies[j], weight, Direction::undirected);
    });
    for_copies([&](const TermView& term, std::span<const Element> copies, double) {
      add_on_copies(term, copies, problem);
    });

    std::vector<double> weights(elements, 0.0);
    for (Element v = 0; v < n_; ++v) {
      const Side side = statement_.sides[v];
      weights[v] = side == Side::free ? weights_[v] : (side == Side::in ? -2 : 2) * loads[v];
    }
    problem.add_modular(weights);
    return problem;
  }

  [[nodiscard]] PairFlows flows_of(const Problem& problem) const {
    Options options;
    options.threads = run_.options.threads;
    Run run(options);
    const Instance instance(ProblemData::of(problem), run);
    Part part = contract(instance.model(), instance.states());
    run.judge_sums(part.model, instance.states());
    FlowSettings settings = FlowSettings::of(run);
    settings.biased = false;
    FlowEngine engine(part.model, settings);
    // An optimum is proved whatever the limits. Otherwise the search heeds them, but not the
    // building: without a network there would be no vectors.
    engine.build(run);
    static_cast<void>(engine.solve(stopped_early_ ? run_ : run));
    return engine.settled_flows(n_);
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
      for (std::size_t j = 0; j < vector.size(); ++j) {
        vector[j] = *next_edge++;
        weights_[term.elements[j]] += vector[j];
      }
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
