#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "model/black_box.hpp"

namespace dsfm {

/// One term's answers, in an open-addressed table. If it may not grow beyond `bytes`, it starts
/// afresh.
class KnownSets {
 public:
  [[nodiscard]] double find(const SetKey& key) const {
    return slots_.empty() ? unknown_value : slots_[place(key)].value;
  }

  void store(const SetKey& key, double value, double bytes) {
    constexpr std::size_t least_slots = 8;
    if (4 * (used_ + 1) > 3 * slots_.size()) {
      const std::size_t wanted = std::max(least_slots, 2 * slots_.size());
      const bool may_grow = slots_.empty() || static_cast<double>(wanted * sizeof(Slot)) <= bytes;
      const std::vector<Slot> old =
          std::exchange(slots_, std::vector<Slot>(may_grow ? wanted : slots_.size()));
      if (!may_grow) used_ = 0;
      for (const Slot& slot : old) {
        if (may_grow && !std::isnan(slot.value)) slots_[place(slot.key)] = slot;
      }
    }
    Slot& slot = slots_[place(key)];
    used_ += std::isnan(slot.value) ? 1 : 0;
    slot = {key, value};
  }

 private:
  struct Slot {
    SetKey key;
    double value = unknown_value;
  };

  [[nodiscard]] std::size_t place(const SetKey& key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = convex::scramble(key.words[0] ^ convex::scramble(key.words[1])) & mask;
    while (!std::isnan(slots_[at].value) && slots_[at].key != key) at = (at + 1) & mask;
    return at;
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace dsfm
