#include "flow/momentum.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "flow/wavefront.hpp"

namespace dsfm {
namespace {

using Short = std::int16_t;

/// Of a pressure or an excess, so that the sum or difference of two fits.
constexpr Short most_pressure = 12'000;
/// Of the flow that the sweeps may add to an edge, either way.
constexpr Short most_room = 16'000;
/// The nodes that one thread copies at a time.
constexpr std::size_t copied_together = 1U << 16U;

/// The product with a fraction of 2^15, rounded. Vector units have one instruction for this.
DSFM_ALWAYS_INLINE Short times(Short number, Short fraction) {
  return static_cast<Short>(((number * fraction >> 14) + 1) >> 1);
}

DSFM_ALWAYS_INLINE Short clamped(int number, Short low, Short high) {
  return platform::least(platform::greatest(static_cast<Short>(number), low), high);
}

template <class Capacity>
class MomentumSweeps {
 public:
  MomentumSweeps(StencilNetwork<Capacity>& network, const Limits& limits)
      : network_(network),
        limits_(limits),
        size_(network.size()),
        longest_(lag_for(network.longest_reach())),
        shift_(choose_shift()),
        // The method is stable below 0.8 over the number of reaches.
        gain_(static_cast<Short>(0.75 * 0x1p15 / network.reaches())),
        edges_(network.reaches()),
        supplies_(size_),
        gathered_(size_),
        pressures_(size_ + longest_),
        signs_(size_) {
    std::fill_n(pressures_.data() + size_, longest_, 0);
    for (int k = 0; k < network.reaches(); ++k) {
      edges_[k].reach = network.reach(k);
      edges_[k].padded_rooms.resize(size_ + longest_);
      edges_[k].totals.resize(size_);
      std::fill_n(edges_[k].padded_rooms.data(), longest_, 0);
    }
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      if (!limits.deadline.passed()) copy_edges(begin, end);
    });
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      if (!limits.deadline.passed()) copy_nodes(begin, end);
    });
  }

  void take_steps(int count) {
    take_wavefront_steps(
        {size_, longest_, sizeof(Short) * (2 * edges_.size() + 3)}, count, limits_,
        [&](std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
          gather(begin, end, steps_ + step);
        },
        [&](std::ptrdiff_t begin, std::ptrdiff_t end, int) { move_flow(begin, end); });
    steps_ += count;
  }

  [[nodiscard]] int steps() const { return steps_; }

  /// How many nodes have changed the sign of their pressure since the last call. One that only
  /// hovers around zero, by the rounding of each step, keeps its sign.
  std::int64_t count_flips() {
    std::atomic<std::int64_t> flips = 0;
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      const auto hover = static_cast<Short>(steps_ / 8);
      const Short* const gathered = gathered_.data();
      Short* const signs = signs_.data();
      int count = 0;
      DSFM_VECTORIZE(reduction(+ : count))
      for (std::ptrdiff_t v = begin; v < end; ++v) {
        const Short last = signs[v];
        const Short sign = gathered[v] > hover ? Short{1} : gathered[v] < -hover ? Short{-1} : last;
        count += sign != last ? 1 : 0;
        signs[v] = sign;
      }
      flips += count;
    });
    return flips;
  }

  /// An edge that the sweeps hold full is filled exactly. Each would otherwise leave the search a
  /// path to find.
  void write_back() {
    // A node's excess, less the residuals upwards and plus those from below, is the same for every
    // flow.
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) { add_residuals(-1, begin, end); });
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) { write_edges(begin, end); });
    for_parts([&](std::ptrdiff_t begin, std::ptrdiff_t end) { add_residuals(+1, begin, end); });
  }

 private:
  /// Entry v is for the edge from v to v + reach.
  struct Edges {
    std::ptrdiff_t reach = 0;
    /// What more can flow upwards. Zeros come before it, for a longest reach.
    RawVector<Short> padded_rooms;
    /// That, and what more can flow downwards.
    RawVector<Short> totals;

    [[nodiscard]] Short* rooms() {
      return padded_rooms.data() + (padded_rooms.size() - totals.size());
    }
  };

  template <class Body>
  void for_parts(const Body& body) const {
    limits_.workers.for_ranges(size_, copied_together,
                               [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
                                 platform::with_wide_vectors([&] { body(begin, end); });
                               });
  }

  /// The copy's unit is 2^shift. Most nodes' edges just fit, unless they dwarf the excesses.
  [[nodiscard]] int choose_shift() const {
    constexpr std::ptrdiff_t samples = 1021;
    constexpr double units_in_load = 8192;
    constexpr double units_in_excess = 32;
    std::vector<double> loads{0};
    std::vector<double> excesses{0};
    for (std::ptrdiff_t v = 0; v < size_; v += size_ / samples | 1) {
      double load = 0;
      for (int k = 0; k < network_.reaches(); ++k)
        load += static_cast<double>(network_.upward(k)[v] + network_.downward(k)[v]);
      if (load > 0) loads.push_back(load);
      if (const Capacity excess = network_.excesses()[v]; excess != 0)
        excesses.push_back(std::abs(static_cast<double>(excess)));
    }
    std::ranges::sort(loads);
    std::ranges::sort(excesses);
    const double unit = std::min(loads[loads.size() * 3 / 4] / units_in_load,
                                 excesses[excesses.size() / 2] / units_in_excess);
    return std::ilogb(std::max(unit, 1.0));
  }

  [[nodiscard]] DSFM_ALWAYS_INLINE static Short shortened(Capacity residual, int shift) {
    using Unsigned = std::make_unsigned_t<Capacity>;
    const auto rounded = static_cast<Capacity>(
        static_cast<Unsigned>(residual + (Capacity{1} << shift >> 1)) >> shift);
    return static_cast<Short>(platform::least<Capacity>(rounded, most_room / 2));
  }

  void copy_edges(std::ptrdiff_t begin, std::ptrdiff_t end) {
    const int shift = shift_;
    for (int k = 0; k < network_.reaches(); ++k) {
      const Capacity* const upward = network_.upward(k);
      const Capacity* const downward = network_.downward(k);
      Short* const rooms = edges_[k].rooms();
      Short* const totals = edges_[k].totals.data();
      DSFM_VECTORIZE()
      for (std::ptrdiff_t v = begin; v < end; ++v) {
        rooms[v] = shortened(upward[v], shift);
        totals[v] = static_cast<Short>(rooms[v] + shortened(downward[v], shift));
      }
    }
  }

  void copy_nodes(std::ptrdiff_t begin, std::ptrdiff_t end) {
    const int shift = shift_;
    const Capacity* const excesses = network_.excesses();
    Short* const supplies = supplies_.data();
    DSFM_VECTORIZE()
    for (std::ptrdiff_t v = begin; v < end; ++v) {
      const Capacity rounded = (excesses[v] + (Capacity{1} << shift >> 1)) >> shift;
      supplies[v] = static_cast<Short>(
          platform::least<Capacity>(platform::greatest<Capacity>(rounded, -most_room), most_room));
    }
    for (Edges& edges : edges_) {
      const Short* const own = edges.rooms();
      const Short* const below = own - edges.reach;
      DSFM_VECTORIZE()
      for (std::ptrdiff_t v = begin; v < end; ++v)
        supplies[v] = static_cast<Short>(supplies[v] - own[v] + below[v]);
    }
    std::fill(gathered_.data() + begin, gathered_.data() + end, 0);
    std::fill(signs_.data() + begin, signs_.data() + end, 0);
  }

  /// Sums wrap round in 16 bits. An excess too large for them only spoils the sweeps near it.
  DSFM_ALWAYS_INLINE void gather(std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
    const std::ptrdiff_t count = end - begin;
    alignas(cache_line) std::array<Short, wavefront_run> excesses;
    const Short* so_far = supplies_.data() + begin;
    for (Edges& edges : edges_) {
      const Short* const own = edges.rooms() + begin;
      const Short* const below = own - edges.reach;
      DSFM_VECTORIZE()
      for (std::ptrdiff_t j = 0; j < count; ++j)
        excesses[j] = static_cast<Short>(so_far[j] + own[j] - below[j]);
      so_far = excesses.data();
    }
    // Momentum as in Nesterov's method, with the 2 that settled the benchmarks' volumes soonest.
    const auto leak = static_cast<Short>(2 * INT16_MAX / (step + 2));
    Short* const gathered = gathered_.data() + begin;
    Short* const pressures = pressures_.data() + begin;
    DSFM_VECTORIZE()
    for (std::ptrdiff_t j = 0; j < count; ++j) {
      const Short excess = clamped(so_far[j], -most_pressure, most_pressure);
      gathered[j] =
          clamped(gathered[j] - times(gathered[j], leak) + excess, -most_pressure, most_pressure);
      // Looking a little ahead damps the shortest waves.
      pressures[j] = static_cast<Short>(gathered[j] + (excess >> 3));
    }
  }

  DSFM_ALWAYS_INLINE void move_flow(std::ptrdiff_t begin, std::ptrdiff_t end) {
    const Short gain = gain_;
    const Short* const own = pressures_.data();
    for (Edges& edges : edges_) {
      const Short* const above = own + edges.reach;
      Short* const rooms = edges.rooms();
      const Short* const totals = edges.totals.data();
      DSFM_VECTORIZE()
      for (std::ptrdiff_t v = begin; v < end; ++v)
        rooms[v] =
            clamped(rooms[v] - times(static_cast<Short>(own[v] - above[v]), gain), 0, totals[v]);
    }
  }

  DSFM_ALWAYS_INLINE void add_residuals(Capacity sign, std::ptrdiff_t begin, std::ptrdiff_t end) {
    Capacity* const excesses = network_.excesses();
    for (int k = 0; k < network_.reaches(); ++k) {
      const Capacity* const own = network_.upward(k);
      const Capacity* const below = own - network_.reach(k);
      DSFM_VECTORIZE()
      for (std::ptrdiff_t v = begin; v < end; ++v) excesses[v] += sign * (own[v] - below[v]);
    }
  }

  void write_edges(std::ptrdiff_t begin, std::ptrdiff_t end) {
    const int shift = shift_;
    const Capacity unit = Capacity{1} << shift;
    for (int k = 0; k < network_.reaches(); ++k) {
      Capacity* const upward = network_.upward(k);
      Capacity* const downward = network_.downward(k);
      const Short* const rooms = edges_[k].rooms();
      const Short* const own = pressures_.data();
      const Short* const above = own + edges_[k].reach;
      DSFM_VECTORIZE()
      for (std::ptrdiff_t v = begin; v < end; ++v) {
        const Capacity up = upward[v];
        const Capacity down = downward[v];
        Capacity flow = static_cast<Capacity>(shortened(up, shift) - rooms[v]) << shift;
        flow = platform::least(platform::greatest(flow, -down), up);
        flow = ((up - flow < unit) & (own[v] > above[v])) ? up : flow;
        flow = ((down + flow < unit) & (own[v] < above[v])) ? -down : flow;
        upward[v] = up - flow;
        downward[v] = down + flow;
      }
    }
  }

  StencilNetwork<Capacity>& network_;
  const Limits& limits_;
  std::ptrdiff_t size_;
  std::ptrdiff_t longest_;
  int shift_;
  Short gain_;
  std::vector<Edges> edges_;
  /// A node's excess is this, plus the rooms of its edges upwards, less those from below.
  RawVector<Short> supplies_;
  RawVector<Short> gathered_;
  RawVector<Short> pressures_;
  RawVector<Short> signs_;
  int steps_ = 0;
};

}  // namespace

template <class Capacity>
void sweep_with_momentum(StencilNetwork<Capacity>& network, const Limits& limits) {
  MomentumSweeps sweeps(network, limits);
  // A flip saves the search a path about as long as the steps so far. The share was tuned on the
  // benchmarks' volumes. The limit is for pressures that never come to rest.
  constexpr double worthwhile_share = 0.3;
  constexpr int steps_between_counts = 32;
  constexpr int most_steps = 4096;
  while (sweeps.steps() < most_steps && !limits.deadline.passed()) {
    sweeps.take_steps(steps_between_counts);
    if (static_cast<double>(sweeps.count_flips() * sweeps.steps()) <
        worthwhile_share * network.size())
      break;
  }
  if (!limits.deadline.passed()) sweeps.write_back();
}

template void sweep_with_momentum(StencilNetwork<std::int32_t>&, const Limits&);
template void sweep_with_momentum(StencilNetwork<std::int64_t>&, const Limits&);

}  // namespace dsfm
