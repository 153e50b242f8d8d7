#include "flow/exchange.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

namespace dsfm {
namespace {

using Pin = Exchanges::Pin;

/// φ(S) for every subset S of some pins.
template <int Count>
std::array<Capacity, 1U << Count> subset_sums(const Pin* pins) {
  std::array<Capacity, 1U << Count> sums;
  sums[0] = 0;
  for (int j = 0; j < Count; ++j) {
    for (unsigned set = 0; set < 1U << j; ++set) sums[set | 1U << j] = sums[set] + pins[j].flow;
  }
  return sums;
}

/// The work on one term. The arity is a constant so that the loops over small tables unroll, and a
/// set's flow is the sum of two halves so that large tables need no array of their own size.
template <int Arity>
struct Exchange {
  static constexpr int low_bits = Arity <= 4 ? Arity : (Arity + 1) / 2;
  static constexpr unsigned low_sets = 1U << low_bits;
  static constexpr unsigned high_sets = 1U << (Arity - low_bits);
  static constexpr unsigned everything = (1U << Arity) - 1;

  static Capacity capacity(const Capacity* table, const Pin* pins, int from, int to) {
    const auto low = subset_sums<low_bits>(pins);
    const auto high = subset_sums<Arity - low_bits>(pins + low_bits);
    const unsigned held = 1U << from;
    const unsigned both = held | 1U << to;
    Capacity least = std::numeric_limits<Capacity>::max();
    for (unsigned others = 0; others <= everything; others = ((others | both) + 1) & ~both) {
      const unsigned set = others | held;
      least = std::min(least, table[set] - low[set % low_sets] - high[set / low_sets]);
    }
    return least;
  }

  /// A pin can push to the members of the smallest tight set that holds it.
  static void find_openings(const Capacity* table, Pin* pins) {
    const auto low = subset_sums<low_bits>(pins);
    const auto high = subset_sums<Arity - low_bits>(pins + low_bits);
    for (int j = 0; j < Arity; ++j) {
      pins[j].open_to = pins[j].open_from = static_cast<std::uint16_t>(everything & ~(1U << j));
    }
    for (unsigned h = 0; h < high_sets; ++h) {
      for (unsigned l = 0; l < low_sets; ++l) {
        const unsigned set = h * low_sets + l;
        if (table[set] - low[l] != high[h] || set == 0 || set == everything) [[likely]]
          continue;
        for (int j = 0; j < Arity; ++j) {
          const bool held = (set >> j & 1U) != 0;
          pins[j].open_to &= held ? set : everything;
          pins[j].open_from &= held ? everything : ~set;
        }
      }
    }
  }

  static Capacity push(const Capacity* table, Pin* pins, int from, int to, Capacity limit) {
    if ((pins[from].open_to >> to & 1U) == 0) return 0;
    const Capacity most = capacity(table, pins, from, to);
    const Capacity amount = std::min(most, limit);
    pins[from].flow += amount;
    pins[to].flow -= amount;
    // The openings change only with the tight sets. A full push makes a new one, and a push against
    // a closed direction loosens an old one.
    if (amount == most || (pins[to].open_to >> from & 1U) == 0) find_openings(table, pins);
    return amount;
  }
};

struct Routines {
  decltype(&Exchange<1>::push) push;
  decltype(&Exchange<1>::find_openings) find_openings;
};

template <int... Arities>
constexpr auto routines_for(std::integer_sequence<int, Arities...> /*arities*/) {
  return std::array{Routines{Exchange<Arities + 1>::push, Exchange<Arities + 1>::find_openings}...};
}

const Routines& routines(std::size_t arity) {
  static constexpr auto all = routines_for(std::make_integer_sequence<int, largest_flow_table>());
  return all[arity - 1];
}

}  // namespace

int Exchanges::add_table(std::span<const Capacity> values) {
  // The mean of two opposite greedy vertices is far from the polytope's boundary, and is zero for a
  // symmetric table: it starts no flow that would only have to be sent back.
  const int arity = std::countr_zero(values.size());
  const std::size_t everything = values.size() - 1;
  std::vector<Pin> pins(arity);
  for (int j = 0; j < arity; ++j) {
    const std::size_t before = (std::size_t{1} << j) - 1;
    const std::size_t through = 2 * before + 1;
    pins[j].flow = (values[through] - values[before] + values[everything - before] -
                    values[everything - through]) /
                   2;
  }
  routines(arity).find_openings(values.data(), pins.data());
  tables_.add(values);
  first_pins_.add(pins);
  return static_cast<int>(tables_.size()) - 1;
}

void Exchanges::reserve(std::size_t pins) { pins_.reserve(pins); }

std::span<const Pin> Exchanges::add_term(int table, std::span<const NodeId> nodes) {
  terms_.push_back({static_cast<std::uint32_t>(pins_.size()), table});
  for (std::size_t j = 0; j < nodes.size(); ++j)
    pins_.emplace_back(first_pins_[table][j]).node = nodes[j];
  return std::span(pins_).last(nodes.size());
}

void Exchanges::connect(NodeId nodes) {
  if (empty()) return;
  starts_.assign(nodes + 2, 0);
  for (const Pin& pin : pins_) ++starts_[pin.node + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  incidences_.resize(pins_.size());
  for (const auto [first_pin, table] : std::exchange(terms_, {})) {
    const auto last = static_cast<std::uint32_t>(first_pins_[table].size()) - 1;
    for (std::uint32_t j = 0; j <= last; ++j) {
      incidences_[starts_[pins_[first_pin + j].node + 1]++] = {
          first_pin, static_cast<std::uint32_t>(table), j, last};
    }
  }
}

Capacity Exchanges::push(Incidence at, int from, int to, Capacity limit) {
  return routines(arity(at)).push(tables_[at.table].data(), &pins_[at.first_pin], from, to, limit);
}

}  // namespace dsfm
