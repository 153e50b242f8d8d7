#include "certificate/statement.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "model/problem_data.hpp"
#include "support/fingerprint.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;
using Side = Statement::Side;

std::uint64_t mixed(std::uint64_t hash, double number) {
  convex::Fingerprint print{hash};
  print.add(number);
  return print.value;
}

template <class Numbers>
std::uint64_t mixed_all(std::uint64_t hash, const Numbers& numbers) {
  for (const auto number : numbers) hash = mixed(hash, number);
  return hash;
}

/// A term's kind, and the settings that this kind reads. Stored certificates depend on them, and so
/// on the numbers of the enumerators: a new one must come last.
std::array<double, 4> settings_of(const TermView& term) {
  const auto code = [](auto kind) { return static_cast<double>(static_cast<int>(kind)); };
  switch (term.kind) {
    case Kind::hyperedge:
      return {code(term.kind), term.weight, code(term.penalty.kind),
              term.penalty.kind == Penalty::Kind::delta_linear ? term.penalty.delta : 0};
    case Kind::directed_hyperedge:
      return {code(term.kind), term.weight, code(term.tails), code(term.heads)};
    case Kind::concave:
      return {code(term.kind), term.concave.scale, code(term.concave.kind),
              term.concave.kind == Concave::Kind::min ? term.concave.cap : 0};
    case Kind::cardinality:
    case Kind::table:
    case Kind::black_box:
      return {code(term.kind)};
    default:
      return {code(term.kind), term.weight};
  }
}

/// Hashes a table that many terms share only once.
class TermHasher {
 public:
  std::uint64_t operator()(const TermView& term) {
    if (term.numbers.data() != last_) numbers_ = mixed_all(0, term.numbers);
    last_ = term.numbers.data();
    return mixed_all(mixed_all(numbers_, term.elements), settings_of(term));
  }

 private:
  const double* last_ = nullptr;
  std::uint64_t numbers_ = 0;
};

bool precedes(const TermView& a, const TermView& b) {
  using std::ranges::equal;
  using std::ranges::lexicographical_compare;
  if (!equal(a.elements, b.elements)) return lexicographical_compare(a.elements, b.elements);
  if (settings_of(a) != settings_of(b)) return settings_of(a) < settings_of(b);
  if (!equal(a.numbers, b.numbers)) return lexicographical_compare(a.numbers, b.numbers);
  return a.id < b.id;
}

/// The table's index for a set of its free elements, whose bits follow `scope`.
unsigned index_in(const TermView& table, std::span<const Element> scope, unsigned set,
                  std::span<const Side> sides) {
  unsigned index = 0;
  for (std::size_t j = 0; j < table.elements.size(); ++j) {
    const Element v = table.elements[j];
    const bool in = sides[v] == Side::free
                        ? (set >> (std::ranges::find(scope, v) - scope.begin()) & 1U) != 0
                        : sides[v] == Side::in;
    index |= (in ? 1U : 0U) << j;
  }
  return index;
}

}  // namespace

void Statement::force(Element element, Side side) {
  feasible = feasible && (sides[element] == Side::free || sides[element] == side);
  sides[element] = side;
}

bool Statement::propagate(const TermView& table) {
  unsigned always = ~0U;
  unsigned ever = 0;
  for (unsigned set = 0; set < table.numbers.size(); ++set) {
    bool allowed = std::isfinite(table.numbers[set]);
    for (std::size_t j = 0; j < table.elements.size() && allowed; ++j) {
      allowed = sides[table.elements[j]] != ((set >> j & 1U) != 0 ? Side::out : Side::in);
    }
    always &= allowed ? set : ~0U;
    ever |= allowed ? set : 0;
  }
  feasible = feasible && always != ~0U;
  bool forced = false;
  for (std::size_t j = 0; j < table.elements.size() && feasible; ++j) {
    if (sides[table.elements[j]] != Side::free || ((always | ~ever) >> j & 1U) == 0) continue;
    force(table.elements[j], (always >> j & 1U) != 0 ? Side::in : Side::out);
    forced = true;
  }
  return forced;
}

std::vector<TermView> Statement::summed(const std::vector<TermView>& tables) {
  std::vector<std::pair<std::vector<Element>, const TermView*>> by_scope;
  for (const TermView& table : tables) {
    std::vector<Element>& scope = by_scope.emplace_back(std::vector<Element>(), &table).first;
    std::ranges::copy_if(table.elements, std::back_inserter(scope),
                         [&](Element v) { return sides[v] == Side::free; });
    std::ranges::sort(scope);
  }
  std::ranges::sort(by_scope);

  std::vector<TermView> sums;
  for (std::size_t first = 0, end = 0; first < by_scope.size(); first = end) {
    const std::vector<Element>& scope = by_scope[first].first;
    while (end < by_scope.size() && by_scope[end].first == scope) ++end;
    TermView& sum = sums.emplace_back(*by_scope[first].second);
    if (end == first + 1 && scope.size() == sum.elements.size()) continue;
    std::vector<double>& values = own_numbers_.emplace_back(std::size_t{1} << scope.size(), 0.0);
    std::vector<double>& residues = residues_[values.data()] = values;
    for (std::size_t member = first; member < end; ++member) {
      const TermView& table = *by_scope[member].second;
      const auto own_residues = residues_of(table);
      for (unsigned set = 0; set < values.size(); ++set) {
        const unsigned index = index_in(table, scope, set, sides);
        convex::Sum entry(values[set], residues[set]);
        entry += convex::Sum(table.numbers[index], own_residues.empty() ? 0 : own_residues[index]);
        values[set] = entry.high();
        residues[set] = entry.low();
      }
    }
    sum.elements = own_elements_.emplace_back(scope);
    sum.numbers = values;
  }
  return sums;
}

std::span<const double> Statement::residues_of(const TermView& term) const {
  const auto found = residues_.find(term.numbers.data());
  return found != residues_.end() ? found->second : std::span<const double>();
}

convex::Sum Statement::least_sum(std::span<const convex::Sum> by_element) const {
  convex::Sum sum;
  for (std::size_t v = 0; v < sides.size(); ++v) {
    if (sides[v] == Side::free ? by_element[v].value() < 0 : sides[v] == Side::in)
      sum += by_element[v];
  }
  return sum;
}

Statement::Statement(const Problem& problem)
    : constant(ProblemData::of(problem).constant), sides(problem.elements(), Side::free) {
  const ProblemView whole = view_of(problem);
  weights.reserve(sides.size());
  for (Element v = 0; v < problem.elements(); ++v)
    weights.push_back(ProblemData::of(problem).model.weight(v));
  static constexpr std::array<double, 4> requirement = {0, infinity, 0, 0};
  for (const Element v : whole.included) force(v, Side::in);
  for (const Element v : whole.excluded) force(v, Side::out);
  fingerprint = mixed_all(mixed(0, whole.constant), whole.modular);
  for (const Side side : sides) fingerprint = mixed(fingerprint, static_cast<int>(side));

  std::vector<TermView> requirements;
  // Both lists reserve room for every term. Memory that is never written costs nothing, whereas
  // growing a list would copy it.
  terms.reserve(problem.terms());
  links.reserve(problem.terms());
  TermHasher hash_of;
  for_each_term(problem, [&](const TermView& term) {
    fingerprint += hash_of(term);
    if (term.kind == Kind::requirement)
      requirements.push_back({.elements = term.elements, .numbers = requirement});
    if (term.kind <= Kind::requirement) {
      links.push_back({term.elements, term.weight, term.kind});
    } else {
      (term.kind == Kind::table ? given_tables : terms).push_back(term);
    }
  });
  if (!std::ranges::is_sorted(links, {}, &Link::kind))
    std::ranges::stable_sort(links, {}, &Link::kind);

  const std::vector<TermView> tables = settled(requirements);
  terms.insert(terms.end(), tables.begin(), tables.end());
  sort_terms();
}

std::vector<TermView> Statement::settled(const std::vector<TermView>& requirements) {
  // A sum of tables can force an element that none of them forces alone. So summing and propagating
  // alternate until nothing more is forced.
  std::vector<TermView> tables = summed(given_tables);
  for (bool forced = true; forced && feasible;) {
    std::vector<TermView> constraints = requirements;
    std::map<const double*, bool> forbids;
    std::ranges::copy_if(tables, std::back_inserter(constraints), [&](const TermView& table) {
      const auto [known, is_new] = forbids.try_emplace(table.numbers.data());
      if (is_new) known->second = std::isinf(std::ranges::max(table.numbers));
      return known->second;
    });
    forced = false;
    for (bool again = true; again; std::ranges::reverse(constraints)) {
      again = false;
      for (const TermView& constraint : constraints) again = propagate(constraint) || again;
      forced = forced || again;
    }
    if (forced) tables = summed(tables);
  }
  return tables;
}

void Statement::sort_terms() {
  // Terms are large, so small keys are sorted, and then each term moves once.
  std::vector<std::pair<Element, std::size_t>> order(terms.size());
  for (std::size_t i = 0; i < terms.size(); ++i)
    order[i] = {terms[i].elements.empty() ? -1 : terms[i].elements[0], i};
  std::ranges::sort(order, [&](const auto& left, const auto& right) {
    if (left.first != right.first) return left.first < right.first;
    return precedes(terms[left.second], terms[right.second]);
  });
  // The terms are moved into place along each cycle of the permutation. A place that is done is
  // marked as its own source.
  for (std::size_t start = 0; start < terms.size(); ++start) {
    std::size_t at = start;
    while (order[at].second != start && order[at].second != at) {
      std::swap(terms[at], terms[order[at].second]);
      at = std::exchange(order[at].second, at);
    }
    order[at].second = at;
  }
}

}  // namespace dsfm
