// Checks a LabelCertificate. It reads the problem's numbers, and shares no method with the solver:
// every least value is found by trying every choice.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "labels/label_data.hpp"
#include "support/numbers.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

class LabelChecker {
 public:
  LabelChecker(const LabelData& data, const LabelCertificate& certificate)
      : data_(data), certificate_(certificate) {
    for (int v = 0; v < data.variables(); ++v) {
      costs_.add_filled(data.labels[v]);
      for (int label = 0; label < data.labels[v]; ++label) {
        costs_[v][label] = data.allows(v, label) ? see(data.unary(v, label)) : infinity;
      }
    }
    add(see(data.constant), see(data.constant));
  }

  /// Returns false if the messages are too few or too many.
  bool check_terms() {
    for (const PairGroup& group : data_.pairs) {
      for (const Edge& edge : group.edges) {
        if (!take(std::array{edge.from, edge.to})) return false;
        check_pair(group, edge);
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
    for (int v = 0; v < data_.variables(); ++v)
      add(data_.allows(v, label_of(v)) ? data_.unary(v, label_of(v)) : infinity,
          std::ranges::min(costs_[v]));
    return next_ == certificate_.messages.size();
  }

  [[nodiscard]] double value() const { return value_.value(); }
  /// The most that rounding can have moved the bound by.
  [[nodiscard]] double rounding() const { return 4 * epsilon * size_; }
  [[nodiscard]] double bound() const {
    const double bound = bound_.value() - rounding();
    return std::abs(bound) < 0x1p52 * divisor_ ? divisor_ * std::ceil(bound / divisor_) : bound;
  }

 private:
  [[nodiscard]] int label_of(int v) const { return certificate_.labelling[v]; }

  /// Keeps `divisor_` a power of two that divides every cost.
  double see(double cost) {
    constexpr double finest = 0x1p-80;
    while (std::isfinite(cost) && divisor_ > 0 && cost / divisor_ != std::floor(cost / divisor_))
      divisor_ = divisor_ > finest ? divisor_ / 2 : 0;
    if (cost != 0 && std::abs(cost) < divisor_) divisor_ = 0;
    return cost;
  }

  void add(double value, double least) {
    value_ += value;
    bound_ += least;
    size_ += std::abs(least);
  }

  /// Gives the variables their next messages, and keeps those for the term.
  bool take(std::span<const int> variables) {
    given_.resize(variables.size());
    for (std::size_t j = 0; j < variables.size(); ++j) {
      const auto costs = costs_[variables[j]];
      if (certificate_.messages.size() - next_ < costs.size()) return false;
      given_[j].resize(costs.size());
      double largest = 0;
      for (std::size_t label = 0; label < costs.size(); ++label) {
        costs[label] += given_[j][label] = certificate_.unit * certificate_.messages[next_++];
        largest = std::max(largest, std::abs(given_[j][label]));
      }
      size_ += static_cast<double>(variables.size()) * largest +
               std::abs(finite_or(std::ranges::min(costs), 0));
    }
    return true;
  }

  void check_pair(const PairGroup& group, const Edge& edge) {
    const auto rows = static_cast<int>(given_[0].size());
    const auto columns = static_cast<int>(given_[1].size());
    // A table's entries, or a distance at each difference from 1 − rows on.
    entries_.clear();
    for (const double cost : group.table) entries_.push_back(see(edge.weight * cost));
    for (int difference = 1 - rows; group.table.empty() && difference < columns; ++difference)
      entries_.push_back(see(edge.weight * group.distance(difference)));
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
    add(row(label_of(edge.from))[label_of(edge.to)], std::ranges::min(lowest_));
  }

  void check_table(const LabelData::Table& table) {
    double least = infinity;
    double value = 0;
    for (std::size_t index = 0; index < table.values.size(); ++index) {
      double cost = see(table.values[index]);
      bool is_chosen = true;
      for (std::size_t j = given_.size(), rest = index; j-- > 0; rest /= given_[j].size()) {
        cost -= given_[j][rest % given_[j].size()];
        is_chosen =
            is_chosen && std::cmp_equal(rest % given_[j].size(), label_of(table.variables[j]));
      }
      least = std::min(least, cost);
      if (is_chosen) value = table.values[index];
    }
    add(value, least);
  }

  /// Its cost is the least of the truncation and, for each label, the number of variables without
  /// it.
  void check_region(const LabelData::Region& region) {
    see(region.weight);
    double value = see(region.weight * region.truncation);
    double least = value;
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
      value = std::min(value, region.weight * without);
    }
    add(value, least);
  }

  const LabelData& data_;
  const LabelCertificate& certificate_;
  std::size_t next_ = 0;
  Rows<double> costs_;
  std::vector<std::vector<double>> given_;
  std::vector<double> entries_;
  std::vector<double> lowest_;
  convex::Sum value_;
  convex::Sum bound_;
  double size_ = 0;
  double divisor_ = 0x1p400;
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
  constexpr double printing = 1e-12;
  if (data.contradictory || !std::isfinite(value)) return rejected("the labelling is forbidden");
  if (!(std::abs(value - certificate.value) <= printing * std::abs(value)))
    return rejected(fmt::format("the labelling's value is {}, not {}", value, certificate.value));
  const double bound = std::min(checker.bound(), value);
  // The claim may be above the bound by rounding, but never by much: huge messages must not buy an
  // excuse.
  constexpr double most_excused = 1e-9;
  if (!(certificate.lower_bound <=
        bound + std::min(2 * checker.rounding(), most_excused * (1 + std::abs(value)))))
    return rejected(
        fmt::format("the messages prove a bound of {}, not {}", bound, certificate.lower_bound));
  return {.accepted = true, .fault = "", .value = value, .lower_bound = bound};
}

}  // namespace dsfm
