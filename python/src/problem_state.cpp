#include "problem_state.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "dsfm/inspect.hpp"

namespace dsfm::python {
namespace {

using TermKind = TermView::Kind;

constexpr int state_version = 1;

class StateWriter {
 public:
  void put(int integer) { state.integers.push_back(integer); }
  void put(double real) { state.reals.push_back(real); }
  template <class T>
  void put(List<T> list) {
    put(static_cast<int>(list.size()));
    for (const T item : list) put(item);
  }

  void put(const TermView& term) {
    if (term.kind == TermKind::black_box) throw std::invalid_argument("a black box has no state");
    put(static_cast<int>(term.kind));
    put(term.elements);
    put(term.weight);
    if (term.kind <= TermKind::requirement) return;
    put(term.numbers);
    for (const int integer : {static_cast<int>(term.penalty.kind),
                              static_cast<int>(term.concave.kind), term.tails, term.heads})
      put(integer);
    for (const double real : {term.penalty.delta, term.concave.scale, term.concave.cap}) put(real);
  }

  ProblemState state;
};

class StateReader {
 public:
  StateReader(List<int> integers, List<double> reals) : integers_(integers), reals_(reals) {}

  [[nodiscard]] bool is_at_end() const { return integers_.empty(); }
  int integer() { return take(integers_, 1)[0]; }
  double real() { return take(reals_, 1)[0]; }
  List<int> integers() { return take(integers_, integer()); }
  List<double> reals() { return take(reals_, integer()); }

  TermView term() {
    TermView term{.kind = choice(TermKind::logdet), .elements = integers(), .weight = real()};
    if (term.kind <= TermKind::requirement) {
      require(term.elements.size() == 2);
      return term;
    }
    term.numbers = reals();
    term.penalty = {choice(Penalty::Kind::pairs), real()};
    term.concave = {choice(Concave::Kind::split_sqrt), real(), real()};
    term.tails = choice(static_cast<int>(term.elements.size()));
    term.heads = choice(static_cast<int>(term.elements.size()));
    return term;
  }

  static void require(bool holds) {
    if (!holds)
      throw std::invalid_argument("the pickled problem is damaged, or of a later release");
  }

 private:
  template <class T>
  static List<T> take(List<T>& rest, std::size_t count) {
    require(count <= rest.size());
    return std::exchange(rest, rest.subspan(count)).first(count);
  }

  template <class Choice>
  Choice choice(Choice last) {
    const int number = integer();
    require(number >= 0 && number <= static_cast<int>(last));
    return static_cast<Choice>(number);
  }

  List<int> integers_;
  List<double> reals_;
};

/// Edges, arcs and items are gathered, so that each kind is one term again.
class Rebuilder {
 public:
  explicit Rebuilder(Problem& problem) : problem_(problem) {}

  void add(const TermView& term) {
    const List<Element> elements = term.elements;
    switch (term.kind) {
      case TermKind::edge:
      case TermKind::arc:
        (term.kind == TermKind::edge ? edges_ : arcs_)
            .push_back({elements[0], elements[1], term.weight});
        break;
      case TermKind::requirement:
        problem_.require(elements[0], elements[1]);
        break;
      case TermKind::hyperedge:
        problem_.add_hyperedge(elements, term.weight, term.penalty);
        break;
      case TermKind::directed_hyperedge:
        problem_.add_directed_hyperedge(elements.first(term.tails), elements.last(term.heads),
                                        term.weight);
        break;
      case TermKind::item:
        add_item(elements, term.weight);
        break;
      case TermKind::cardinality:
        problem_.add_cardinality(elements, term.numbers);
        break;
      case TermKind::concave:
        problem_.add_concave(elements, term.numbers, term.concave);
        break;
      case TermKind::table:
        problem_.add_table(elements, term.numbers);
        break;
      default:
        problem_.add_logdet(elements, term.numbers, term.weight);
    }
  }

  void finish() {
    if (!edges_.empty()) problem_.add_cut(edges_);
    if (!arcs_.empty()) problem_.add_cut(arcs_, Direction::directed);
    if (items_.empty()) return;
    std::vector<Element> all(covers_.size());
    std::iota(all.begin(), all.end(), 0);
    problem_.add_coverage(all, covers_, items_);
  }

 private:
  /// A certificate depends on the order of an item's elements, and those gathered will ascend.
  void add_item(List<Element> elements, double weight) {
    if (!std::ranges::is_sorted(elements)) {
      problem_.add_coverage(elements, std::vector(elements.size(), std::vector{0}), {weight});
      return;
    }
    covers_.resize(problem_.elements());
    for (const Element v : elements) covers_.at(v).push_back(static_cast<int>(items_.size()));
    items_.push_back(weight);
  }

  Problem& problem_;
  std::vector<Edge> edges_;
  std::vector<Edge> arcs_;
  std::vector<std::vector<int>> covers_;
  std::vector<double> items_;
};

}  // namespace

ProblemState state_of(const Problem& problem) {
  const ProblemView whole = view_of(problem);
  StateWriter writer;
  writer.put(state_version);
  writer.put(static_cast<int>(problem.terms()));
  writer.put(whole.modular);
  writer.put(whole.constant);
  writer.put(whole.included);
  writer.put(whole.excluded);
  for_each_term(problem, [&](const TermView& term) { writer.put(term); });
  return std::move(writer.state);
}

Problem problem_of(List<int> integers, List<double> reals) {
  StateReader reader(integers, reals);
  StateReader::require(reader.integer() == state_version);
  const int terms = reader.integer();
  const List<double> modular = reader.reals();
  Problem problem(static_cast<int>(modular.size()));
  if (std::ranges::any_of(modular, [](double weight) { return weight != 0; }))
    problem.add_modular(modular);
  problem.add_constant(reader.real());
  for (const Element v : reader.integers()) problem.include(v);
  for (const Element v : reader.integers()) problem.exclude(v);
  Rebuilder rebuilder(problem);
  while (!reader.is_at_end()) rebuilder.add(reader.term());
  rebuilder.finish();
  while (static_cast<int>(problem.terms()) < terms) problem.add_modular({}, {});
  return problem;
}

}  // namespace dsfm::python
