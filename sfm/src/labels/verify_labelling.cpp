// Checks a LabelCertificate. It reads the problem's numbers, and shares no method with the solver:
// every least value is found by trying every choice. Each term's own least value is taken out
// first and summed exactly, so that what is rounded is no larger than the messages.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "labels/label_data.hpp"
#include "model/granularity.hpp"
#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

class LabelChecker {
 public:
  LabelChecker(const LabelData& data, const LabelCertificate& certificate)
      : data_(data), certificate_(certificate), loads_(data.variables()) {
    value_ = bound_ = data.constant;
    for (Unrounded rest = data.constant; std::isnormal(rest.value()); rest += -rest.value())
      divisor_.see(rest.value());
    std::vector<Unrounded> costs;
    for (int v = 0; v < data.variables(); ++v) {
      costs.assign(data.labels[v], Unrounded());
      for (int label = 0; label < data.labels[v]; ++label) {
        data.for_unary_parts(v, label, [&](double weight, double cost) {
          costs[label].add_product(weight, cost);
          see(std::array{weight}, std::array{cost});
          if (label == label_of(v)) add_value(weight, cost);
        });
      }
      const Unrounded& least = *std::min_element(costs.begin(), costs.end());
      bound_ += least;
      slacks_.add_filled(costs.size());
      for (int label = 0; label < data.labels[v] && std::isfinite(least.value()); ++label)
        slacks_[v][label] = (costs[label] - least).value();
    }
  }

  /// Returns false if the messages are too few or too many.
  bool check_terms() {
    for (const PairGroup& group : data_.pairs) {
      const double least = group.table.empty() ? 0 : std::ranges::min(group.table);
      for (const Edge& edge : group.edges) {
        if (!take(std::array{edge.from, edge.to})) return false;
        check_pair(group, edge, least);
      }
    }
    for (const LabelData::Table& table : data_.tables) {
      if (!take(table.variables)) return false;
      check_table(table);
    }
    for (const LabelData::Region& region : data_.regions) {
      if (!take(region.variables)) return false;
      check_region(region);
    }
    for (int v = 0; v < data_.variables(); ++v) {
      bound_ += std::ranges::min(slacks_[v]);
      see_sum(loads_[v]);
    }
    return next_ == certificate_.messages.size();
  }

  [[nodiscard]] double value() const { return value_.value(); }
  /// How far a sum in doubles may be from the value.
  [[nodiscard]] double value_rounding() const { return 4 * epsilon * value_size_; }
  /// The most that rounding can have moved the bound by.
  [[nodiscard]] double rounding() const { return epsilon * (rounded_ + std::abs(bound_.value())); }
  [[nodiscard]] double bound() const {
    const double bound = bound_.value() - rounding();
    const double divisor = std::min(divisor_.value(), 0x1p400);
    return std::abs(bound) < 0x1p52 * divisor ? divisor * std::ceil(bound / divisor) : bound;
  }

 private:
  /// The messages of one variable, or of one term: how many, and the sum of their largest sizes.
  struct Load {
    int count = 0;
    double size = 0;
  };

  [[nodiscard]] int label_of(int v) const { return certificate_.labelling[v]; }

  /// Keeps `divisor_` a divisor of every product of a weight and a cost.
  void see(std::span<const double> weights, std::span<const double> costs) {
    Granularity of_weights;
    Granularity of_costs;
    for (const double weight : weights) of_weights.see(weight);
    for (const double cost : costs) of_costs.see(cost);
    divisor_.see_products(of_weights, of_costs);
  }

  /// Some slack is 0, so one that gives the least sum is within twice the messages' size, and each
  /// partial sum within three times. Each rounds by ε/2 of itself.
  void see_sum(Load load) { rounded_ += 1.5 * (load.count + 2) * load.size; }

  void add_value(double weight, double cost) {
    value_.add_product(weight, cost);
    value_size_ += std::abs(weight * cost);
  }

  /// Gives the variables their next messages, and keeps those for the term.
  bool take(std::span<const int> variables) {
    given_.resize(variables.size());
    Load load;
    for (std::size_t j = 0; j < variables.size(); ++j) {
      const auto costs = slacks_[variables[j]];
      if (certificate_.messages.size() - next_ < costs.size()) return false;
      given_[j].resize(costs.size());
      double largest = 0;
      for (std::size_t label = 0; label < costs.size(); ++label) {
        costs[label] += given_[j][label] = certificate_.unit * certificate_.messages[next_++];
        largest = std::max(largest, std::abs(given_[j][label]));
      }
      for (Load* const each : {&load, &loads_[variables[j]]})
        *each = {each->count + 1, each->size + largest};
    }
    see_sum(load);
    return true;
  }

  /// `least` is that of the group's costs.
  void check_pair(const PairGroup& group, const Edge& edge, double least) {
    const auto rows = static_cast<int>(given_[0].size());
    const auto columns = static_cast<int>(given_[1].size());
    // A table's entries, or a distance at each difference from 1 − rows on.
    entries_.assign(group.table.begin(), group.table.end());
    for (int difference = 1 - rows; group.table.empty() && difference < columns; ++difference)
      entries_.push_back(group.distance(difference));
    see(std::array{edge.weight}, entries_);
    for (double& entry : entries_) entry = edge.weight * (entry - least);
    const auto row = [&](int a) {
      return &entries_[group.table.empty() ? rows - 1 - a : a * columns];
    };
    lowest_.assign(columns, infinity);
    for (int a = 0; a < rows; ++a) {
      const double* const costs = row(a);
      const double own = given_[0][a];
      for (int b = 0; b < columns; ++b)
        lowest_[b] = costs[b] - own < lowest_[b] ? costs[b] - own : lowest_[b];
    }
    for (int b = 0; b < columns; ++b) lowest_[b] -= given_[1][b];
    add_value(edge.weight, group(label_of(edge.from), label_of(edge.to)));
    bound_.add_product(edge.weight, least);
    bound_ += std::ranges::min(lowest_);
  }

  void check_table(const LabelData::Table& table) {
    divisor_.see_all(table.values);
    const double own_least = std::ranges::min(table.values);
    double least = infinity;
    for (std::size_t index = 0; index < table.values.size(); ++index) {
      double cost = table.values[index] - own_least;
      bool is_chosen = true;
      for (std::size_t j = given_.size(), rest = index; j-- > 0; rest /= given_[j].size()) {
        cost -= given_[j][rest % given_[j].size()];
        is_chosen =
            is_chosen && std::cmp_equal(rest % given_[j].size(), label_of(table.variables[j]));
      }
      least = std::min(least, cost);
      if (is_chosen) add_value(1, table.values[index]);
    }
    (bound_ += own_least) += least;
  }

  /// Its cost is the least of the truncation and, for each label, the number of variables without
  /// it.
  void check_region(const LabelData::Region& region) {
    see(std::array{region.weight}, std::array{1.0, region.truncation});
    double dissent = region.truncation;
    double least = region.weight * region.truncation;
    std::vector<double> most_given;
    std::size_t labels = 0;
    for (const std::vector<double>& given : given_) {
      least -= most_given.emplace_back(std::ranges::max(given));
      labels = std::max(labels, given.size());
    }
    for (std::size_t label = 0; label < labels; ++label) {
      double sum = 0;
      int without = 0;
      for (std::size_t j = 0; j < given_.size(); ++j) {
        sum += std::min(region.weight - most_given[j],
                        label < given_[j].size() ? -given_[j][label] : infinity);
        without += std::cmp_equal(label, label_of(region.variables[j])) ? 0 : 1;
      }
      least = std::min(least, sum);
      dissent = std::min<double>(dissent, without);
    }
    add_value(region.weight, dissent);
    bound_ += least;
  }

  const LabelData& data_;
  const LabelCertificate& certificate_;
  std::size_t next_ = 0;
  Rows<double> slacks_;
  std::vector<Load> loads_;
  std::vector<std::vector<double>> given_;
  std::vector<double> entries_;
  std::vector<double> lowest_;
  Unrounded value_;
  Unrounded bound_;
  double value_size_ = 0;
  double rounded_ = 0;
  Granularity divisor_;
};

}  // namespace

Verdict verify(const LabelProblem& problem, const LabelCertificate& certificate) {
  const LabelData& data = LabelData::of(problem);
  const auto rejected = [](std::string fault) { return Verdict{.fault = std::move(fault)}; };
  try {
    data.check_labelling(certificate.labelling);
  } catch (const std::invalid_argument& error) {
    return rejected(fmt::format("it is of another problem: {}", error.what()));
  }
  const auto is_sane = [&](float message) { return std::abs(certificate.unit * message) < 1e300; };
  if (!std::ranges::all_of(certificate.messages, is_sane))
    return rejected("a message is too large, or no number");
  LabelChecker checker(data, certificate);
  if (!checker.check_terms())
    return rejected("it is of another problem: the messages do not fit the terms");

  const double value = checker.value();
  if (data.contradictory || !std::isfinite(value)) return rejected("the labelling is forbidden");
  // A claim may be off by rounding, but never by much: huge numbers must not buy an excuse.
  const auto excused = [&](double rounding) {
    return std::min(rounding + checker.value_rounding(),
                    tolerance::certificate * (1 + std::abs(value)));
  };
  if (!(std::abs(value - certificate.value) <= tolerance::derived * std::abs(value) + excused(0)))
    return rejected(fmt::format("the labelling's value is {}, not {}", value, certificate.value));
  const double bound = std::min(checker.bound(), value);
  if (!(certificate.lower_bound <= bound + excused(2 * checker.rounding())))
    return rejected(
        fmt::format("the messages prove a bound of {}, not {}", bound, certificate.lower_bound));
  return {.accepted = true, .fault = "", .value = value, .lower_bound = bound};
}

}  // namespace dsfm
