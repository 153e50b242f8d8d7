#include "labels/move.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/table.hpp"

namespace dsfm {
namespace {

constexpr Element still = -1;
constexpr double least_share_for_all = 0.4;
/// A violation of submodularity below this share of a term's values is put down to rounding.
constexpr double move_rounding = 1e-14;

class MoveBuilder {
 public:
  MoveBuilder(const LabelData& data, const Move& move, std::span<const int> labelling,
              double forbidden)
      : data_(data),
        move_(move),
        labelling_(labelling),
        forbidden_(forbidden),
        elements_(data.variables(), still),
        result_{Problem(0), {}, {}} {
    int moving = 0;
    for (int v = 0; v < data.variables(); ++v) moving += move.first[v] != move.second[v] ? 1 : 0;
    // If many move, the others get elements too, with no terms. A grid then stays a grid.
    const bool keeps_numbers = moving > least_share_for_all * data.variables();
    for (int v = 0; v < data.variables(); ++v) {
      if (move.first[v] == move.second[v]) {
        if (!keeps_numbers) continue;
        result_.variables.push_back(v);
        weights_.push_back(0);
        continue;
      }
      elements_[v] = static_cast<Element>(weights_.size());
      if (takes_second(v)) result_.present.push_back(elements_[v]);
      result_.variables.push_back(v);
      weights_.push_back(finite(data.unary(v, move.second[v])) -
                         finite(data.unary(v, move.first[v])));
    }
    result_.problem = Problem(static_cast<int>(weights_.size()));
  }

  MoveProblem build() && {
    for (const PairGroup& group : data_.pairs) {
      for (const Edge& edge : group.edges) add_pair(group, edge);
    }
    for (const LabelData::Table& table : data_.tables) add_table(table);
    for (const LabelData::Region& region : data_.regions) add_region(region);
    result_.problem.add_modular(weights_);
    result_.problem.add_cut(edges_);
    return std::move(result_);
  }

 private:
  [[nodiscard]] double finite(double cost) const { return finite_or(cost, forbidden_); }
  [[nodiscard]] bool takes_second(int v) const { return labelling_[v] != move_.first[v]; }

  /// What is added to a term that violates submodularity by `breach` on two variables. It charges
  /// that amount when only the first of them is in the set, or else when only the second is. The
  /// term is then submodular on those two, nowhere lower than before, and unchanged at the present
  /// labels.
  struct Bound {
    double only_first;
    double only_second;
  };
  Bound bound_for(int u, int v, double breach) {
    result_.bounded = true;
    // One of the two cases is not charged. If the present labels are one of them, it must be that
    // one. Otherwise it is the case that the weights so far make cheaper.
    const bool spare_first = takes_second(u) != takes_second(v)
                                 ? takes_second(u)
                                 : weights_[elements_[u]] < weights_[elements_[v]];
    return spare_first ? Bound{0, breach} : Bound{breach, 0};
  }

  void add_pair(const PairGroup& group, const Edge& edge) {
    const int u = edge.from;
    const int v = edge.to;
    if (elements_[u] == still && elements_[v] == still) return;
    const auto cost = [&](int a, int b) { return finite(edge.weight * group(a, b)); };
    const double neither = cost(move_.first[u], move_.first[v]);
    double only_u = cost(move_.second[u], move_.first[v]) - neither;
    double only_v = cost(move_.first[u], move_.second[v]) - neither;
    double weight = 0;
    if (elements_[u] != still && elements_[v] != still) {
      const double both = cost(move_.second[u], move_.second[v]);
      const double breach = both - neither - only_u - only_v;
      if (breach > move_rounding * (std::abs(both) + std::abs(neither))) {
        const Bound bound = bound_for(u, v, breach);
        only_u += bound.only_first;
        only_v += bound.only_second;
      } else if (breach < 0) {
        weight = -breach / 2;
        edges_.push_back({elements_[u], elements_[v], weight});
      }
    }
    if (elements_[u] != still) weights_[elements_[u]] += only_u - weight;
    if (elements_[v] != still) weights_[elements_[v]] += only_v - weight;
  }

  void add_table(const LabelData::Table& table) {
    std::vector<int> moving;
    std::vector<Element> elements;
    std::vector<std::size_t> indices{0};
    for (const int v : table.variables) {
      const std::size_t count = indices.size();
      for (std::size_t& index : indices) index = index * data_.labels[v] + move_.first[v];
      if (elements_[v] == still) continue;
      for (std::size_t i = 0; i < count; ++i)
        indices.push_back(indices[i] - move_.first[v] + move_.second[v]);
      moving.push_back(v);
      elements.push_back(elements_[v]);
    }
    if (moving.empty()) return;
    std::vector<double> values;
    values.reserve(indices.size());
    for (const std::size_t index : indices) values.push_back(finite(table.values[index]));
    // Making the table submodular can cancel its large entries. Their rounding errors may then be a
    // violation on the scale of the entries that remain, so the step is repeated.
    for (bool breached = true; breached;) breached = bound_table(moving, values);
    result_.problem.add_table(elements, values);
  }

  /// Raises entries of the table to remove its violations of submodularity. Returns whether it had
  /// any.
  bool bound_table(const std::vector<int>& moving, std::vector<double>& values) {
    std::map<std::pair<int, int>, double> breaches;
    const double noise = move_rounding * largest_magnitude(values);
    for_second_differences<double>(values, [&](unsigned, int a, int b, double breach) {
      if (breach > noise) breaches[{a, b}] = std::max(breaches[{a, b}], breach);
    });
    for (const auto& [positions, breach] : breaches) {
      const auto [a, b] = positions;
      const Bound bound = bound_for(moving[a], moving[b], breach);
      for (unsigned set = 0; set < values.size(); ++set) {
        const bool has_a = (set >> a & 1U) != 0;
        if (has_a != ((set >> b & 1U) != 0))
          values[set] += has_a ? bound.only_first : bound.only_second;
      }
    }
    return !breaches.empty();
  }

  /// At most one label can be missing from fewer than half of the variables. So, up to a constant,
  /// the cost is the sum over labels of min(truncation, the variables without it): a concave
  /// function of how many come to that label, or leave it.
  void add_region(const LabelData::Region& region) {
    struct Traffic {
      int holding = 0;  // The variables that have this label if the set is empty.
      int direction = 0;
      std::vector<Element> elements;
    };
    std::map<int, Traffic> by_label;
    for (const int v : region.variables) {
      ++by_label[move_.first[v]].holding;
      if (elements_[v] == still) continue;
      for (const auto& [label, direction] :
           {std::pair(move_.first[v], -1), std::pair(move_.second[v], 1)}) {
        by_label[label].direction = direction;
        by_label[label].elements.push_back(elements_[v]);
      }
    }
    for (const auto& [label, traffic] : by_label) {
      std::vector<double> values;
      for (int count = 0; count <= std::ssize(traffic.elements); ++count) {
        const auto without =
            std::ssize(region.variables) - traffic.holding - traffic.direction * count;
        values.push_back(region.weight * std::min(region.truncation, static_cast<double>(without)));
      }
      if (values.front() != values.back())
        result_.problem.add_cardinality(traffic.elements, values);
    }
  }

  const LabelData& data_;
  const Move& move_;
  std::span<const int> labelling_;
  double forbidden_;
  std::vector<Element> elements_;
  BigVector<double> weights_;
  BigVector<Edge> edges_;
  MoveProblem result_;
};

}  // namespace

MoveProblem move_problem(const LabelData& data, const Move& move, std::span<const int> labelling,
                         double forbidden) {
  return MoveBuilder(data, move, labelling, forbidden).build();
}

}  // namespace dsfm
