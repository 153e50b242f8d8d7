#include "sparse/dense_update.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm::convex {
namespace {

using Index = std::ptrdiff_t;

/// Four lanes × two vectors × six columns: twelve sums, which leave four of 16 registers to load
/// into.
constexpr Index lanes = 4;
constexpr Index tile_rows = 2 * lanes;
constexpr Index tile_columns = 6;
/// Keeps both packed operands in the first levels of cache.
constexpr Index block_depth = 64;

using Lanes = platform::FourDoubles;

DSFM_ALWAYS_INLINE void update_tile(const double* left, const double* right, Index depth,
                                    double* target, Index stride, Index rows, Index columns) {
  Lanes sums[tile_columns][2] = {};
  for (Index k = 0; k < depth; ++k) {
    Lanes upper;
    Lanes lower;
    std::memcpy(&upper, left + k * tile_rows, sizeof upper);
    std::memcpy(&lower, left + k * tile_rows + lanes, sizeof lower);
    DSFM_UNROLL(6)
    for (Index j = 0; j < tile_columns; ++j) {
      sums[j][0] += upper * right[k * tile_columns + j];
      sums[j][1] += lower * right[k * tile_columns + j];
    }
  }
  std::array<double, tile_rows * tile_columns> tile;
  DSFM_UNROLL(6)
  for (Index j = 0; j < tile_columns; ++j) {
    const Lanes upper = sums[j][0];
    const Lanes lower = sums[j][1];
    std::memcpy(&tile[j * tile_rows], &upper, sizeof upper);
    std::memcpy(&tile[j * tile_rows + lanes], &lower, sizeof lower);
  }
  for (Index j = 0; j < columns; ++j) {
    if (rows == tile_rows) {
      for (Index i = 0; i < tile_rows; ++i) target[j * stride + i] -= tile[j * tile_rows + i];
    } else {
      for (Index i = 0; i < rows; ++i) target[j * stride + i] -= tile[j * tile_rows + i];
    }
  }
}

DSFM_ALWAYS_INLINE void update_block(const DenseUpdate& u, Index first, Index end, Index first_k,
                                     Index depth) {
  std::array<double, DenseUpdate::width * block_depth> right;
  std::array<double, tile_rows * block_depth> left;
  const double* const a = u.a + first_k * u.a_stride;
  for (Index j = first; j < end; j += tile_columns) {
    double* packed = &right[(j - first) * depth];
    for (Index k = 0; k < depth; ++k) {
      const double scale = u.scales[(first_k + k) * u.scale_stride];
      for (Index c = j; c < j + tile_columns; ++c)
        *packed++ = c < end ? scale * a[k * u.a_stride + c] : 0;
    }
  }
  for (Index i = first; i < u.rows; i += tile_rows) {
    const Index rows = std::min(tile_rows, u.rows - i);
    for (Index k = 0; k < depth; ++k) {
      const double* const from = a + k * u.a_stride + i;
      if (rows == tile_rows) {
        std::memcpy(&left[k * tile_rows], from, tile_rows * sizeof(double));
      } else {
        for (Index r = 0; r < tile_rows; ++r) left[k * tile_rows + r] = r < rows ? from[r] : 0;
      }
    }
    for (Index j = first; j < std::min(end, i + rows); j += tile_columns) {
      update_tile(left.data(), &right[(j - first) * depth], depth,
                  u.target + j * u.target_stride + i, u.target_stride, rows,
                  std::min(tile_columns, end - j));
    }
  }
}

}  // namespace

void DenseUpdate::apply(Index first, Index end) const {
  platform::with_wide_vectors([&] {
    for (Index k = 0; k < depth; k += block_depth)
      update_block(*this, first, end, k, std::min(block_depth, depth - k));
  });
}

}  // namespace dsfm::convex
