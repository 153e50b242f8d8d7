// Table terms as parts of a flow network (Kolmogorov, "Minimizing a sum of submodular functions").
//
// A term's flow is a vector φ of its table's base polytope, so the slack T(S) − φ(S) is never
// negative. Pushing from pin a to pin b raises φ_a and lowers φ_b; the *exchange capacity* for that
// is the least slack of a set that holds a and not b. A term keeps only φ and which pushes are
// open; slacks are recomputed from the shared table, in time 2^k.
#pragma once

#include <cstdint>
#include <span>

#include "model/gadgets.hpp"

namespace dsfm {

using Capacity = std::int64_t;

class Exchanges {
 public:
  static constexpr std::size_t most_tables = 1U << 24U;

  struct Pin {
    Capacity flow;
    NodeId node;
    std::uint16_t open_to;    ///< The positions that this pin can push to, as bits.
    std::uint16_t open_from;  ///< The positions that can push to it.
  };

  /// A node's place in a term.
  struct Incidence {
    std::uint32_t first_pin;
    std::uint32_t table : 24;
    std::uint32_t position : 4;
    std::uint32_t last_position : 4;
  };

  /// Takes even numbers, exactly submodular and 0 on the empty set, and returns the table's number.
  int add_table(std::span<const Capacity> values);
  void reserve(std::size_t pins);
  /// Returns the term's pins, with their first flow.
  std::span<const Pin> add_term(int table, std::span<const NodeId> nodes);
  /// Call once, after the last term.
  void connect(NodeId nodes);

  [[nodiscard]] bool empty() const { return pins_.empty(); }
  /// A node's incidences are numbered from this up to the next node's.
  [[nodiscard]] std::uint32_t first_incidence(NodeId node) const { return starts_[node]; }
  [[nodiscard]] Incidence incidence(std::uint32_t index) const { return incidences_[index]; }
  [[nodiscard]] const Pin* pins(Incidence at) const { return &pins_[at.first_pin]; }
  [[nodiscard]] static int arity(Incidence at) { return static_cast<int>(at.last_position) + 1; }
  [[nodiscard]] int position_of(Incidence at, NodeId node) const {
    int position = 0;
    while (pins(at)[position].node != node) ++position;
    return position;
  }

  /// Pushes between two positions of a term as much as it can, up to `limit`, and returns how much.
  Capacity push(Incidence at, int from, int to, Capacity limit);

 private:
  struct Term {
    std::uint32_t first_pin;
    int table;
  };

  /// The shared tables, and the pins that a term starts with.
  Rows<Capacity> tables_;
  Rows<Pin> first_pins_;

  BigVector<Term> terms_;  // Until `connect`.
  BigVector<Pin> pins_;
  BigVector<std::uint32_t> starts_;
  BigVector<Incidence> incidences_;
};

}  // namespace dsfm
