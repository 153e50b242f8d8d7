#include "sfm/random_problem.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "support/random.hpp"

namespace dsfm::test {
namespace {

bool has(Mask set, std::size_t bit) { return (set >> bit & 1U) != 0; }

long double weight_in(Mask set, const std::vector<double>& weights) {
  long double total = 0;
  for (std::size_t j = 0; j < weights.size(); ++j) total += has(set, j) ? weights[j] : 0;
  return total;
}

double log_determinant(std::vector<double> matrix, std::size_t size, Mask set) {
  double total = 0;
  for (std::size_t p = 0; p < size; ++p) {
    if (!has(set, p)) continue;
    total += std::log(matrix[p * size + p]);
    for (std::size_t i = p + 1; i < size; ++i) {
      for (std::size_t j = p + 1; j < size; ++j) {
        matrix[i * size + j] -= matrix[i * size + p] * matrix[p * size + j] / matrix[p * size + p];
      }
    }
  }
  return total;
}

class Builder {
 public:
  explicit Builder(const Recipe& recipe)
      : recipe_(recipe),
        random_(recipe.seed),
        n_(recipe.least_elements + random_.below(recipe.most_elements - recipe.least_elements + 1)),
        problem_(n_) {}

  RandomProblem build() && {
    constexpr std::array families = {&Builder::directed,    &Builder::cut,      &Builder::hyperedge,
                                     &Builder::cardinality, &Builder::coverage, &Builder::concave,
                                     &Builder::table,       &Builder::logdet,   &Builder::callable};
    const int kinds = static_cast<int>(families.size()) - (recipe_.flow_forms_only ? 2 : 0);
    // Some problems keep to one family, so that its integer data stays integer.
    const int only = random_.below(3 * kinds);
    for (int terms = n_ == 0 ? 0 : random_.below(n_ + 3); terms > 0; --terms) {
      choose_support();
      (this->*families.at(only < kinds ? only : random_.below(kinds)))();
      if (random_.below(3) > 0) modular();
    }
    if (recipe_.hard_constraints && n_ > 0 && random_.below(3) == 0) constrain();
    const double constant = random_.below(4) == 0 ? signed_weight() : 0;
    problem_.add_constant(constant);
    return {std::move(problem_), [constant, terms = std::move(terms_)](Mask set) {
              long double total = constant;
              for (const auto& [support, table] : terms) {
                Mask local = 0;
                for (std::size_t j = 0; j < support.size(); ++j)
                  local |= (has(set, support[j]) ? 1U : 0U) << j;
                total += table[local];
              }
              return static_cast<double>(total);
            }};
  }

 private:
  double amount() { return is_whole(recipe_.regime) ? random_.below(4) : random_.uniform(0, 3); }

  /// Whether the terms' values are whole, and not only their weights.
  [[nodiscard]] bool keeps_whole() const {
    return recipe_.regime == Regime::integers || recipe_.regime == Regime::big_integers;
  }

  double draw_mixed() {
    const double size = std::array{1e-7, 0.1, 1e5}.at(random_.below(3));
    return size * (1 + random_.below(99));
  }

  double unscaled_weight() {
    const auto from_one_to = [&](int most) { return 1.0 + random_.below(most); };
    switch (recipe_.regime) {
      case Regime::integers:
        return random_.below(21);
      case Regime::big_integers:
        return random_.below(5) < 2 ? 1e9 * from_one_to(3) + amount() : from_one_to(9);
      case Regime::decimals:
        return random_.below(10) / 10.0;
      case Regime::mixed:
        return draw_mixed();
      case Regime::heavy:
        return random_.below(7) == 0 ? 1e9 : from_one_to(300) / 100;
      case Regime::logs:
        return -std::log(from_one_to(99) / 100);
      default:
        return amount();
    }
  }

  double weight() { return recipe_.scale * unscaled_weight(); }
  double signed_weight() { return (random_.below(5) < 3 ? -1 : 1) * weight(); }
  [[nodiscard]] std::size_t k() const { return support_.size(); }
  int position() { return random_.below(static_cast<int>(k())); }

  std::vector<double> draw(std::size_t count, double (Builder::*one)()) {
    std::vector<double> numbers(count);
    for (double& number : numbers) number = (this->*one)();
    return numbers;
  }

  void choose_support(int most = 8) {
    // In a large problem, neighbours: terms then overlap, and there are several components.
    constexpr int reach = 20;
    support_.resize(std::min(n_, reach));
    std::iota(support_.begin(), support_.end(), n_ > reach ? random_.below(n_ - reach + 1) : 0);
    random_.shuffle(support_);
    support_.resize(1 + random_.below(std::min(n_, most)));
  }

  /// Records the term's value on each subset of the support.
  const std::vector<double>& define(const std::function<double(Mask)>& value) {
    std::vector<double> table;
    for (Mask set = 0; set < Mask{1} << k(); ++set) table.push_back(value(set));
    return terms_.emplace_back(support_, std::move(table)).second;
  }

  void modular() {
    const auto weights = draw(k(), &Builder::signed_weight);
    problem_.add_modular(support_, weights);
    define([&](Mask set) { return weight_in(set, weights); });
  }

  void cut() {
    const bool directed = random_.below(2) == 0;
    std::vector<Edge> local(k());
    std::vector<Edge> edges;
    for (Edge& edge : local) {
      edge = {position(), position(), weight()};
      edges.push_back({support_[edge.from], support_[edge.to], edge.weight});
    }
    problem_.add_cut(edges, directed ? Direction::directed : Direction::undirected);
    define([&](Mask set) {
      double total = 0;
      for (const auto& [u, v, w] : local)
        total += has(set, u) != has(set, v) && (has(set, u) || !directed) ? w : 0;
      return total;
    });
  }

  void directed() {
    std::array<std::vector<Element>, 2> ends;
    std::array<Mask, 2> masks{};
    for (int count = 0; count <= std::ssize(support_); ++count) {
      const int j = position();
      ends.at(count % 2).push_back(support_[j]);
      masks.at(count % 2) |= Mask{1} << j;
    }
    const double w = weight();
    problem_.add_directed_hyperedge(ends[0], ends[1], w);
    define([&](Mask set) { return (set & masks[0]) != 0 && (~set & masks[1]) != 0 ? w : 0; });
  }

  void hyperedge() {
    const int kind = keeps_whole() ? std::array{0, 1, 2, 5}.at(random_.below(4)) : random_.below(6);
    const double delta = (keeps_whole() ? 1 : 0.5) + amount();
    const double w = weight();
    problem_.add_hyperedge(support_, w, {static_cast<Penalty::Kind>(kind), delta});
    define([&](Mask set) {
      const auto pins = static_cast<double>(k());
      const double i = std::min<double>(std::popcount(set), pins - std::popcount(set));
      const std::array costs = {std::min(i, 1.0),
                                i,
                                std::min(i, delta),
                                std::sqrt(i),
                                i * (pins - i) / std::max(pins - 1, 1.0),
                                i * (pins - i)};
      return w * costs.at(kind);
    });
  }

  void cardinality() {
    std::vector<double> values = draw(k() + 1, &Builder::unscaled_weight);
    for (double& value : values) value *= random_.sign();
    std::sort(values.begin() + 1, values.end(), std::greater());
    long double sum = 0;
    for (double& value : values) value = static_cast<double>(recipe_.scale * (sum += value));
    problem_.add_cardinality(support_, values);
    define([&](Mask set) { return values[std::popcount(set)]; });
  }

  void coverage() {
    const auto weights = draw(5, &Builder::weight);
    std::vector<std::vector<int>> covers(k());
    for (std::vector<int>& items : covers) {
      for (int count = random_.below(4); count > 0; --count) items.push_back(random_.below(5));
    }
    problem_.add_coverage(support_, covers, weights);
    define([&](Mask set) {
      Mask covered = 0;
      for (std::size_t j = 0; j < k(); ++j) {
        for (const int item : covers[j]) covered |= (has(set, j) ? 1U : 0U) << item;
      }
      return weight_in(covered, weights);
    });
  }

  void concave() {
    const auto weights = draw(k(), &Builder::amount);
    const int kind = keeps_whole() ? 2 : random_.below(4);
    const Concave function{static_cast<Concave::Kind>(kind), weight(), 2 * amount()};
    problem_.add_concave(support_, weights, function);
    define([&](Mask set) {
      const auto c = static_cast<double>(weight_in(set, weights));
      const std::array costs = {std::sqrt(c), std::log(1 + c), std::min(c, function.cap),
                                std::sqrt(c * static_cast<double>(weight_in(~set, weights)))};
      return function.scale * costs.at(kind);
    });
  }

  /// Two truncated sums and a modular part: submodular, and with no structure to exploit.
  std::vector<double> unstructured_table() {
    const std::array sums = {draw(k(), &Builder::weight), draw(k(), &Builder::weight),
                             draw(k(), &Builder::signed_weight)};
    const std::array constants = {2 * weight(), 2 * weight(), weight()};
    std::vector<double> table;
    for (Mask set = 0; set < Mask{1} << k(); ++set) {
      table.push_back(
          static_cast<double>(std::min<long double>(weight_in(set, sums[0]), constants[0]) +
                              std::min<long double>(weight_in(~set, sums[1]), constants[1]) +
                              weight_in(set, sums[2]) - constants[2]));
    }
    return table;
  }

  /// Each rule is an implication, or now and then fixes an element.
  void forbid_some(std::vector<double>& table) {
    for (int rules = 1 + random_.below(3); rules > 0; --rules) {
      const int a = position();
      const int b = position();
      const int side = random_.below(n_);
      for (Mask set = 0; set < table.size(); ++set) {
        if (a == b ? static_cast<int>(has(set, a)) == side : has(set, a) && !has(set, b))
          table[set] = HUGE_VAL;
      }
    }
  }

  void table() {
    std::vector<double> values = unstructured_table();
    if (recipe_.regime == Regime::logs && random_.below(3) == 0) {
      for (double& value : values) value = std::round((value + 10) * 1e6) / 1e6;
    }
    if (recipe_.hard_constraints && random_.below(4) == 0) forbid_some(values);
    problem_.add_table(support_, define([&](Mask set) { return values[set]; }));
  }

  void callable() {
    const std::vector<double> values = unstructured_table();
    problem_.add_term(
        support_, [table = define([&](Mask set) { return values[set]; })](const Subset& subset) {
          Mask set = 0;
          for (const int j : subset) set |= Mask{1} << j;
          return table[set];
        });
  }

  void logdet() {
    std::vector<double> matrix(k() * k(), 0.0);
    for (std::size_t sample = 0; sample < k(); ++sample) {
      const auto direction = draw(k(), &Builder::amount);
      for (std::size_t i = 0; i < matrix.size(); ++i)
        matrix[i] += direction[i / k()] * direction[i % k()] / 16;
      matrix[sample * k() + sample] += 0.3;
    }
    const double scale = keeps_whole() ? 0 : weight();
    problem_.add_logdet(support_, matrix, scale);
    define([&](Mask set) { return scale * log_determinant(matrix, k(), set); });
  }

  void constrain() {
    for (int count = 1 + random_.below(3); count > 0; --count) {
      choose_support(2);
      const bool in = random_.below(2) == 0;
      if (k() == 2) {
        problem_.require(support_[0], support_[1]);
      } else {
        in ? problem_.include(support_[0]) : problem_.exclude(support_[0]);
      }
      define([&](Mask set) { return set == (k() == 1 && in ? 0 : 1) ? HUGE_VAL : 0; });
    }
  }

  Recipe recipe_;
  convex::Random random_;
  int n_;
  Problem problem_;
  std::vector<Element> support_;
  std::vector<std::pair<std::vector<Element>, std::vector<double>>> terms_;
};

}  // namespace

RandomProblem random_problem(const Recipe& recipe) { return Builder(recipe).build(); }

Problem flow_problem(std::uint64_t seed, int elements, Regime regime) {
  return random_problem({.seed = seed,
                         .least_elements = elements,
                         .most_elements = elements,
                         .regime = regime,
                         .flow_forms_only = true,
                         .hard_constraints = false})
      .problem;
}

BruteForce brute_force(const RandomProblem& random, double tie) {
  std::vector<double> values(std::size_t{1} << random.problem.elements());
  for (Mask set = 0; set < values.size(); ++set) values[set] = random.value(set);
  BruteForce result{std::ranges::min(values), ~Mask{0}, 0, HUGE_VAL};
  for (Mask set = 0; set < values.size(); ++set) {
    if (values[set] <= result.minimum + tie) {
      result.smallest &= set;
      result.largest |= set;
    } else {
      result.margin = std::min(result.margin, values[set] - result.minimum);
    }
  }
  return result;
}

Mask mask_of(List<Element> set) {
  Mask mask = 0;
  for (const Element v : set) mask |= Mask{1} << v;
  return mask;
}

std::vector<Element> elements_of(Mask mask) {
  std::vector<Element> set;
  for (; mask != 0; mask &= mask - 1) set.push_back(std::countr_zero(mask));
  return set;
}

std::vector<Element> range(int first, int count) {
  std::vector<Element> elements(count);
  std::iota(elements.begin(), elements.end(), first);
  return elements;
}

}  // namespace dsfm::test
