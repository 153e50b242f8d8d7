#include "exact/set_problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace dsfm::test {
namespace {

enum FamilyNumber {
  edge,
  arc,
  hyperedge,
  directed,
  item,
  cardinality,
  concave,
  tabulated,
  callable
};

std::vector<Element> first_elements(std::size_t count) {
  std::vector<Element> elements(count);
  std::iota(elements.begin(), elements.end(), 0);
  return elements;
}

}  // namespace

ExactProblem::ExactProblem(Trial& trial, Shape shape) : trial_(trial), shape_(shape) {
  convex::Random& random = trial.random;
  const bool has_wide_atoms = trial.scale() == Scale::cancelling && random.below(3) == 0;
  atoms_.resize(1 + random.below(shape.most_atoms));
  Element elements = 0;
  for (std::vector<Element>& atom : atoms_) {
    atom.resize(has_wide_atoms && random.below(2) == 0 ? 2 + random.below(15) : 1);
    for (Element& v : atom) v = elements++;
  }
  problem = Problem(elements);
  modular_.resize(elements);
  for (const std::vector<Element>& atom : atoms_) {
    for (int count = random.below(4); count > 0; --count) add_weight(atom[0], trial.cost());
    if (atom.size() > 1) tie(atom);
  }
  for (int terms = random.below(atoms() + 3); terms > 0; --terms)
    add_term(random.below(shape.black_boxes ? callable + 1 : callable), some_elements(5));
  for (int count = random.below(6) - 3; count > 0; --count) {
    const double constant = trial.cost();
    problem.add_constant(constant);
    if (shape.host != nullptr) shape.host->add_constant(constant);
    constant_ += constant;
  }
  if (!shape.hard_constraints || random.below(3) > 0) return;
  const std::vector<Element> ends = some_elements(2);
  const bool is_in = random.below(2) == 0;
  add(ends, [&](Problem& to, List<Element> on) {
    on.size() == 2 ? to.require(on[0], on[1]) : is_in ? to.include(on[0]) : to.exclude(on[0]);
  });
}

template <class Add>
void ExactProblem::add(const std::vector<Element>& support, const Add& add_to) {
  add_to(problem, support);
  Term& term = terms_.emplace_back(Term{support, Problem(static_cast<int>(support.size()))});
  add_to(term.alone, first_elements(support.size()));
  std::vector<Element> shifted = support;
  for (Element& v : shifted) v += shape_.first;
  if (shape_.host != nullptr) add_to(*shape_.host, shifted);
}

void ExactProblem::add_weight(Element element, double weight) {
  problem.add_modular({element}, {weight});
  if (shape_.host != nullptr) shape_.host->add_modular({shape_.first + element}, {weight});
  note_weight(element, weight);
}

std::vector<Element> ExactProblem::some_elements(int most) {
  std::vector<Element> elements;
  for (const std::vector<Element>& atom : atoms_)
    elements.push_back(atom[trial_.random.below(static_cast<int>(atom.size()))]);
  trial_.random.shuffle(elements);
  elements.resize(std::min(atoms(), 1 + trial_.random.below(most)));
  return elements;
}

/// A truncated sum and a cut. Its light numbers are multiples of 2^-8, so that beside 1e12 no entry
/// is rounded. Beside heavier ones they are left out.
std::vector<double> ExactProblem::table(std::size_t size) {
  const double heavy = trial_.weight() >= 1e6 ? trial_.heavy() : 0;
  const auto light = [&] { return heavy > 1e12 ? 0 : std::round(256 * trial_.light()) / 256; };
  std::vector<double> weights(size);
  std::ranges::generate(weights, light);
  const double cap = 2 * light();
  const double tilt = light();
  std::vector<double> values;
  for (unsigned set = 0; set < 1U << size; ++set) {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) sum += (set >> j & 1U) * weights[j];
    values.push_back(std::min(sum, cap) - tilt * std::popcount(set) + (set % 4 == 1 ? heavy : 0));
  }
  return values;
}

void ExactProblem::add_term(int family, const std::vector<Element>& support) {
  convex::Random& random = trial_.random;
  const double weight = trial_.weight();
  const Penalty penalty{static_cast<Penalty::Kind>(random.below(6)), 1.5};
  const Concave function{static_cast<Concave::Kind>(random.below(4)), weight, 2.5};
  const std::vector<double> values = table(support.size());
  std::vector<double> amounts;
  std::vector<double> by_count{0};
  for (std::size_t j = 0; j < support.size(); ++j) {
    amounts.push_back(random.below(12) / 4.0);
    by_count.push_back(j + 1 == support.size() ? -weight : j == 0 ? weight : 0);
  }
  if (support.size() > 3) std::fill(by_count.begin() + 1, by_count.end() - 1, weight);
  add(support, [&](Problem& to, List<Element> on) {
    if (family <= arc)
      to.add_cut({{on.front(), on.back(), weight}}, static_cast<Direction>(family == arc));
    if (family == hyperedge) to.add_hyperedge(on, weight, penalty);
    if (family == directed)
      to.add_directed_hyperedge(on.first((on.size() + 1) / 2), on.last(on.size() / 2), weight);
    if (family == item) to.add_coverage(on, std::vector(on.size(), std::vector{0}), {weight});
    if (family == cardinality) to.add_cardinality(on, by_count);
    if (family == concave) to.add_concave(on, amounts, function);
    if (family == tabulated) to.add_table(on, values);
    if (family != callable) return;
    to.add_term(on, [values](const Subset& subset) {
      unsigned set = 0;
      for (const int j : subset) set |= 1U << j;
      return values[set];
    });
  });
}

void ExactProblem::tie(const std::vector<Element>& atom) {
  // More than all else in the problem could gain by a cut.
  const double weight = 4096 * trial_.heavy();
  const int kind = trial_.random.below(4);
  for (std::size_t j = 1; j < atom.size() && kind < 2; ++j) {
    add({atom[trial_.random.below(static_cast<int>(j))], atom[j]}, [&](Problem& to,
                                                                       List<Element> on) {
      kind == 0 ? to.add_cut({{on[0], on[1], weight}}) : to.add_table(on, {0, weight, weight, 0});
    });
  }
  const Penalty penalty{kind == 2 ? Penalty::Kind::all_or_nothing : Penalty::Kind::sqrt};
  if (kind >= 2)
    add(atom, [&](Problem& to, List<Element> on) { to.add_hyperedge(on, weight, penalty); });
  add_weight(atom.back(), trial_.heavy());
  add_weight(atom[atom.size() / 3], -trial_.heavy());
  for (const Element v : atom) add_weight(v, trial_.random.sign() * trial_.light() / 4);
}

std::vector<Element> ExactProblem::set_of(unsigned atoms) const {
  std::vector<Element> set;
  for (std::size_t j = 0; j < atoms_.size(); ++j) {
    if ((atoms >> j & 1U) != 0) set.insert(set.end(), atoms_[j].begin(), atoms_[j].end());
  }
  return set;
}

Exact ExactProblem::value(List<Element> set) const {
  Exact sum = constant_;
  std::vector<bool> is_in(modular_.size(), false);
  for (const Element v : set) {
    is_in[v] = true;
    sum += modular_[v];
  }
  std::vector<Element> own;
  for (const auto& [support, alone] : terms_) {
    own.clear();
    for (Element j = 0; j < std::ssize(support); ++j) {
      if (is_in[support[j]]) own.push_back(j);
    }
    if (const double value = alone.value(own); value != 0) sum += value;
  }
  return sum;
}

std::vector<Exact> ExactProblem::values() const {
  std::vector<Exact> all;
  for (unsigned set = 0; set < 1U << atoms_.size(); ++set) all.push_back(value(set_of(set)));
  return all;
}

Options random_options(Trial& trial) {
  convex::Random& random = trial.random;
  return {.engine = std::array{Engine::oracle, Engine::descent, Engine::automatic}.at(
              std::min(random.below(5), 2)),
          .minimizer = random.below(2) == 0 ? Minimizer::smallest : Minimizer::largest,
          .threads = 1,
          .presolve = random.below(2) == 0};
}

}  // namespace dsfm::test
