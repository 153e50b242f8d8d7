// An element whose weight exceeds all its edges is decided by that weight alone. So weights are
// clamped to just beyond the edges at any one node, and a fixed element is simply one with the
// largest weight. The integers then need only the range of the edges, which is often 32 bits.
#include "flow/stencil_cut.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "flow/flow_search.hpp"
#include "flow/stencil_network.hpp"
#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// Rounds a number that the type can hold. Few processors convert vectors to 64-bit integers, so
/// that is done by halves: adding 1.5 · 2^52 leaves a small number's rounded value in the low bits.
template <class Capacity>
DSFM_ALWAYS_INLINE Capacity to_integer(double number) {
  if constexpr (sizeof(Capacity) <= 4) {
    return static_cast<Capacity>(number);  // Only exact data gets 32 bits.
  } else {
    constexpr double shifter = 0x1.8p52;
    const double high = number * 0x1p-32 + shifter;
    const double low = number - (high - shifter) * 0x1p32 + shifter;
    const auto bits = [&](double shifted) {
      return std::bit_cast<std::uint64_t>(shifted) - std::bit_cast<std::uint64_t>(shifter);
    };
    return static_cast<Capacity>((bits(high) << 32U) + bits(low));
  }
}

struct GridScale {
  double quantum;
  /// A power of two above the edges at any one node.
  double load;
  /// No weight is rounded.
  bool exact;
};

template <class Capacity>
class StencilCut final : public Cut {
 public:
  StencilCut(const Grid& grid, const Model& model, std::span<const State> states,
             const CutSettings& settings, GridScale scale)
      : grid_(grid),
        model_(model),
        states_(states),
        settings_(settings),
        scale_(scale),
        network_(model.elements(), grid.reaches) {}

  Solution solve(const Limits& limits) override {
    if (!flow_ && !build(limits)) return without_search(limits);
    const auto search = [&] { return flow_->solve(limits); };
    const bool finished = search() && (!add_late_biases() || search());
    // Once for the bias, and once for the rounding error that it exceeds.
    Solution solution{Membership(network_.size()), 2 * total_bias_};
    const std::int32_t least_label = finished && settings_.side == Minimizer::largest ? 0 : 1;
    platform::with_wide_vectors(
        [=, size = network_.size(), set = solution.set.data(), labels = network_.labels()] {
          DSFM_VECTORIZE()
          for (NodeId v = 0; v < size; ++v) set[v] = labels[v] >= least_label ? 1 : 0;
        });
    if (settings_.grid_flow != nullptr) keep_flow(*settings_.grid_flow);
    if (!finished) {
      solution.gap += residual_cut(solution.set);
      solution.stop = limits.deadline.reason().value_or(Status::interrupted);
    }
    return solution;
  }

  bool follow(Element element, double old_weight, double old_magnitude) override {
    if (scale_.exact && settings_.granularity < scale_.quantum) return false;
    if (!flow_) return true;
    const auto start_of = [&](double weight, double magnitude) {
      if (!grid_.cost_in.empty()) weight += grid_.cost_in[element] - grid_.cost_out[element];
      return start_for(weight, scale_.exact ? 0 : magnitude, rule());
    };
    const Start before = start_of(old_weight, old_magnitude);
    const Start now = start_of(model_.modular[element], model_.magnitudes[element]);
    total_bias_ += std::max(0.0, now.bias - before.bias);
    flow_->add_excess(element, now.excess - before.excess);
    return true;
  }

 private:
  using Network = StencilNetwork<Capacity>;
  static constexpr int run_length = 512;

  /// What turns a weight into an excess.
  struct Rule {
    double per_quantum;
    double load;
    double tie_sign;
    double rounding;
  };
  struct Start {
    Capacity excess;
    double bias;
  };

  [[nodiscard]] Rule rule() const {
    // Half a quantum for each number rounded, and more to spare.
    const double quanta = 2 + 4 * static_cast<double>(grid_.stencils.size());
    return {1 / scale_.quantum, scale_.load, settings_.side == Minimizer::smallest ? 1.0 : -1.0,
            quanta * scale_.quantum};
  }

  [[nodiscard]] DSFM_ALWAYS_INLINE static Start start_for(double weight, double magnitude,
                                                          const Rule& rule) {
    const double bias = magnitude > 0 ? tolerance::tie * magnitude + rule.rounding : 0;
    const double biased =
        platform::least(platform::greatest(weight + rule.tie_sign * bias, -rule.load), rule.load);
    return {to_integer<Capacity>(-biased * rule.per_quantum),
            std::abs(weight) - bias > rule.load ? 0 : bias};
  }

  /// Writes the weights of some elements, with what the fixed ones add to them.
  void read_weights(Element first, std::span<double> weights) const {
    std::copy_n(&model_.modular[first], weights.size(), weights.begin());
    for (std::size_t j = 0; j < weights.size() && !grid_.cost_in.empty(); ++j)
      weights[j] += grid_.cost_in[first + j] - grid_.cost_out[first + j];
    for (std::size_t j = 0; j < weights.size() && !states_.empty(); ++j) {
      const State state = states_[first + j];
      weights[j] = state == State::free ? weights[j] : state == State::in ? -infinity : infinity;
    }
  }

  void read_magnitudes(Element first, std::span<double> magnitudes) const {
    if (model_.magnitudes.empty()) {
      std::ranges::fill(magnitudes, 0);
    } else {
      std::copy_n(&model_.magnitudes[first], magnitudes.size(), magnitudes.begin());
    }
    if (grid_.has_magnitudes) return;
    for (std::size_t j = 0; j < magnitudes.size(); ++j)
      magnitudes[j] += std::abs(model_.modular[first + j]);
    for (std::size_t j = 0; j < magnitudes.size() && !grid_.cost_in.empty(); ++j)
      magnitudes[j] += grid_.cost_in[first + j] + grid_.cost_out[first + j];
    for (const auto& stencil : grid_.stencils) stencil->add_magnitudes(first, magnitudes);
  }

  /// Returns the sum of the biases.
  double write_excesses(NodeId begin, NodeId end) {
    std::array<double, run_length> weights;
    std::array<double, run_length> magnitudes{};
    std::array<double, run_length> biases{};
    platform::with_wide_vectors(
        [&, rule = rule(), defers = settings_.use == CutSettings::Use::one_solve] {
          std::int64_t late = 0;
          for (NodeId first = begin; first < end; first += run_length) {
            const int length = std::min(run_length, end - first);
            read_weights(first, std::span(weights).first(length));
            Capacity* const excesses = network_.excesses() + first;
            if (scale_.exact) {
              for (int j = 0; j < length; ++j) excesses[j] = start_for(weights[j], 0, rule).excess;
              continue;
            }
            read_magnitudes(first, std::span(magnitudes).first(length));
            for (int j = 0; j < length; ++j) {
              const Start start = start_for(weights[j], magnitudes[j], rule);
              const bool is_late = defers & (weights[j] == 0);
              excesses[j] = is_late ? 0 : start.excess;
              late += is_late ? 1 : 0;
              biases[j] += start.bias;
            }
          }
          if (late > 0) has_late_biases_ = true;
        });
    return std::accumulate(biases.begin(), biases.end(), 0.0);
  }

  /// Returns whether there were any.
  bool add_late_biases() {
    if (!has_late_biases_.exchange(false)) return false;
    const Rule rule = this->rule();
    std::array<double, run_length> weights;
    std::array<double, run_length> magnitudes;
    for (NodeId first = 0; first < network_.size(); first += run_length) {
      const int length = std::min(run_length, network_.size() - first);
      const std::span labels(network_.labels() + first, length);
      const auto is_preferred = [&](std::int32_t label) { return rule.tie_sign * label > 0; };
      if (std::ranges::none_of(labels, is_preferred)) continue;
      read_weights(first, std::span(weights).first(length));
      read_magnitudes(first, std::span(magnitudes).first(length));
      for (int j = 0; j < length; ++j) {
        if (weights[j] == 0 && is_preferred(labels[j]))
          flow_->add_tiny_excess(first + j, start_for(0, magnitudes[j], rule).excess);
      }
    }
    return true;
  }

  /// Of the edges of one reach whose lower ends are in [begin, end).
  void write_capacities(int k, NodeId begin, NodeId end) {
    for (NodeId first = begin; first < end; first += run_length) {
      const NodeId last = std::min(end, first + run_length);
      std::fill(network_.upward(k) + first, network_.upward(k) + last, 0);
      std::fill(network_.downward(k) + first, network_.downward(k) + last, 0);
      for (const auto& stencil : grid_.stencils) {
        if (stencil->reach() != network_.reach(k)) continue;
        const Capacity up = !stencil->directed || stencil->step > 0 ? -1 : 0;
        const Capacity down = !stencil->directed || stencil->step < 0 ? -1 : 0;
        stencil->with_weights([&](auto weights) {
          platform::with_wide_vectors([=, upward = network_.upward(k),
                                       downward = network_.downward(k),
                                       per_quantum = 1 / scale_.quantum] {
            const auto stop = static_cast<NodeId>(std::min<std::size_t>(last, weights.size()));
            DSFM_VECTORIZE()
            for (NodeId v = first; v < stop; ++v) {
              const auto capacity = to_integer<Capacity>(weights[v] * per_quantum);
              upward[v] += capacity & up;
              downward[v] += capacity & down;
            }
          });
        });
      }
    }
  }

  /// Returns false if the deadline came first.
  bool build(const Limits& limits) {
    constexpr std::size_t range = std::size_t{1} << 16U;
    std::vector<double> biases(network_.size() / range + 1);
    limits.workers.for_ranges(network_.size(), range, [&](std::size_t first, std::size_t last) {
      if (limits.deadline.passed()) return;
      const auto begin = static_cast<NodeId>(first);
      const auto end = static_cast<NodeId>(last);
      biases[first / range] = write_excesses(begin, end);
      for (int k = 0; k < network_.reaches(); ++k) write_capacities(k, begin, end);
    });
    if (limits.deadline.passed()) return false;
    total_bias_ = std::accumulate(biases.begin(), biases.end(), 0.0);
    if (settings_.grid_flow != nullptr) start_from(*settings_.grid_flow);
    flow_.emplace(network_, settings_, limits);
    return true;
  }

  [[nodiscard]] std::size_t flow_entries() const {
    return static_cast<std::size_t>(network_.reaches()) * network_.size();
  }

  /// Takes as much of each amount as its edge can now carry.
  void start_from(GridFlow& flow) {
    auto& amounts = std::get<RawVector<Capacity>>(flow.amounts);
    if (amounts.size() != flow_entries()) return;
    // The quantum is a power of two that follows the heaviest edge.
    const int shift = std::ilogb(scale_.quantum) - std::ilogb(flow.quantum);
    if (std::abs(shift) > 2) return;
    for (int k = 0; k < network_.reaches(); ++k) {
      platform::with_wide_vectors([&, amount = &amounts[k * amounts.size() / network_.reaches()],
                                   upward = network_.upward(k), downward = network_.downward(k),
                                   excess = network_.excesses(), reach = network_.reach(k),
                                   up = std::max(0, -shift), down = std::max(0, shift)] {
        const NodeId count = network_.size() - reach;
        DSFM_VECTORIZE()
        for (NodeId v = 0; v < count; ++v) {
          amount[v] = platform::least(
              platform::greatest<Capacity>(amount[v] << up >> down, -downward[v]), upward[v]);
          upward[v] -= amount[v];
          downward[v] += amount[v];
          excess[v] -= amount[v];
        }
        DSFM_VECTORIZE()
        for (NodeId v = 0; v < count; ++v) excess[v + reach] += amount[v];
      });
    }
  }

  /// An undirected edge's residuals differ by twice its flow.
  void keep_flow(GridFlow& flow) const {
    auto& amounts = std::get<RawVector<Capacity>>(flow.amounts);
    if (amounts.empty()) flow = {};
    flow.quantum = scale_.quantum;
    amounts.resize(flow_entries());
    for (int k = 0; k < network_.reaches(); ++k) {
      platform::with_wide_vectors([amount = &amounts[k * amounts.size() / network_.reaches()],
                                   upward = network_.upward(k), downward = network_.downward(k),
                                   count = network_.size() - network_.reach(k)] {
        DSFM_VECTORIZE()
        for (NodeId v = 0; v < count; ++v) amount[v] = (downward[v] - upward[v]) >> 1;
      });
    }
  }

  /// The set of the negative weights, which only its edges keep from the minimum.
  [[nodiscard]] Solution without_search(const Limits& limits) const {
    Solution solution{Membership(model_.elements()), 0,
                      limits.deadline.reason().value_or(Status::interrupted)};
    for (Element v = 0; v < model_.elements(); ++v) {
      const State state = states_.empty() ? State::free : states_[v];
      solution.set[v] = (state == State::free ? model_.modular[v] < 0 : state == State::in) ? 1 : 0;
    }
    for (const auto& family : model_.families)
      solution.gap += (1 + tolerance::tie) * family->total(solution.set).value();
    return solution;
  }

  /// How far a set that holds every excess and no deficit may lie above the minimum.
  [[nodiscard]] double residual_cut(const Membership& set) const {
    double sum = 0;
    for (int k = 0; k < network_.reaches(); ++k) {
      for (NodeId v = 0, other = network_.reach(k); other < network_.size(); ++v, ++other) {
        if (set[v] != set[other])
          sum += static_cast<double>((set[v] != 0 ? network_.upward(k) : network_.downward(k))[v]);
      }
    }
    return (1 + tolerance::long_sum) * sum * scale_.quantum;
  }

  const Grid& grid_;
  const Model& model_;
  std::span<const State> states_;
  const CutSettings& settings_;
  GridScale scale_;
  Network network_;
  std::optional<FlowSearch<Network>> flow_;
  double total_bias_ = 0;
  std::atomic<bool> has_late_biases_ = false;
};

}  // namespace

std::unique_ptr<Cut> make_stencil_cut(const Grid& grid, const Model& model,
                                      std::span<const State> states, const CutSettings& settings) {
  constexpr double least_load = 1e-280;  // Keeps the quantum a normal number.
  double edges = least_load;
  for (const auto& stencil : grid.stencils) edges += 2 * stencil->largest;
  const double load = power_of_two_above((1 + 0x1p-20) * edges);
  double summed = edges;
  if (!grid.has_magnitudes) {
    for (const auto* sums : {&model.magnitudes, &grid.cost_in, &grid.cost_out})
      summed += largest_magnitude(*sums);
  }
  const bool exact = sums_exactly(summed, settings.granularity);
  if (const double quantum = load / StencilNetwork<std::int32_t>::most_load;
      exact && quantum <= settings.granularity) {
    return std::make_unique<StencilCut<std::int32_t>>(grid, model, states, settings,
                                                      GridScale{quantum, load, true});
  }
  return std::make_unique<StencilCut<std::int64_t>>(
      grid, model, states, settings,
      GridScale{load / StencilNetwork<std::int64_t>::most_load, load, exact});
}

}  // namespace dsfm
