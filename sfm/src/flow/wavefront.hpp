// Many steps of a method on a grid, in few passes over the memory.
//
// A step has two halves. The first updates each node from the edges at it, and the second each edge
// from its two nodes. An edge is numbered by its lower end, and none reaches further than a *lag*.
// So a step can run a lag behind the one before, on data that is still in the cache. Threads take a
// slab each, which narrows from step to step, and then fill the wedges between the slabs. The
// result is that of whole steps, one after another.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"
#include "run/limits.hpp"

namespace dsfm {

inline constexpr std::size_t cache_line = 64;
/// The most nodes or edges in one call of a half. Their arrays fit in the first cache.
inline constexpr std::ptrdiff_t wavefront_run = 1024;

/// A multiple of a line, so that runs start on one.
[[nodiscard]] constexpr std::ptrdiff_t lag_for(std::ptrdiff_t longest_reach) {
  constexpr std::ptrdiff_t line = cache_line / 2;
  return (longest_reach + line - 1) / line * line;
}

struct Wavefront {
  std::ptrdiff_t nodes;
  std::ptrdiff_t lag;
  std::size_t bytes_a_node;
};

/// The nodes from `begin` to `end`. In each further step, an end moves by its slope times the lag.
struct Trapezoid {
  std::ptrdiff_t begin;
  std::ptrdiff_t end;
  int begin_slope;
  int end_slope;
};

template <class Nodes, class Edges>
void advance_trapezoid(const Trapezoid& shape, std::ptrdiff_t lag, int first_step, int steps,
                       const convex::Deadline& deadline, const Nodes& update_nodes,
                       const Edges& update_edges) {
  constexpr std::ptrdiff_t runs_between_polls = 64;
  const auto update = [&](const auto& half, std::ptrdiff_t front, int step, std::ptrdiff_t behind) {
    const std::ptrdiff_t at = front - step * lag - behind;
    const auto edge = [&](std::ptrdiff_t start, int slope) {
      return start + slope * step * lag - (slope < 0 ? behind : 0);
    };
    const std::ptrdiff_t begin = std::max(at, edge(shape.begin, shape.begin_slope));
    const std::ptrdiff_t end = std::min(at + wavefront_run, edge(shape.end, shape.end_slope));
    if (begin < end) half(begin, end, first_step + step);
  };
  platform::with_wide_vectors([&] {
    for (std::ptrdiff_t run = 0, front = shape.begin; front < shape.end + 2 * steps * lag;
         ++run, front += wavefront_run) {
      if (run % runs_between_polls == 0 && deadline.passed()) return;
      for (int step = 0; step < steps; ++step) {
        update(update_nodes, front, step, 0);
        update(update_edges, front, step, lag);
      }
    }
  });
}

/// Calls each half with (begin, end, step). `steps` is a power of two. If the deadline passes, some
/// places have had more steps than others.
template <class Nodes, class Edges>
void take_wavefront_steps(const Wavefront& grid, int steps, const Limits& limits,
                          const Nodes& update_nodes, const Edges& update_edges) {
  constexpr std::size_t last_cache_bytes = 16U << 20U;
  const std::ptrdiff_t lag = grid.lag;
  const auto together = static_cast<int>(std::bit_floor(std::clamp<std::size_t>(
      last_cache_bytes / (grid.bytes_a_node * lag), 1, std::min(steps, 16))));

  const auto advance = [&](int step, const Trapezoid& shape) {
    advance_trapezoid(shape, lag, step, together, limits.deadline, update_nodes, update_edges);
  };
  const std::ptrdiff_t thinnest = std::max<std::ptrdiff_t>(2 * (together + 1) * lag, 1 << 16);
  const auto slabs = std::clamp<std::ptrdiff_t>(grid.nodes / thinnest, 1, limits.workers.threads());
  const auto border = [&](std::ptrdiff_t slab) {
    return slab == slabs ? grid.nodes : lag_for(grid.nodes * slab / slabs);
  };
  for (int step = 0; step < steps; step += together) {
    limits.workers.for_each(slabs, 1, [&](std::ptrdiff_t slab) {
      advance(step, {border(slab), border(slab + 1), slab > 0 ? 1 : 0, slab + 1 < slabs ? -1 : 0});
    });
    limits.workers.for_each(slabs - 1, 1, [&](std::ptrdiff_t slab) {
      advance(step, {border(slab + 1), border(slab + 1), -1, 1});
    });
  }
}

}  // namespace dsfm
