#include "labels/undecided.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <numeric>

#include "labels/elimination.hpp"
#include "model/lists.hpp"
#include "run/precision.hpp"

namespace dsfm {
namespace {

/// A region is written out as a table, if it lies in the part and has no more labellings than this.
/// Otherwise its slack is left out, which weakens the bound but keeps it true.
constexpr double largest_region_table = 1 << 20;
/// A part grows by about one ring of neighbours a round.
constexpr int most_widenings = 30;

class PartSolver {
 public:
  PartSolver(const Dual& dual, double most_work, LabelRun& run)
      : dual_(dual),
        terms_(dual.terms),
        data_(run.data()),
        run_(run),
        work_left_(most_work),
        labelling_(run.result.labelling),
        inside_(data_.variables(), 0),
        local_(data_.variables()) {}

  void take_everything() {
    std::ranges::fill(inside_, 1);
    attempts_ = 1;
  }

  /// Takes in the variables and terms with the largest slacks, until what is left is too little to
  /// matter. Returns whether there were any new ones.
  bool widen() {
    std::vector<double> slacks(data_.variables() + terms_.size(), 0.0);
    for (int v = 0; v < data_.variables(); ++v) {
      if (inside_[v] != 0) continue;
      dual_.variable_slacks(v, costs_);
      slacks[v] = costs_[labelling_[v]];
    }
    for (std::size_t term = 0; term < terms_.size(); ++term) {
      if (std::ranges::all_of(terms_.scope(term), [&](int v) { return inside_[v] != 0; })) continue;
      slacks[data_.variables() + term] = present_slack(term);
    }
    double spare = std::max(run_.allowed_gap(), run_.ranges.granularity) / 2;
    std::vector<double> sorted = slacks;
    std::erase_if(sorted, [](double slack) { return slack <= 0; });
    std::ranges::sort(sorted);
    const auto first_large =
        std::ranges::find_if(sorted, [&](double slack) { return (spare -= slack) < 0; });
    if (first_large == sorted.end()) return false;
    for (std::size_t i = 0; i < slacks.size(); ++i) {
      if (slacks[i] < *first_large) continue;
      if (i < inside_.size()) inside_[i] = 1;
      for (const int v :
           i < inside_.size() ? std::span<const int>() : terms_.scope(i - inside_.size()))
        inside_[v] = 1;
    }
    return true;
  }

  /// Returns whether every component was solved.
  bool solve() {
    std::vector<std::size_t> touched;
    for (std::size_t term = 0; term < terms_.size(); ++term) {
      if (takes(term)) touched.push_back(term);
    }
    boost::disjoint_sets_with_storage<> sets(data_.variables());
    std::vector<int> members(touched.size());
    for (std::size_t i = 0; i < touched.size(); ++i) {
      const auto scope = terms_.scope(touched[i]);
      members[i] = *std::ranges::find_if(scope, [&](int v) { return inside_[v] != 0; });
      for (const int v : scope) sets.union_set(members[i], inside_[v] != 0 ? v : members[i]);
    }
    const auto variables = Rows<int>::grouped(data_.variables(), [&](const auto& emit) {
      for (int v = 0; v < data_.variables(); ++v) {
        if (inside_[v] != 0) emit(sets.find_set(v), v);
      }
    });
    const auto terms = Rows<std::size_t>::grouped(data_.variables(), [&](const auto& emit) {
      for (std::size_t i = 0; i < touched.size(); ++i) emit(sets.find_set(members[i]), touched[i]);
    });

    double gain = 0;
    bool all_solved = true;
    for (std::size_t c = 0; c < variables.size() && !run_.is_stopped(); ++c) {
      const std::optional<double> least =
          variables[c].empty() ? 0 : solve_component(variables[c], terms[c]);
      gain += least.value_or(0);
      all_solved = all_solved && least;
    }
    // The gain is a sum of one slack for each variable and term, and the dual's own rounding covers
    // that of each slack.
    const auto addends = static_cast<double>(inside_.size() + touched.size());
    const RoughBound base = dual_.bound();
    run_.raise(
        {base.value + gain, base.rounded + (addends + data_.unary_roundings()) * std::abs(gain)});
    run_.offer(labelling_);
    run_.report();
    return all_solved;
  }

 private:
  [[nodiscard]] bool takes(std::size_t term) const {
    const auto scope = terms_.scope(term);
    const auto is_inside = [&](int v) { return inside_[v] != 0; };
    if (terms_.region(term) == nullptr) return std::ranges::any_of(scope, is_inside);
    return std::ranges::all_of(scope, is_inside) &&
           data_.labellings_of(scope) <= largest_region_table;
  }

  double present_slack(std::size_t term) {
    own_.clear();
    for (const int v : terms_.scope(term)) own_.push_back(labelling_[v]);
    return dual_.term_slack(term, own_);
  }

  /// Calls visit(slack) for every labelling of the term, which is then in `own_`.
  template <class Visit>
  void for_slacks(std::size_t term, const Visit& visit) {
    const auto scope = terms_.scope(term);
    own_.assign(scope.size(), 0);
    do {
      visit(dual_.term_slack(term, own_));
    } while (next_labelling(own_, [&](std::size_t j) { return data_.labels[scope[j]]; }));
  }

  struct Floors {
    /// By variable and label: the least that the component's slacks add up to with that label.
    std::vector<std::vector<double>> by_label;
    /// What they add up to now.
    double present;
  };

  Floors floors_of(std::span<const int> variables, std::span<const std::size_t> terms) {
    std::vector<std::vector<double>> floors(variables.size());
    double present = 0;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      dual_.variable_slacks(variables[i], floors[i]);
      present += floors[i][labelling_[variables[i]]];
    }
    std::vector<std::vector<double>> minima;
    for (const std::size_t term : terms) {
      const auto scope = terms_.scope(term);
      present += std::max(0.0, present_slack(term));
      minima.resize(scope.size());
      for (std::size_t j = 0; j < scope.size(); ++j)
        minima[j].assign(data_.labels[scope[j]], infinity);
      for_slacks(term, [&](double slack) {
        for (std::size_t j = 0; j < scope.size(); ++j)
          minima[j][own_[j]] = std::min(minima[j][own_[j]], slack);
      });
      for (std::size_t j = 0; j < scope.size(); ++j) {
        if (inside_[scope[j]] != 0)
          std::ranges::transform(floors[local_[scope[j]]], minima[j],
                                 floors[local_[scope[j]]].begin(), std::plus());
      }
    }
    return {std::move(floors), present};
  }

  /// Keeps only each variable's present label, and those whose floors are below the ceiling.
  struct Shortlists {
    std::vector<std::vector<int>> labels;
    std::vector<int> sizes;
    /// The terms, on the variables that still have a choice, and with no values yet.
    std::vector<SmallFactor> factors;
  };

  [[nodiscard]] Shortlists shortlists(std::span<const int> variables,
                                      std::span<const std::size_t> terms, const Floors& floors,
                                      double ceiling) const {
    Shortlists lists{{}, {}, std::vector<SmallFactor>(terms.size())};
    for (std::size_t i = 0; i < variables.size(); ++i) {
      std::vector<int>& labels =
          lists.labels.emplace_back(all_positions(floors.by_label[i].size()));
      std::erase_if(labels, [&](int label) {
        return floors.by_label[i][label] >= ceiling && label != labelling_[variables[i]];
      });
      lists.sizes.push_back(static_cast<int>(labels.size()));
    }
    for (std::size_t t = 0; t < terms.size(); ++t) {
      for (const int v : terms_.scope(terms[t])) {
        if (inside_[v] != 0 && lists.sizes[local_[v]] > 1)
          lists.factors[t].variables.push_back(local_[v]);
      }
    }
    return lists;
  }

  /// The term's least slack at each labelling of the factor's variables, whatever those outside the
  /// part do.
  void fill(SmallFactor& factor, std::size_t term, const std::vector<std::vector<int>>& labels) {
    const auto scope = terms_.scope(term);
    std::size_t entries = 1;
    for (const int i : factor.variables) entries *= labels[i].size();
    factor.values.assign(entries, infinity);
    const auto hopeful = [&](std::size_t j) {
      return inside_[scope[j]] != 0 ? &labels[local_[scope[j]]] : nullptr;
    };
    std::vector<int> choices(scope.size(), 0);
    own_.resize(scope.size());
    do {
      std::size_t index = 0;
      for (std::size_t j = 0; j < scope.size(); ++j) {
        const std::vector<int>* const list = hopeful(j);
        own_[j] = list != nullptr ? (*list)[choices[j]] : choices[j];
        if (list != nullptr) index = index * list->size() + choices[j];
      }
      factor.values[index] = std::min(factor.values[index], dual_.term_slack(term, own_));
    } while (next_labelling(choices, [&](std::size_t j) {
      return hopeful(j) != nullptr ? std::ssize(*hopeful(j)) : data_.labels[scope[j]];
    }));
  }

  /// Gives the component better labels, and returns a bound on its slack, which is theirs unless it
  /// is too wide. Returns nothing if it is far too wide.
  std::optional<double> solve_component(std::span<const int> variables,
                                        std::span<const std::size_t> terms) {
    // Reading an entry of a term costs about what several steps of the elimination do.
    constexpr double work_of_an_entry = 8;
    double reading = 0;
    for (const std::size_t term : terms)
      reading += work_of_an_entry * data_.labellings_of(terms_.scope(term));
    const bool is_tiny = data_.labellings_of(variables) <= largest_region_table &&
                         variables.size() == inside_.size();
    if (reading > work_left_ && !is_tiny) return std::nullopt;
    work_left_ -= reading;

    for (int i = 0; i < std::ssize(variables); ++i) local_[variables[i]] = i;
    const Floors floors = floors_of(variables, terms);
    // No better labelling has a label with a floor above the present slack. If that leaves too
    // much, a lower ceiling may still find better labels, and whatever it leaves out costs at least
    // as much as it.
    double ceiling = floors.present;
    Shortlists lists;
    std::optional<EliminationOrder> order;
    for (int attempt = 0; !order; ++attempt) {
      if (attempt == attempts_) return std::nullopt;
      ceiling /= attempt == 0 ? 1 : 2;
      lists = shortlists(variables, terms, floors, ceiling);
      order = order_for_elimination(lists.sizes, lists.factors,
                                    is_tiny ? infinity : work_left_ / (attempt == 0 ? 1 : 4));
    }
    work_left_ -= order->work;

    auto& [labels, sizes, factors] = lists;
    for (std::size_t t = 0; t < terms.size(); ++t) fill(factors[t], terms[t], labels);
    for (int i = 0; i < std::ssize(variables); ++i) {
      dual_.variable_slacks(variables[i], costs_);
      SmallFactor& factor = factors.emplace_back(SmallFactor{{i}, {}});
      for (const int label : labels[i]) factor.values.push_back(costs_[label]);
    }
    const auto best = eliminate<double>(sizes, std::move(factors), order->variables, run_.deadline);
    if (!best) return std::nullopt;
    for (std::size_t i = 0; i < variables.size(); ++i)
      labelling_[variables[i]] = labels[i][best->labelling[i]];
    return std::min(best->value, ceiling);
  }

  const Dual& dual_;
  const LabelTerms& terms_;
  const LabelData& data_;
  LabelRun& run_;
  double work_left_;
  /// How many ceilings to try for a component.
  int attempts_ = 12;
  std::vector<int> labelling_;
  std::vector<std::uint8_t> inside_;
  /// Each variable's number in the component that is being solved.
  std::vector<int> local_;
  std::vector<int> own_;
  std::vector<double> costs_;
};

}  // namespace

void solve_narrow_components(const Dual& dual, double most_work, LabelRun& run) {
  PartSolver solver(dual, most_work, run);
  solver.take_everything();
  solver.solve();
}

void solve_undecided_part(const Dual& dual, double most_work, LabelRun& run) {
  PartSolver solver(dual, most_work, run);
  for (int round = 0; round < most_widenings && !run.is_over() && solver.widen() && solver.solve();
       ++round) {
  }
}

}  // namespace dsfm
