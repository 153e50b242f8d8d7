#include "sparse/elimination_plan.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <utility>

namespace dsfm::convex {
namespace {

constexpr int none = -1;

/// The pattern seen in elimination order.
class OrderedPattern {
 public:
  OrderedPattern(const Pattern& pattern, const std::vector<int>& order)
      : pattern_(pattern), order_(order), pivot_of_(order.size()) {
    for (int pivot = 0; pivot < size(); ++pivot) pivot_of_[order[pivot]] = pivot;
  }

  [[nodiscard]] int size() const { return pattern_.size(); }

  /// Calls visit(other pivot, position in the pattern).
  template <class Visit>
  void for_neighbours(int pivot, const Visit& visit) const {
    const int column = order_[pivot];
    for (int at = pattern_.starts[column]; at < pattern_.starts[column + 1]; ++at) {
      visit(pivot_of_[pattern_.rows[at]], at);
    }
  }

  /// The position of the entry, or of its mirror image if that is the one below the diagonal.
  [[nodiscard]] int lower_position(int pivot, int at) const {
    const int row = pattern_.rows[at];
    return row >= order_[pivot] ? at : pattern_.position(order_[pivot], row);
  }

 private:
  const Pattern& pattern_;
  const std::vector<int>& order_;
  std::vector<int> pivot_of_;
};

std::vector<int> minimum_degree_order(const Pattern& pattern) {
  const int size = pattern.size();
  if (size == 0) return {};
  const std::vector<char> ones(pattern.rows.size(), 1);
  Eigen::SparseMatrix<char> matrix = Eigen::Map<const Eigen::SparseMatrix<char>>(
      size, size, static_cast<Eigen::Index>(ones.size()), pattern.starts.data(),
      pattern.rows.data(), ones.data());
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation;
  Eigen::AMDOrdering<int>()(matrix.selfadjointView<Eigen::Lower>(), permutation);
  return {permutation.indices().begin(), permutation.indices().end()};
}

std::vector<int> elimination_tree(const OrderedPattern& pattern) {
  std::vector<int> parent(pattern.size(), none);
  std::vector<int> ancestor(pattern.size(), none);
  for (int pivot = 0; pivot < pattern.size(); ++pivot) {
    pattern.for_neighbours(pivot, [&](int node, int) {
      while (node != none && node < pivot) {
        const int next = std::exchange(ancestor[node], pivot);
        if (next == none) parent[node] = pivot;
        node = next;
      }
    });
  }
  return parent;
}

/// An order with the same fill in which every subtree is consecutive.
std::vector<int> postordered(const Pattern& pattern, const std::vector<int>& order) {
  const std::vector<int> parent = elimination_tree(OrderedPattern(pattern, order));
  const int size = pattern.size();
  std::vector<int> weight(size, 1);
  for (int node = 0; node < size; ++node) {
    if (parent[node] != none) weight[parent[node]] += weight[node];
  }
  std::vector<int> result(size);
  std::vector<int> free_end(size);
  int roots_end = size;
  for (int node = size - 1; node >= 0; --node) {
    int& end = parent[node] == none ? roots_end : free_end[parent[node]];
    result[end - 1] = order[node];
    free_end[node] = end - 1;
    end -= weight[node];
  }
  return result;
}

/// The number of entries below the diagonal in each column of the factor.
std::optional<std::vector<int>> column_counts(const OrderedPattern& pattern,
                                              const std::vector<int>& parent) {
  std::vector<int> counts(pattern.size(), 0);
  std::vector<int> seen_in_row(pattern.size(), none);
  std::size_t total = 0;
  for (int row = 0; row < pattern.size(); ++row) {
    pattern.for_neighbours(row, [&](int node, int) {
      for (; node < row && seen_in_row[node] != row; node = parent[node]) {
        seen_in_row[node] = row;
        ++counts[node];
        ++total;
      }
    });
    if (total > max_factor_entries) return std::nullopt;
  }
  return counts;
}

/// Joins a front to its parent while the zeros that this stores cost less than a front of its own.
std::vector<Front> group_pivots(const std::vector<int>& parent, const std::vector<int>& counts) {
  // Merging fronts stores some zeros, and saves the overhead of many tiny dense products.
  constexpr double free_zeros = 24;
  constexpr double zero_share = 0.12;
  std::vector<Front> fronts;
  std::vector<double> nonzeros;
  for (int pivot = 0; pivot < static_cast<int>(parent.size()); ++pivot) {
    Front front;
    front.first = pivot;
    front.pivots = 1;
    double filled = counts[pivot] + 1;
    while (!fronts.empty() && parent[front.first - 1] != none && parent[front.first - 1] <= pivot) {
      const double width = front.pivots + fronts.back().pivots;
      const double stored = width * (width + 1) / 2 + width * counts[pivot];
      if (stored - filled - nonzeros.back() > free_zeros + zero_share * stored) break;
      front.first = fronts.back().first;
      front.pivots += fronts.back().pivots;
      filled += nonzeros.back();
      fronts.pop_back();
      nonzeros.pop_back();
    }
    fronts.push_back(std::move(front));
    nonzeros.push_back(filled);
  }
  return fronts;
}

/// Fills in each front's rows, children and entries.
void connect_fronts(const OrderedPattern& pattern, std::vector<Front>& fronts) {
  std::vector<int> front_of(pattern.size());
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    std::fill_n(front_of.begin() + fronts[f].first, fronts[f].pivots, static_cast<int>(f));
  }
  std::vector<int> seen_in(pattern.size(), none);
  std::vector<int> local(pattern.size());
  for (int f = 0; f < static_cast<int>(fronts.size()); ++f) {
    Front& front = fronts[f];
    const int end = front.first + front.pivots;
    const auto touch = [&](int row, int = 0) {
      if (row >= end && std::exchange(seen_in[row], f) != f) front.below.push_back(row);
    };
    for (int pivot = front.first; pivot < end; ++pivot) pattern.for_neighbours(pivot, touch);
    for (const int child : front.children) {
      for (const int row : fronts[child].below) touch(row);
    }
    std::sort(front.below.begin(), front.below.end());
    if (!front.below.empty()) fronts[front_of[front.below.front()]].children.push_back(f);

    int position = 0;
    for (int pivot = front.first; pivot < end; ++pivot) local[pivot] = position++;
    for (const int row : front.below) local[row] = position++;
    for (const int child : front.children) {
      for (const int row : fronts[child].below) fronts[child].in_parent.push_back(local[row]);
    }
    for (int pivot = front.first; pivot < end; ++pivot) {
      pattern.for_neighbours(pivot, [&](int row, int at) {
        if (row < pivot) return;
        front.entries.push_back(
            {pattern.lower_position(pivot, at), local[pivot] * front.height() + local[row]});
      });
    }
  }
}

double operations_of(const Front& front) {
  const double pivots = front.pivots;
  const auto below = static_cast<double>(front.below.size());
  return pivots * (pivots * pivots / 3 + pivots * below + below * below) / 2;
}

/// Cuts the tree into branches that each hold a small share of the work.
void split_into_branches(EliminationPlan& plan) {
  constexpr double branch_share = 1.0 / 24;
  // Its overhead, in operations.
  constexpr double cost_of_a_front = 500;
  const auto count = static_cast<int>(plan.fronts.size());
  const double limit = branch_share * (plan.operations + cost_of_a_front * count);
  std::vector<double> work(count);
  std::vector<bool> has_parent_in_branch(count, false);
  for (int f = 0; f < count; ++f) {
    work[f] = operations_of(plan.fronts[f]) + cost_of_a_front;
    for (const int child : plan.fronts[f].children) work[f] += work[child];
    for (const int child : plan.fronts[f].children) has_parent_in_branch[child] = work[f] <= limit;
  }
  int begin = 0;
  double gathered = 0;
  const auto close_branch = [&](int end) {
    if (begin < end) plan.branches.push_back({begin, end});
    begin = end;
    gathered = 0;
  };
  for (int f = 0; f < count; ++f) {
    if (work[f] > limit) {
      close_branch(f);
      plan.trunk.push_back(f);
      begin = f + 1;
    } else if (!has_parent_in_branch[f]) {
      gathered += work[f];
      if (gathered > limit / 2) close_branch(f + 1);
    }
  }
  close_branch(count);
}

}  // namespace

int Pattern::position(int row, int column) const {
  const auto begin = rows.begin();
  return static_cast<int>(
      std::lower_bound(begin + starts[column], begin + starts[column + 1], row) - begin);
}

std::optional<EliminationPlan> plan_elimination(const Pattern& pattern) {
  EliminationPlan plan;
  plan.order = postordered(pattern, minimum_degree_order(pattern));
  const OrderedPattern ordered(pattern, plan.order);
  const std::vector<int> parent = elimination_tree(ordered);
  const auto counts = column_counts(ordered, parent);
  if (!counts) return std::nullopt;

  plan.fronts = group_pivots(parent, *counts);
  connect_fronts(ordered, plan.fronts);
  for (Front& front : plan.fronts) {
    front.offset = plan.factor_size;
    plan.factor_size += static_cast<std::size_t>(front.height()) * front.pivots;
    plan.operations += operations_of(front);
  }
  split_into_branches(plan);
  return plan;
}

}  // namespace dsfm::convex
