#include "sparse/ldlt.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <utility>

#include "sparse/dense_update.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

using Eigen::Index;
using Block = Eigen::Ref<Eigen::MatrixXd>;

/// Columns that are factorized one by one before the rest of the panel is updated by a product.
constexpr Index strip_width = 12;

/// target −= columns · diag(pivots) · (the top rows of columns)ᵀ, on and below the diagonal.
void subtract_product(Block target, const Block& columns, const Block& diagonal_block,
                      const Workers& workers) {
  const DenseUpdate update{.target = target.data(),
                           .target_stride = target.outerStride(),
                           .a = columns.data(),
                           .a_stride = columns.outerStride(),
                           .scales = diagonal_block.data(),
                           .scale_stride = diagonal_block.outerStride() + 1,
                           .rows = target.rows(),
                           .depth = columns.cols()};
  if (target.cols() <= DenseUpdate::width) return update.apply(0, target.cols());
  workers.for_ranges(target.cols(), DenseUpdate::width, [&](std::size_t begin, std::size_t end) {
    update.apply(static_cast<Index>(begin), static_cast<Index>(end));
  });
}

/// Factorizes the panel in place: by halves, so that nearly all the work is matrix products.
void factorize_panel(Block panel, std::span<const double> floors, const Workers& workers) {
  const Index width = panel.cols();
  if (width > strip_width) {
    const Index half = width / 2;
    const Index rest = panel.rows() - half;
    factorize_panel(panel.leftCols(half), floors.first(half), workers);
    subtract_product(panel.bottomRightCorner(rest, width - half),
                     panel.bottomLeftCorner(rest, half), panel.topLeftCorner(half, half), workers);
    factorize_panel(panel.bottomRightCorner(rest, width - half), floors.subspan(half), workers);
    return;
  }
  for (Index j = 0; j < width; ++j) {
    for (Index k = 0; k < j; ++k) {
      const double factor = panel(j, k) * panel(k, k);
      for (Index i = j; i < panel.rows(); ++i) panel(i, j) -= factor * panel(i, k);
    }
    if (!(panel(j, j) / floors[j] >= 1)) panel(j, j) = floors[j];
    const double inverse = 1 / panel(j, j);
    for (Index i = j + 1; i < panel.rows(); ++i) panel(i, j) *= inverse;
  }
}

/// Adds a child's Schur complement to its parent's panel and complement.
void add_child(const Front& child, const Eigen::MatrixXd& from, Block panel, Block complement) {
  const std::vector<int>& rows = child.in_parent;
  for (Index j = 0; j < from.cols(); ++j) {
    const bool in_panel = rows[j] < panel.cols();
    const Index shift = in_panel ? 0 : panel.cols();
    double* column = in_panel ? &panel(0, rows[j]) : &complement(0, rows[j] - shift);
    for (Index i = j; i < from.rows(); ++i) column[rows[i] - shift] += from(i, j);
  }
}

}  // namespace

Ldlt::Ldlt(EliminationPlan plan) : plan_(std::move(plan)) {}

bool Ldlt::factorize(std::span<const double> values, std::span<const double> floors,
                     const Workers& workers, const Deadline& deadline) {
  factor_.resize(plan_.factor_size);
  std::vector<double> ordered_floors(floors.size());
  for (std::size_t i = 0; i < floors.size(); ++i) ordered_floors[i] = floors[plan_.order[i]];
  std::vector<Eigen::MatrixXd> complements(plan_.fronts.size());

  const auto eliminate = [&](int f) {
    const Front& front = plan_.fronts[f];
    const auto below = static_cast<Index>(front.below.size());
    Eigen::Map<Eigen::MatrixXd> panel(&factor_[front.offset], front.height(), front.pivots);
    panel.setZero();
    for (const Front::Entry entry : front.entries) panel(entry.target) = values[entry.source];
    complements[f].setZero(below, below);
    for (const int child : front.children) {
      add_child(plan_.fronts[child], complements[child], panel, complements[f]);
      complements[child].resize(0, 0);
    }
    factorize_panel(panel, std::span(ordered_floors).subspan(front.first, front.pivots), workers);
    subtract_product(complements[f], panel.bottomRows(below), panel.topRows(front.pivots), workers);
  };

  workers.for_each(plan_.branches.size(), 1, [&](std::size_t b) {
    if (deadline.passed()) return;
    for (int f = plan_.branches[b].begin; f < plan_.branches[b].end; ++f) eliminate(f);
  });
  for (const int f : plan_.trunk) {
    if (deadline.passed()) return false;
    eliminate(f);
  }
  return !deadline.passed();
}

void Ldlt::solve(std::span<double> b) const {
  std::vector<double> x(b.size());
  for (std::size_t i = 0; i < b.size(); ++i) x[i] = b[plan_.order[i]];
  std::vector<double> local;
  const auto gather = [&](const Front& front) {
    local.resize(front.height());
    std::copy_n(&x[front.first], front.pivots, local.begin());
    for (std::size_t i = 0; i < front.below.size(); ++i)
      local[front.pivots + i] = x[front.below[i]];
  };
  const auto column = [&](const Front& front, int j) {
    const auto height = static_cast<std::size_t>(front.height());
    return std::span(&factor_[front.offset + j * height + j], height - j);
  };

  for (const Front& front : plan_.fronts) {
    gather(front);
    for (int j = 0; j < front.pivots; ++j) {
      const auto entries = column(front, j);
      add_scaled(std::span(local).subspan(j + 1), -local[j], entries.subspan(1));
      x[front.first + j] = local[j] / entries[0];
    }
    for (std::size_t i = 0; i < front.below.size(); ++i)
      x[front.below[i]] = local[front.pivots + i];
  }
  for (std::size_t f = plan_.fronts.size(); f-- > 0;) {
    const Front& front = plan_.fronts[f];
    gather(front);
    for (int j = front.pivots - 1; j >= 0; --j) {
      local[j] -= dot(column(front, j).subspan(1), std::span(local).subspan(j + 1));
      x[front.first + j] = local[j];
    }
  }
  for (std::size_t i = 0; i < b.size(); ++i) b[plan_.order[i]] = x[i];
}

void Ldlt::solve(std::span<Bundle> b) const {
  // This works on the rows in place, through pointers. A bundle is large, so copying it into
  // elimination order would cost more than looking it up.
  std::vector<Bundle*> local;
  const auto locate = [&](const Front& front) {
    local.resize(front.height());
    for (int j = 0; j < front.pivots; ++j) local[j] = &b[plan_.order[front.first + j]];
    for (std::size_t i = 0; i < front.below.size(); ++i) {
      local[front.pivots + i] = &b[plan_.order[front.below[i]]];
    }
  };
  const auto forward = [&](const Front& front) {
    locate(front);
    const double* column = &factor_[front.offset];
    for (int j = 0; j < front.pivots; ++j, column += front.height()) {
      const Bundle pivot = *local[j];
      if (pivot.lanes == Bundle().lanes) continue;
      for (std::size_t i = j + 1; i < local.size(); ++i) local[i]->add(-column[i], pivot);
      *local[j] = {};
      local[j]->add(1 / column[j], pivot);
    }
  };
  const auto backward = [&](const Front& front) {
    locate(front);
    for (int j = front.pivots - 1; j >= 0; --j) {
      const double* column = &factor_[front.offset + j * local.size()];
      Bundle sum = *local[j];
      for (std::size_t i = local.size(); --i > static_cast<std::size_t>(j);) {
        sum.add(-column[i], *local[i]);
      }
      *local[j] = sum;
    }
  };
  platform::with_wide_vectors([&] {
    std::for_each(plan_.fronts.begin(), plan_.fronts.end(), forward);
    std::for_each(plan_.fronts.rbegin(), plan_.fronts.rend(), backward);
  });
}

void factorize_dense(std::span<double> matrix, std::span<const double> floors,
                     const Workers& workers) {
  const auto size = static_cast<Index>(floors.size());
  factorize_panel(Eigen::Map<Eigen::MatrixXd>(matrix.data(), size, size), floors, workers);
}

void solve_dense(std::span<const double> factor, std::span<double> b) {
  const std::size_t size = b.size();
  const auto below = [&](std::size_t j) { return factor.subspan(j * size + j + 1, size - j - 1); };
  for (std::size_t j = 0; j < size; ++j) {
    add_scaled(b.subspan(j + 1), -b[j], below(j));
    b[j] /= factor[j * size + j];
  }
  for (std::size_t j = size; j-- > 0;) b[j] -= dot(below(j), b.subspan(j + 1));
}

}  // namespace dsfm::convex
