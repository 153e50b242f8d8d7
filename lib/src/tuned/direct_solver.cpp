#include "tuned/direct_solver.hpp"

#include <algorithm>
#include <utility>

#include "sparse/dense_update.hpp"

namespace dsfm::convex {
namespace {

int extra_rows_for(const Cuts& cuts) {
  constexpr std::size_t least_rows = 16;
  // Extra rows of neighbouring terms fill in, so the low-rank form must be much the smaller.
  constexpr std::size_t least_saving = 6;
  const std::size_t rows = std::max(least_rows, 2 * cuts.size());
  return rows * least_saving <= cuts.dimension() ? static_cast<int>(rows) : 0;
}

std::size_t entries_of(std::size_t dimension, std::size_t extra_rows) {
  return extra_rows > 0 ? extra_rows * dimension : dimension * (dimension + 1) / 2;
}

Pattern pattern_of(const OuterModel& model, int dimension, const std::vector<int>& extra_rows) {
  std::vector<std::vector<int>> terms_of(dimension);
  std::vector<int> first_extra{dimension};
  for (std::size_t term = 0; term < model.terms(); ++term) {
    for (const int i : model.support(term)) terms_of[i].push_back(static_cast<int>(term));
    first_extra.push_back(first_extra.back() + extra_rows[term]);
  }

  Pattern pattern;
  std::vector<int> seen_in(first_extra.back(), -1);
  const auto add = [&](int row) {
    if (std::exchange(seen_in[row], pattern.size()) != pattern.size()) pattern.rows.push_back(row);
  };
  const auto close_column = [&] {
    add(pattern.size());
    std::sort(pattern.rows.begin() + pattern.starts.back(), pattern.rows.end());
    pattern.starts.push_back(static_cast<int>(pattern.rows.size()));
  };
  for (const std::vector<int>& terms : terms_of) {
    for (const int term : terms) {
      if (extra_rows[term] == 0) std::ranges::for_each(model.support(term), add);
      for (int row = first_extra[term]; row < first_extra[term + 1]; ++row) add(row);
    }
    close_column();
  }
  for (std::size_t term = 0; term < model.terms(); ++term) {
    for (int row = 0; row < extra_rows[term]; ++row) {
      std::ranges::for_each(model.support(term), add);
      close_column();
    }
  }
  return pattern;
}

void locate_entries(const OuterModel& model, int dimension, const Pattern& pattern,
                    DirectSolver::Layout& layout) {
  layout.values = pattern.rows.size();
  for (int i = 0; i < pattern.size(); ++i) {
    layout.diagonal_positions.push_back(pattern.position(i, i));
  }
  layout.positions.reserve(layout.starts.back());
  const auto locate = [&](int a, int b) {
    layout.positions.push_back(pattern.position(std::max(a, b), std::min(a, b)));
  };
  int extra_row = dimension;
  for (std::size_t term = 0; term < model.terms(); ++term) {
    const std::span<const int> support = model.support(term);
    for (int row = 0; row < layout.extra_rows[term]; ++row, ++extra_row) {
      for (const int i : support) locate(extra_row, i);
    }
    if (layout.extra_rows[term] > 0) continue;
    for (std::size_t j = 0; j < support.size(); ++j) {
      for (const int i : support.subspan(j)) locate(i, support[j]);
    }
  }
}

/// Writes the lower triangle of Σ u·uᵀ, by column.
void write_block(std::span<const double> rows, std::size_t dimension, std::span<double> block) {
  constexpr std::size_t worth_a_product = 12;
  if (dimension >= worth_a_product) {
    constexpr double add = -1;
    const auto size = static_cast<Eigen::Index>(dimension);
    Eigen::MatrixXd product = Eigen::MatrixXd::Zero(size, size);
    const DenseUpdate update{.target = product.data(),
                             .target_stride = size,
                             .a = rows.data(),
                             .a_stride = size,
                             .scales = &add,
                             .scale_stride = 0,
                             .rows = size,
                             .depth = std::ssize(rows) / size};
    for (Eigen::Index j = 0; j < size; j += DenseUpdate::width) {
      update.apply(j, std::min(size, j + DenseUpdate::width));
    }
    double* out = block.data();
    for (Eigen::Index j = 0; j < size; ++j) out = std::copy_n(&product(j, j), size - j, out);
    return;
  }
  std::ranges::fill(block, 0.0);
  for (; !rows.empty(); rows = rows.subspan(dimension)) {
    double* out = block.data();
    for (std::size_t j = 0; j < dimension; ++j) {
      for (std::size_t i = j; i < dimension; ++i) *out++ += rows[i] * rows[j];
    }
  }
}

}  // namespace

std::size_t DirectSolver::entries(const OuterModel& model) {
  std::size_t total = 0;
  for (std::size_t term = 0; term < model.terms(); ++term) {
    total += entries_of(model[term].dimension(), extra_rows_for(model[term]));
  }
  return total;
}

std::unique_ptr<DirectSolver> DirectSolver::plan(const OuterModel& model, int dimension) {
  Layout layout;
  layout.starts.push_back(0);
  for (std::size_t term = 0; term < model.terms(); ++term) {
    layout.extra_rows.push_back(extra_rows_for(model[term]));
    layout.starts.push_back(layout.starts.back() +
                            entries_of(model[term].dimension(), layout.extra_rows.back()));
  }
  if (layout.starts.back() > max_factor_entries) return nullptr;

  const Pattern pattern = pattern_of(model, dimension, layout.extra_rows);
  auto elimination = plan_elimination(pattern);
  if (!elimination) return nullptr;
  locate_entries(model, dimension, pattern, layout);
  return std::make_unique<DirectSolver>(std::move(layout), std::move(*elimination));
}

DirectSolver::DirectSolver(Layout layout, EliminationPlan plan)
    : layout_(std::move(layout)), ldlt_(std::move(plan)) {}

bool DirectSolver::fits(const OuterModel& model) const {
  for (std::size_t term = 0; term < model.terms(); ++term) {
    const auto rows = static_cast<std::size_t>(layout_.extra_rows[term]);
    if (rows > 0 && model[term].size() > rows) return false;
  }
  return true;
}

double DirectSolver::operations(const OuterModel& model) const {
  double total = ldlt_.plan().operations;
  for (std::size_t term = 0; term < model.terms(); ++term) {
    const std::size_t passes = layout_.extra_rows[term] > 0 ? 1 : model[term].size();
    total += static_cast<double>(passes * (layout_.starts[term + 1] - layout_.starts[term]));
  }
  return total;
}

bool DirectSolver::factorize(const OuterModel& model, const Curvature& curvature,
                             const Vector& diagonal, const Workers& workers,
                             const Deadline& deadline) {
  blocks_.resize(layout_.positions.size());
  workers.for_each(model.terms(), Workers::grain_for(model.terms()), [&](std::size_t term) {
    const auto block = std::span(blocks_).subspan(layout_.starts[term],
                                                  layout_.starts[term + 1] - layout_.starts[term]);
    if (layout_.extra_rows[term] == 0) {
      write_block(curvature.rows(term), model[term].dimension(), block);
    } else {
      std::fill(std::ranges::copy(curvature.rows(term), block.begin()).out, block.end(), 0.0);
    }
  });
  values_.assign(layout_.values, 0.0);
  for (std::size_t i = 0; i < blocks_.size(); ++i) values_[layout_.positions[i]] += blocks_[i];

  // A pivot below this share of its diagonal entry is rounding noise.
  constexpr double noise = 1e-15;
  std::vector<double> floors(layout_.diagonal_positions.size(), -1.0);
  for (std::size_t i = 0; i < floors.size(); ++i) {
    double& entry = values_[layout_.diagonal_positions[i]];
    if (const auto row = static_cast<Eigen::Index>(i); row < diagonal.size()) {
      floors[i] = diagonal[row] + noise * entry;
    }
    entry += floors[i];
  }
  return ldlt_.factorize(values_, floors, workers, deadline);
}

void DirectSolver::solve(Vector& b) const {
  std::vector<double> extended(layout_.diagonal_positions.size(), 0.0);
  std::copy(b.begin(), b.end(), extended.begin());
  ldlt_.solve(extended);
  std::copy_n(extended.begin(), b.size(), b.begin());
}

}  // namespace dsfm::convex
