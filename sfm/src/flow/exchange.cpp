#include "flow/exchange.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

using Pin = Exchanges::Pin;

/// φ(S) for every subset S of some pins.
template <int Count>
std::array<Capacity, 1U << Count> subset_sums(const Pin* pins) {
  std::array<Capacity, 1U << Count> sums;
  sums[0] = 0;
  DSFM_UNROLL(5)
  for (int j = 0; j < Count; ++j) {
    DSFM_UNROLL(16)
    for (unsigned set = 0; set < 1U << j; ++set) sums[set | 1U << j] = sums[set] + pins[j].flow;
  }
  return sums;
}

/// Narrows the openings by a set with no slack: its members can push only to each other.
void close_around(unsigned set, std::span<Pin> pins) {
  for (unsigned j = 0; j < pins.size(); ++j) {
    const bool held = (set >> j & 1U) != 0;
    pins[j].open_to &= held ? set : ~0U;
    pins[j].open_from &= held ? ~0U : ~set;
  }
}

void open_all(std::span<Pin> pins) {
  for (unsigned j = 0; j < pins.size(); ++j)
    pins[j].open_to = pins[j].open_from =
        static_cast<std::uint16_t>(((1U << pins.size()) - 1) & ~(1U << j));
}

/// The work on a small table, with loops that unroll.
template <int Arity>
struct FixedTable {
  static constexpr unsigned everything = (1U << Arity) - 1;

  static Capacity capacity(const Capacity* table, std::span<const Pin> pins, int from, int to) {
    const auto flows = subset_sums<Arity>(pins.data());
    const unsigned held = 1U << from;
    const unsigned both = held | 1U << to;
    Capacity least = std::numeric_limits<Capacity>::max();
    for (unsigned others = 0; others <= everything; others = ((others | both) + 1) & ~both)
      least = std::min(least, table[others | held] - flows[others | held]);
    return least;
  }

  static void find_openings(const Capacity* table, std::span<Pin> pins) {
    const auto flows = subset_sums<Arity>(pins.data());
    open_all(pins.first(Arity));
    unsigned tight = 0;
    DSFM_UNROLL(14)
    for (unsigned set = 1; set < everything; ++set)
      tight |= (table[set] == flows[set] ? 1U : 0U) << set;
    for (; tight != 0; tight &= tight - 1) close_around(std::countr_zero(tight), pins.first(Arity));
  }
};

/// The work on a larger one, in vectors. A row of the table holds the sets that agree on all but
/// the first few pins.
struct LargeTable {
  static constexpr int row_bits = 5;
  static constexpr unsigned row_length = 1U << row_bits;

  /// Calls visit(row, the flow of its other pins), in the order of a Gray code.
  template <class Visit>
  static void for_rows(std::span<const Pin> pins, unsigned varied, unsigned held,
                       const Visit& visit) {
    std::array<int, largest_flow_table> places{};
    int count = 0;
    for (; varied != 0; varied &= varied - 1) places[count++] = std::countr_zero(varied);
    unsigned row = held;
    Capacity flow = held == 0 ? 0 : pins[row_bits + std::countr_zero(held)].flow;
    for (unsigned step = 1;; ++step) {
      visit(row, flow);
      if (step == 1U << count) return;
      const int place = places[std::countr_zero(step)];
      row ^= 1U << place;
      flow += (row >> place & 1U) != 0 ? pins[row_bits + place].flow : -pins[row_bits + place].flow;
    }
  }

  static Capacity capacity(const Capacity* table, std::span<const Pin> pins, int from, int to) {
    const unsigned held = 1U << from;
    const unsigned both = held | 1U << to;
    Capacity least = std::numeric_limits<Capacity>::max();
    platform::with_wide_vectors([&] {
      std::array<Capacity, row_length> lowest;
      lowest.fill(least);
      for_rows(pins, (((1U << pins.size()) - 1) & ~both) >> row_bits, held >> row_bits,
               [&](unsigned row, Capacity flow) {
                 const Capacity* const values = table + std::size_t{row} * row_length;
                 DSFM_VECTORIZE()
                 for (std::size_t j = 0; j < row_length; ++j)
                   lowest[j] = platform::least(lowest[j], values[j] - flow);
               });
      const auto flows = subset_sums<row_bits>(pins.data());
      for (unsigned others = 0; others < row_length;
           others = ((others | both % row_length) + 1) & ~(both % row_length)) {
        const unsigned j = others | held % row_length;
        least = std::min(least, lowest[j] - flows[j]);
      }
    });
    return least;
  }

  static void find_openings(const Capacity* table, std::span<Pin> pins) {
    open_all(pins);
    platform::with_wide_vectors([&] {
      const auto flows = subset_sums<row_bits>(pins.data());
      const unsigned everything = (1U << pins.size()) - 1;
      for_rows(pins, everything >> row_bits, 0, [&](unsigned row, Capacity flow) {
        const Capacity* const values = table + std::size_t{row} * row_length;
        std::uint64_t tight = 0;
        for (std::size_t j = 0; j < row_length; ++j)
          tight |= values[j] - flows[j] == flow ? bits[j] : 0;
        for (; tight != 0; tight &= tight - 1) {
          const unsigned set = row * row_length + std::countr_zero(tight);
          if (set != 0 && set != everything) close_around(set, pins);
        }
      });
    });
  }

  static constexpr auto bits = [] {
    std::array<std::uint64_t, row_length> all{};
    for (unsigned j = 0; j < row_length; ++j) all[j] = std::uint64_t{1} << j;
    return all;
  }();
};

template <class Table>
Capacity push_in(const Capacity* table, std::span<Pin> pins, int from, int to, Capacity limit) {
  if ((pins[from].open_to >> to & 1U) == 0) return 0;
  const Capacity most = Table::capacity(table, pins, from, to);
  const Capacity amount = std::min(most, limit);
  pins[from].flow += amount;
  pins[to].flow -= amount;
  // The openings change only with the tight sets. A full push makes a new one, and a push against a
  // closed direction loosens an old one.
  if (amount == most || (pins[to].open_to >> from & 1U) == 0) Table::find_openings(table, pins);
  return amount;
}

struct Routines {
  decltype(&push_in<LargeTable>) push;
  decltype(&LargeTable::find_openings) find_openings;
};

template <class Table>
constexpr Routines routines_of{push_in<Table>, Table::find_openings};

const Routines& routines(std::size_t arity) {
  static constexpr std::array all{routines_of<FixedTable<1>>, routines_of<FixedTable<2>>,
                                  routines_of<FixedTable<3>>, routines_of<FixedTable<4>>,
                                  routines_of<LargeTable>};
  return all[std::min(arity, all.size()) - 1];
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
  routines(arity).find_openings(values.data(), pins);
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
  return routines(arity(at)).push(
      tables_[at.table].data(), std::span(pins_).subspan(at.first_pin, arity(at)), from, to, limit);
}

}  // namespace dsfm
