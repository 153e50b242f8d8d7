// One term's greedy vertices, each with the order that it came from, in one array.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "model/big_vector.hpp"
#include "platform/compiler.hpp"

namespace dsfm {

class Vertices {
 public:
  /// A vertex's entries are followed by zeros up to a multiple of this, so that loops have no tail.
  static constexpr std::size_t lanes = 4;

  explicit Vertices(std::size_t width) : width_(static_cast<std::uint32_t>(width)) {}

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t padded_width() const { return (width_ + lanes - 1) / lanes * lanes; }
  [[nodiscard]] const double* operator[](std::size_t i) const { return &rows_[i * stride()]; }
  void prefetch() const { platform::prefetch_start(rows_.data(), rows_.size() * sizeof(double)); }

  /// Makes room for a vector that is padded in the same way.
  void size_for(RawVector<double>& vector) const {
    vector.resize(padded_width());
    std::fill_n(vector.end() - lanes, lanes, 0.0);
  }

  /// Of the order that a vertex came from.
  [[nodiscard]] int position(std::size_t i, std::size_t place) const {
    const auto* const bytes = reinterpret_cast<const std::uint8_t*>((*this)[i] + padded_width());
    if (is_narrow()) return bytes[place];
    int wide = 0;
    std::memcpy(&wide, bytes + place * sizeof wide, sizeof wide);
    return wide;
  }

  [[nodiscard]] std::vector<int> order(std::size_t i) const {
    std::vector<int> positions(width_);
    for (std::size_t place = 0; place < width_; ++place) positions[place] = position(i, place);
    return positions;
  }

  void add(std::span<const double> entries, std::span<const int> positions) {
    const std::size_t size = rows_.size();
    // A vector's own growth would double the memory of a million small corrals.
    if (size == rows_.capacity()) rows_.reserve(size + (2 + size / stride() / 8) * stride());
    rows_.resize(size + stride());
    std::ranges::copy(entries, &rows_[size]);
    void* const bytes = &rows_[size + padded_width()];
    if (is_narrow()) {
      std::ranges::copy(positions, static_cast<std::uint8_t*>(bytes));
    } else {
      std::memcpy(bytes, positions.data(), positions.size_bytes());
    }
  }

  void erase(std::size_t i) {
    const auto first = rows_.begin() + static_cast<std::ptrdiff_t>(i * stride());
    rows_.erase(first, first + static_cast<std::ptrdiff_t>(stride()));
  }

 private:
  /// Whether a position fits in a byte.
  [[nodiscard]] bool is_narrow() const { return width_ <= UINT8_MAX + 1; }
  [[nodiscard]] std::size_t stride() const {
    return padded_width() + (is_narrow() ? (width_ + 7) / 8 : (width_ + 1) / 2);
  }

  std::uint32_t width_;
  std::vector<double> rows_;
};

}  // namespace dsfm
