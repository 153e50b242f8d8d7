// With u the modular weights, and for any vectors y_i at all,
//   F(S) >= Σ_i min_A (F_i(A) − y_i(A)) + (u + Σ_i y_i)(S).
// The bound is computed in that form, so any rounding error in a vector lowers the bound, and
// cannot make it false. The allowances below decide only whether a vector is far enough from its
// polytope to be reported as a fault.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "certificate/formulas.hpp"
#include "certificate/statement.hpp"
#include "dsfm/certificate.hpp"
#include "model/lists.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;
using Side = Statement::Side;

struct Rejection {
  std::string fault;
};

class ProofChecker {
 public:
  ProofChecker(const Problem& problem, const Certificate& certificate)
      : statement_(problem),
        certificate_(certificate),
        set_(problem.elements(), false),
        sums_(std::move(statement_.weights)) {}

  Verdict run() {
    check_shape();
    value_ += statement_.constant;
    bound_ += statement_.constant;
    for (const Element v : certificate_.set) value_ += sums_[v];
    for (const TermView& table : statement_.given_tables) value_ += value_of_table(table);
    for (const double entry : certificate_.entries)
      floor_ = std::max(floor_, tolerance::certificate_flow * std::abs(entry));
    for (const convex::Sum& weight : sums_)
      floor_ = std::max(floor_, tolerance::certificate_flow * std::abs(weight.high()));
    for (const Statement::Link& link : statement_.links) check_link(link);
    for (const TermView& term : statement_.terms) check_term(term);
    if (next_ordering_ != certificate_.orderings.size())
      throw Rejection{"an ordering belongs to no logdet or black box"};
    bound_ += statement_.least_sum(sums_);
    return conclude();
  }

 private:
  void check_shape() {
    const std::vector<std::size_t>& starts = certificate_.starts;
    const std::size_t terms = statement_.links.size() + statement_.terms.size();
    if (starts.size() != terms + 1 || !std::ranges::is_sorted(starts) ||
        starts.back() != certificate_.entries.size()) {
      throw Rejection{fmt::format("the problem has {} terms, but the certificate has {} vectors",
                                  terms, std::max<std::size_t>(starts.size(), 1) - 1)};
    }
    if (!std::ranges::all_of(certificate_.entries,
                             [](double entry) { return std::isfinite(entry); }))
      throw Rejection{"a vector is not finite"};
    for (const Element v : certificate_.set) {
      if (v < 0 || v >= std::ssize(set_) || set_[v])
        throw Rejection{fmt::format("the set's element {} does not exist, or is listed twice", v)};
      set_[v] = true;
    }
    for (std::size_t v = 0; v < set_.size(); ++v) {
      if (!statement_.feasible || statement_.sides[v] == (set_[v] ? Side::out : Side::in)) {
        throw Rejection{fmt::format("the set breaks a hard constraint on element {}", v)};
      }
    }
  }

  [[noreturn]] void reject(Kind kind, std::span<const Element> elements,
                           std::string_view cause) const {
    constexpr std::array names = {"edge",
                                  "arc",
                                  "requirement",
                                  "hyperedge",
                                  "directed hyperedge",
                                  "item",
                                  "cardinality term",
                                  "concave term",
                                  "table",
                                  "logdet term",
                                  "black box"};
    constexpr std::size_t shown = 8;
    throw Rejection{fmt::format("term {}, the {} on the elements {{{}{}}}: {}", index_ - 1,
                                names.at(static_cast<std::size_t>(kind)),
                                listed(elements.first(std::min(shown, elements.size()))),
                                elements.size() > shown ? ", ..." : "", cause)};
  }

  std::span<const double> take_vector(Kind kind, std::span<const Element> elements) {
    const std::size_t start = certificate_.starts[index_];
    const auto vector =
        std::span(certificate_.entries).subspan(start, certificate_.starts[++index_] - start);
    if (vector.size() != elements.size())
      reject(kind, elements, fmt::format("its vector has {} entries", vector.size()));
    for (std::size_t j = 0; j < vector.size(); ++j) sums_[elements[j]] += vector[j];
    return vector;
  }

  [[nodiscard]] double value_of_table(const TermView& table) const {
    std::size_t index = 0;
    for (std::size_t j = 0; j < table.elements.size(); ++j)
      index |= std::size_t{set_[table.elements[j]] ? 1U : 0U} << j;
    return table.numbers[index];
  }

  void check_link(const Statement::Link& link) {
    const auto vector = take_vector(link.kind, link.ends);
    const double backward = link.kind == Kind::edge ? link.weight : 0;
    if (set_[link.ends[0]] != set_[link.ends[1]])
      value_ += set_[link.ends[0]] ? link.weight : backward;
    const double least =
        std::min({0.0, link.weight - vector[0], backward - vector[1], -vector[0] - vector[1]});
    if (std::max(-least, std::abs(vector[0] + vector[1])) >
        tolerance::certificate * std::abs(vector[0]) + floor_) {
      reject(link.kind, link.ends, "its vector is not in its base polytope");
    }
    bound_ += least;
  }

  void check_term(const TermView& term) {
    const auto vector = take_vector(term.kind, term.elements);
    std::vector<int> order(vector.size());
    std::iota(order.begin(), order.end(), 0);
    const auto inside =
        std::partition(order.begin(), order.end(), [&](int j) { return set_[term.elements[j]]; }) -
        order.begin();
    const std::vector<double> values = prefix_values(term, order, inside);
    if (term.kind != Kind::table) value_ += values[inside];
    if (term.kind == Kind::logdet || term.kind == Kind::black_box)
      return check_combination(term, vector);

    double scale = 0;
    for (const double value :
         term.kind == Kind::table ? std::span<const double>(term.numbers) : values) {
      scale = std::max(scale, std::isinf(value) ? 0 : std::abs(value));
    }
    const auto arity = static_cast<double>(vector.size());
    const double share = term.kind == Kind::table
                             ? tolerance::certificate + tolerance::table * arity * arity / 8
                             : tolerance::certificate;
    const convex::Sum least = least_slack(term, statement_.residues_of(term), vector);
    const double shortfall =
        values.back() - values.front() - std::accumulate(vector.begin(), vector.end(), 0.0);
    if (!(std::max(values.front() - least.value(), std::abs(shortfall)) <=
          share * scale + arity * floor_)) {
      reject(term.kind, term.elements, "its vector is not in its base polytope");
    }
    bound_ += least;
  }

  void check_combination(const TermView& term, std::span<const double> vector) {
    assumes_submodularity_ = assumes_submodularity_ || term.kind == Kind::black_box;
    MeanOfOrderings mean(vector.size());
    double scale = 0;
    for (; next_ordering_ < certificate_.orderings.size() &&
           certificate_.orderings[next_ordering_].vector == index_ - 1;
         ++next_ordering_) {
      const auto& [owner, weight, positions] = certificate_.orderings[next_ordering_];
      std::vector<int> sorted = positions;
      std::ranges::sort(sorted);
      const bool complete =
          sorted.size() == vector.size() &&
          std::ranges::all_of(sorted, [j = 0](int p) mutable { return p == j++; });
      if (!complete || !(weight >= 0))
        reject(term.kind, term.elements, "an ordering is no permutation, or has a negative weight");
      const std::vector<double> values = prefix_values(term, positions);
      mean.add(weight, positions, values);
      scale = std::max(scale, largest_magnitude(values) + std::abs(values[0]));
    }
    double distance = 0;
    for (std::size_t j = 0; j < vector.size(); ++j) distance += std::abs(mean.excess(j, vector[j]));
    if (!(std::abs(mean.total_weight() - 1) <= tolerance::certificate &&
          distance <= tolerance::certificate * scale + floor_)) {
      reject(term.kind, term.elements, "its vector is not the convex combination of its orderings");
    }
    bound_ += mean.least_slack(term, vector);
  }

  [[nodiscard]] Verdict conclude() const {
    const double value = value_.value();
    const double bound = bound_.value();
    const double allowance = tolerance::certificate * std::abs(certificate_.value) + floor_;
    if (!(std::abs(value - certificate_.value) <= allowance)) {
      throw Rejection{fmt::format("the set's value is {}, and not the {} that is claimed", value,
                                  certificate_.value)};
    }
    if (!(bound >= certificate_.lower_bound - allowance)) {
      throw Rejection{fmt::format("the vectors prove a bound of {}, and not the {} that is claimed",
                                  bound, certificate_.lower_bound)};
    }
    if (statement_.fingerprint != certificate_.fingerprint)
      throw Rejection{"the certificate was made for another problem"};
    return {true, "", value, std::min(bound, value), assumes_submodularity_};
  }

  Statement statement_;
  const Certificate& certificate_;
  std::vector<bool> set_;
  std::vector<convex::Sum> sums_;
  convex::Sum value_;
  convex::Sum bound_;
  double floor_ = 0;
  std::size_t index_ = 0;
  std::size_t next_ordering_ = 0;
  bool assumes_submodularity_ = false;
};

}  // namespace

Verdict verify(const Problem& problem, const Certificate& certificate) {
  try {
    return ProofChecker(problem, certificate).run();
  } catch (const Rejection& rejection) {
    return {.fault = rejection.fault};
  }
}

}  // namespace dsfm
