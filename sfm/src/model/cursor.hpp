#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dsfm/set_function.hpp"
#include "support/random.hpp"

namespace dsfm {

/// Names a subset of a support: exactly up to 128 positions, and beyond that by a Zobrist hash,
/// under which two given sets collide with probability 2⁻¹²⁸.
struct SetKey {
  std::array<std::uint64_t, 2> words{};

  void flip(int position) {
    const auto index = static_cast<std::uint64_t>(position);
    if (index < 128) {
      words[index / 64] ^= std::uint64_t{1} << (index % 64);
    } else {
      words[0] ^= convex::scramble(2 * index);
      words[1] ^= convex::scramble(2 * index + 1);
    }
  }

  friend bool operator==(const SetKey& a, const SetKey& b) {
    return ((a.words[0] ^ b.words[0]) | (a.words[1] ^ b.words[1])) == 0;
  }
};

/// A subset of a term's support that changes by one position in constant time.
class Cursor {
 public:
  explicit Cursor(std::size_t support_size, std::span<const int> members = {})
      : places_(support_size, absent) {
    members_.reserve(support_size);
    for (const int position : members) insert(position);
  }

  void insert(int position) {
    places_[position] = size();
    members_.push_back(position);
    key_.flip(position);
  }

  void erase(int position) {
    places_[members_.back()] = places_[position];
    members_[places_[position]] = members_.back();
    places_[position] = absent;
    members_.pop_back();
    key_.flip(position);
  }

  void flip(int position) {
    if (contains(position)) {
      erase(position);
    } else {
      insert(position);
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(members_.size()); }
  [[nodiscard]] bool contains(int position) const { return places_[position] != absent; }
  [[nodiscard]] std::span<const int> members() const { return members_; }
  [[nodiscard]] const SetKey& key() const { return key_; }
  [[nodiscard]] Subset subset() const { return {members_, places_}; }

 private:
  static constexpr int absent = -1;
  std::vector<int> members_;
  std::vector<int> places_;  // Where each position stands in `members_`.
  SetKey key_;
};

}  // namespace dsfm
