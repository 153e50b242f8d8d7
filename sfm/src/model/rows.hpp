#pragma once

#include <cstddef>
#include <numeric>
#include <span>

#include "model/big_vector.hpp"

namespace dsfm {

/// A list of lists in one flat array.
template <class T>
class Rows {
 public:
  /// Groups the pairs that `visit(emit)` passes to emit(row, item). It calls `visit` twice.
  template <class Visit>
  static Rows grouped(std::size_t rows, const Visit& visit) {
    Rows result;
    result.starts_.assign(rows + 2, 0);
    visit([&](std::size_t row, const T&) { ++result.starts_[row + 2]; });
    std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
    result.items_.resize(result.starts_.back());
    visit([&](std::size_t row, const T& item) { result.items_[result.starts_[row + 1]++] = item; });
    result.starts_.pop_back();
    return result;
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::span<const T> operator[](std::size_t row) const {
    return {items_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }
  [[nodiscard]] std::span<T> operator[](std::size_t row) {
    return {items_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }
  /// Every row's items, one row after another.
  [[nodiscard]] std::span<const T> items() const { return items_; }

  void reserve_more(std::size_t rows, std::size_t items) {
    starts_.reserve(starts_.size() + rows);
    items_.reserve(items_.size() + items);
  }

  void add(std::span<const T> row) {
    items_.insert(items_.end(), row.begin(), row.end());
    starts_.push_back(items_.size());
  }

  void add_filled(std::size_t count, const T& item = {}) {
    items_.resize(items_.size() + count, item);
    starts_.push_back(items_.size());
  }

 private:
  BigVector<std::size_t> starts_{0};
  BigVector<T> items_;
};

}  // namespace dsfm
