#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "platform/compiler.hpp"

namespace dsfm {

/// Items in buckets by depth, to be taken from the top down.
template <class Item>
class DepthQueue {
 public:
  DSFM_ALWAYS_INLINE void add(std::int32_t depth, const Item& item) {
    if (depth >= room_) [[unlikely]]
      buckets_.resize(room_ = 2 * std::int64_t{depth});
    buckets_[depth].push_back(item);
    first_ = std::min(first_, depth);
    ++count_;
  }

  /// Calls take(depth, items) for each bucket that has any. It may add to deeper buckets.
  template <class Take>
  void empty_by_depth(const Take& take) {
    for (std::int32_t depth = first_; count_ > 0; ++depth) {
      if (buckets_[depth].empty()) continue;
      std::swap(taken_, buckets_[depth]);
      count_ -= taken_.size();
      take(depth, taken_);
      taken_.clear();
    }
    first_ = INT32_MAX;
  }

 private:
  std::vector<std::vector<Item>> buckets_;
  std::int64_t room_ = 0;
  std::vector<Item> taken_;
  std::int32_t first_ = INT32_MAX;
  std::size_t count_ = 0;
};

}  // namespace dsfm
