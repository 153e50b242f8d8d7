#include "tuned/sparse_factor.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "sparse/dense_update.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

int extra_rows_for(const Curvature& curvature, std::size_t block) {
  constexpr std::size_t least_rows = 16;
  // The extra rows of overlapping blocks add nonzeros to the factor. So the low-rank form is used
  // only for a block that is this many times as wide as its extra rows are many.
  constexpr std::size_t least_saving = 6;
  const std::size_t rows = std::max(least_rows, 2 * curvature.rank(block));
  return rows * least_saving <= curvature.width(block) ? static_cast<int>(rows) : 0;
}

std::size_t entries_of(std::size_t dimension, std::size_t extra_rows) {
  return extra_rows > 0 ? extra_rows * dimension : dimension * (dimension + 1) / 2;
}

Pattern pattern_of(const Curvature& curvature, int dimension, const SparseFactor::Layout& layout) {
  const std::vector<int>& extra_rows = layout.extra_rows;
  std::vector<std::vector<int>> blocks_of(dimension);
  std::vector<int> first_extra{dimension};
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    for (const int i : curvature.support(layout.blocks[b]))
      blocks_of[i].push_back(static_cast<int>(b));
    first_extra.push_back(first_extra.back() + extra_rows[b]);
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
  for (const std::vector<int>& blocks : blocks_of) {
    for (const int b : blocks) {
      if (extra_rows[b] == 0) std::ranges::for_each(curvature.support(layout.blocks[b]), add);
      for (int row = first_extra[b]; row < first_extra[b + 1]; ++row) add(row);
    }
    close_column();
  }
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    for (int row = 0; row < extra_rows[b]; ++row) {
      std::ranges::for_each(curvature.support(layout.blocks[b]), add);
      close_column();
    }
  }
  return pattern;
}

void locate_entries(const Curvature& curvature, int dimension, const Pattern& pattern,
                    SparseFactor::Layout& layout) {
  layout.values = pattern.rows.size();
  for (int i = 0; i < pattern.size(); ++i) {
    layout.diagonal_positions.push_back(pattern.position(i, i));
  }
  layout.positions.reserve(layout.starts.back());
  const auto locate = [&](int a, int b) {
    layout.positions.push_back(pattern.position(std::max(a, b), std::min(a, b)));
  };
  int extra_row = dimension;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const std::span<const int> support = curvature.support(layout.blocks[b]);
    for (int row = 0; row < layout.extra_rows[b]; ++row, ++extra_row) {
      for (const int i : support) locate(extra_row, i);
    }
    if (layout.extra_rows[b] > 0) continue;
    for (std::size_t j = 0; j < support.size(); ++j) {
      for (const int i : support.subspan(j)) locate(i, support[j]);
    }
  }
}

/// Writes the lower triangle of Σ u·uᵀ, by column.
void write_block(std::span<const double> rows, std::size_t dimension, std::span<double> block,
                 const Workers& workers) {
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
    workers.for_ranges(dimension, DenseUpdate::width, [&](std::size_t begin, std::size_t end) {
      update.apply(static_cast<Eigen::Index>(begin), static_cast<Eigen::Index>(end));
    });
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

std::size_t SparseFactor::entries(const Curvature& curvature) {
  std::size_t total = 0;
  for (std::size_t block = 0; block < curvature.blocks(); ++block) {
    total += entries_of(curvature.width(block), extra_rows_for(curvature, block));
  }
  return total;
}

std::unique_ptr<SparseFactor> SparseFactor::plan(const Curvature& curvature,
                                                 const std::vector<std::size_t>& blocks,
                                                 int dimension, bool low_rank) {
  Layout layout;
  layout.starts.push_back(0);
  for (const std::size_t block : blocks) {
    const int extra_rows = low_rank ? extra_rows_for(curvature, block) : 0;
    if (!layout.blocks.empty() && layout.last_blocks.back() + 1 == block &&
        layout.extra_rows.back() + extra_rows == 0 &&
        std::ranges::equal(curvature.support(block - 1), curvature.support(block))) {
      layout.last_blocks.back() = block;
      continue;
    }
    layout.blocks.push_back(block);
    layout.last_blocks.push_back(block);
    layout.extra_rows.push_back(extra_rows);
    layout.starts.push_back(layout.starts.back() +
                            entries_of(curvature.width(block), layout.extra_rows.back()));
  }
  if (layout.starts.back() > max_factor_entries) return nullptr;

  const Pattern pattern = pattern_of(curvature, dimension, layout);
  auto elimination = plan_elimination(pattern);
  if (!elimination) return nullptr;
  locate_entries(curvature, dimension, pattern, layout);
  return std::make_unique<SparseFactor>(std::move(layout), std::move(*elimination));
}

SparseFactor::SparseFactor(Layout layout, EliminationPlan plan)
    : layout_(std::move(layout)), ldlt_(std::move(plan)) {}

bool SparseFactor::fits(const Curvature& curvature) const {
  for (std::size_t b = 0; b < layout_.blocks.size(); ++b) {
    const auto rows = static_cast<std::size_t>(layout_.extra_rows[b]);
    if (rows > 0 && curvature.rank(layout_.blocks[b]) > rows) return false;
  }
  return true;
}

std::span<const double> SparseFactor::rows(const Curvature& curvature, std::size_t b) const {
  const auto last = curvature.rows(layout_.last_blocks[b]);
  return {curvature.rows(layout_.blocks[b]).data(), last.data() + last.size()};
}

double SparseFactor::operations(const Curvature& curvature) const {
  double total = ldlt_.plan().operations;
  for (std::size_t b = 0; b < layout_.blocks.size(); ++b) {
    const std::size_t width = std::max<std::size_t>(1, curvature.width(layout_.blocks[b]));
    const std::size_t passes = layout_.extra_rows[b] > 0 ? 1 : rows(curvature, b).size() / width;
    total += static_cast<double>(passes * (layout_.starts[b + 1] - layout_.starts[b]));
  }
  return total;
}

bool SparseFactor::factorize(const Curvature& curvature, const Vector& diagonal,
                             const Workers& workers, const Deadline& deadline) {
  assert(fits(curvature));
  blocks_.resize(layout_.positions.size());
  const std::size_t count = layout_.blocks.size();
  workers.for_each(count, Workers::grain_for(count), [&](std::size_t b) {
    const auto out =
        std::span(blocks_).subspan(layout_.starts[b], layout_.starts[b + 1] - layout_.starts[b]);
    if (layout_.extra_rows[b] == 0) {
      write_block(rows(curvature, b), curvature.width(layout_.blocks[b]), out, workers);
    } else {
      std::fill(std::ranges::copy(rows(curvature, b), out.begin()).out, out.end(), 0.0);
    }
  });
  values_.assign(layout_.values, 0.0);
  for (std::size_t i = 0; i < blocks_.size(); ++i) values_[layout_.positions[i]] += blocks_[i];

  std::vector<double> floors(layout_.diagonal_positions.size(), -1.0);
  for (std::size_t i = 0; i < floors.size(); ++i) {
    double& entry = values_[layout_.diagonal_positions[i]];
    if (const auto row = static_cast<Eigen::Index>(i); row < diagonal.size()) {
      floors[i] = diagonal[row] + tolerance::cholesky_pivot * entry;
    }
    entry += floors[i];
  }
  return ldlt_.factorize(values_, floors, workers, deadline);
}

}  // namespace dsfm::convex
