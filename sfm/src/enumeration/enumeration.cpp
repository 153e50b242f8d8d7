#include "enumeration/enumeration.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/black_box.hpp"
#include "model/rows.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

struct FamilyTerm {
  const Family* family;
  std::size_t index;
};

/// All the subsets of a term's free elements, in the order of a Gray code.
struct TermWalk {
  TermWalk(FamilyTerm term, std::span<const State> states, const Membership& set) {
    const auto support = term.family->support(term.index);
    std::vector<int> positions;
    for (int j = 0; j < std::ssize(support); ++j) {
      if (states[support[j]] == State::free) {
        free.push_back(support[j]);
        positions.push_back(j);
      } else if (set[support[j]] != 0) {
        order.push_back(j);
      }
    }
    inside = order.size();
    values.assign(std::size_t{1} << free.size(), unknown_value);
    for (unsigned step = 1; step < values.size(); ++step)
      order.push_back(positions[std::countr_zero(step)]);
  }

  std::vector<Element> free;
  std::vector<int> order;
  std::size_t inside;
  std::vector<double> values;
};

/// Returns nothing if the deadline came first.
std::optional<std::vector<TermWalk>> walk_terms(std::span<const FamilyTerm> terms,
                                                std::span<const State> states,
                                                const Membership& set) {
  std::vector<TermWalk> walks;
  walks.reserve(terms.size());
  std::vector<ChainRequest> batch;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const auto [family, index] = terms[i];
    TermWalk& walk = walks.emplace_back(terms[i], states, set);
    batch.push_back({index, {walk.order, walk.inside}, walk.values});
    if (!family->is_black_box()) {
      evaluate_each(*family, batch.back());
    } else if (i + 1 < terms.size() && terms[i + 1].family == family) {
      continue;
    } else if (!family->black_box()->ask(batch, BlackBox::Patience::until_deadline)) {
      return std::nullopt;
    }
    batch.clear();
  }
  return walks;
}

/// The values of all the subsets of one component. Bit j of an index is its j-th element.
class SubsetValues {
 public:
  SubsetValues(const Model& model, std::span<const Element> elements)
      : elements_(elements),
        sums_(std::size_t{1} << elements.size()),
        magnitudes_(sums_.size(), 0.0) {
    for (unsigned subset = 1; subset < sums_.size(); ++subset) {
      const unsigned rest = subset & (subset - 1);
      const Element v = elements[std::countr_zero(subset)];
      (sums_[subset] = sums_[rest]) += model.weight(v);
      magnitudes_[subset] = magnitudes_[rest] + model.magnitudes[v] + std::abs(model.modular[v]);
    }
  }

  void add(const TermWalk& walk) {
    std::vector<unsigned> own_bits(elements_.size(), 0);
    for (std::size_t j = 0; j < walk.free.size(); ++j)
      own_bits[std::ranges::find(elements_, walk.free[j]) - elements_.begin()] = 1U << j;
    std::vector<double> table(walk.values.size());
    for (unsigned step = 0; step < table.size(); ++step)
      table[step ^ step >> 1U] = walk.values[step];

    std::vector<unsigned> indices(sums_.size(), 0);
    for (unsigned subset = 0; subset < sums_.size(); ++subset) {
      if (subset > 0)
        indices[subset] = indices[subset & (subset - 1)] | own_bits[std::countr_zero(subset)];
      sums_[subset] += table[indices[subset]];
      magnitudes_[subset] += std::abs(table[indices[subset]]);
    }
  }

  /// Writes the preferred of the tied subsets, and returns how far it lies above the least.
  double write_best(double tie_budget, const Run& run, Membership& set) const {
    const auto is_lower = [](const convex::Sum& a, const convex::Sum& b) { return a.minus(b) < 0; };
    const auto least =
        static_cast<unsigned>(std::ranges::min_element(sums_, is_lower) - sums_.begin());
    unsigned best = least;
    for (unsigned subset = 0; subset < sums_.size(); ++subset) {
      if (run.precision.tie_sign() * (std::popcount(subset) - std::popcount(best)) >= 0) continue;
      const double loss = sums_[subset].minus(sums_[least]);
      if (loss <= tie_budget && loss <= tolerance::tie * (magnitudes_[subset] + magnitudes_[least]))
        best = subset;
    }
    for (std::size_t j = 0; j < elements_.size(); ++j) set[elements_[j]] = best >> j & 1U;
    return sums_[best].minus(sums_[least]);
  }

 private:
  std::span<const Element> elements_;
  std::vector<convex::Sum> sums_;
  /// The size of the numbers in each sum.
  std::vector<double> magnitudes_;
};

/// How many sets the black boxes among these terms will be asked for.
std::int64_t black_box_subsets(std::span<const FamilyTerm> terms, std::span<const State> states) {
  const auto is_free = [&](Element v) { return states[v] == State::free; };
  std::int64_t subsets = 0;
  for (const auto& [family, index] : terms) {
    if (family->is_black_box())
      subsets += std::int64_t{1} << std::ranges::count_if(family->support(index), is_free);
  }
  return subsets;
}

}  // namespace

Solution enumerate(const Model& model, std::span<const State> states, const Components& components,
                   const Membership& chosen, Membership set, double tie_budget, const Run& run) {
  Solution solution{std::move(set)};
  const auto count = static_cast<double>(std::ranges::count(chosen, 1));
  if (count == 0) return solution;
  const auto is_chosen = [&](Element v) {
    return states[v] == State::free && chosen[components.of[v]] != 0;
  };
  const auto elements = Rows<Element>::grouped(chosen.size(), [&](const auto& emit) {
    for (Element v = 0; v < model.elements(); ++v) {
      if (is_chosen(v)) emit(components.of[v], v);
    }
  });
  const auto terms = Rows<FamilyTerm>::grouped(chosen.size(), [&](const auto& emit) {
    for (const auto& family : model.families) {
      for (std::size_t index = 0; index < family->size(); ++index) {
        const auto support = family->support(index);
        const auto first = std::ranges::find_if(support, is_chosen);
        if (first != support.end()) emit(components.of[*first], FamilyTerm{family.get(), index});
      }
    }
  });

  const std::int64_t evaluations = black_box_subsets(terms.items(), states);
  if (evaluations > 0 && !run.affords(evaluations)) solution.stop = Status::evaluation_limit;

  // Two values of integer data that differ at all are not tied.
  const double budget = run.precision.granularity >= 1 ? 0 : tie_budget / count;
  for (std::size_t c = 0; c < chosen.size() && !solution.stop; ++c) {
    if (chosen[c] == 0) continue;
    const auto walks = walk_terms(terms[c], states, solution.set);
    solution.stop = run.limits.deadline.reason();
    if (!walks) solution.stop = solution.stop.value_or(Status::interrupted);
    if (solution.stop) break;
    SubsetValues values(model, elements[c]);
    for (const TermWalk& walk : *walks) values.add(walk);
    solution.gap += values.write_best(budget, run, solution.set);
  }
  return solution;
}

}  // namespace dsfm
