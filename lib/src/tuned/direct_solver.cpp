#include "tuned/direct_solver.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace dsfm::convex {
namespace {

/// One way to divide the blocks between the sparse factor and the border.
struct Split {
  Border border;
  std::vector<std::size_t> sparse;
  /// An estimate of its multiplications, made before the factor's nonzeros are known.
  double estimate = 0;
};

/// The border takes the blocks of this width or more that are `thinness` times as wide as their
/// rank.
Split split_blocks(const Curvature& curvature, int dimension, std::size_t least_width,
                   std::size_t thinness) {
  Split split;
  std::vector<std::size_t> border;
  std::vector<double> widest(dimension, 1.0);  // By coordinate, of its blocks in the sparse factor.
  for (std::size_t block = 0; block < curvature.blocks(); ++block) {
    const std::size_t width = curvature.width(block);
    if (width >= least_width && width >= thinness * curvature.rank(block)) {
      border.push_back(block);
      continue;
    }
    split.sparse.push_back(block);
    split.estimate += static_cast<double>(curvature.rows(block).size() * width) / 2;
    for (const int i : curvature.support(block)) {
      widest[i] = std::max(widest[i], static_cast<double>(width));
    }
  }
  double factor_size = 0;
  for (const double width : widest) {
    split.estimate += width * width / 6;
    factor_size += width;
  }
  split.border = Border(std::move(border));
  split.estimate += split.border.operations(curvature, factor_size);
  return split;
}

/// The most promising first.
std::vector<Split> splits_to_try(const Curvature& curvature, int dimension, bool low_rank) {
  std::vector<Split> splits = {split_blocks(curvature, dimension, dimension + 1, 1)};
  if (!low_rank) return splits;
  // A border that takes more than this is slower than conjugate gradients, and crowds the memory.
  constexpr double costliest_border = 3e10;
  for (const std::size_t least_width : {8, 40, 200}) {
    for (const std::size_t thinness : {1, 3, 12}) {
      Split split = split_blocks(curvature, dimension, least_width, thinness);
      const auto is_same = [&](const Split& other) { return other.sparse == split.sparse; };
      if (split.border.operations(curvature, dimension) <= costliest_border &&
          std::ranges::none_of(splits, is_same)) {
        splits.push_back(std::move(split));
      }
    }
  }
  std::ranges::stable_sort(splits, {}, &Split::estimate);
  return splits;
}

}  // namespace

std::unique_ptr<DirectSolver> DirectSolver::plan(const Curvature& curvature, int dimension,
                                                 bool low_rank) {
  std::unique_ptr<DirectSolver> best;
  for (Split& split : splits_to_try(curvature, dimension, low_rank)) {
    if (best && split.estimate >= best->planned_operations_) break;
    auto sparse = SparseFactor::plan(curvature, split.sparse, dimension, low_rank);
    if (!sparse) continue;
    auto solver =
        std::make_unique<DirectSolver>(std::move(sparse), std::move(split.border), curvature);
    if (!best || solver->planned_operations_ < best->planned_operations_) best = std::move(solver);
  }
  return best;
}

DirectSolver::DirectSolver(std::unique_ptr<SparseFactor> sparse, Border border,
                           const Curvature& curvature)
    : sparse_(std::move(sparse)),
      border_(std::move(border)),
      planned_blocks_(curvature.blocks()),
      planned_operations_(operations(curvature)) {}

bool DirectSolver::fits(const Curvature& curvature) const {
  // A border's cost grows fast with its cuts. At this many times the planned cost, a new plan is
  // made.
  constexpr double outgrown = 1.5;
  return curvature.blocks() == planned_blocks_ && sparse_->fits(curvature) &&
         (border_.blocks().empty() || operations(curvature) <= outgrown * planned_operations_);
}

double DirectSolver::operations(const Curvature& curvature) const {
  return sparse_->operations(curvature) +
         border_.operations(curvature, sparse_->solve_operations());
}

bool DirectSolver::factorize(const Curvature& curvature, const Vector& diagonal,
                             const Workers& workers, const Deadline& deadline) {
  return sparse_->factorize(curvature, diagonal, workers, deadline) &&
         border_.factorize(curvature, *sparse_, diagonal.size(), workers, deadline);
}

void DirectSolver::solve(Vector& b) const {
  std::vector<double> x(b.begin(), b.end());
  border_.solve(*sparse_, x);
  std::ranges::copy(x, b.data());
}

}  // namespace dsfm::convex
