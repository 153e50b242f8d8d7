// One term's answers, in an open-addressed table. There is one for each black box, and they are
// most of a large run's memory. So a key takes only the bytes that its term's width needs, and the
// table is kept nearly full: each slot has a byte of its key's hash, and a search compares eight of
// those at once.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <memory>
#include <utility>

#include "model/black_box.hpp"
#include "platform/compiler.hpp"

namespace dsfm {

class KnownSets {
 public:
  explicit KnownSets(std::size_t positions)
      : key_bytes_(positions <= 32   ? 4
                   : positions <= 64 ? 8
                                     : 16) {}

  [[nodiscard]] double find(const SetKey& key) const {
    const Place found = groups_ == 0 ? Place() : place(key);
    return found.is_taken ? read<double>(slot(found.index)) : unknown_value;
  }

  /// Announces so many calls to `find`. Of a large table it fetches only tags.
  void prefetch(std::size_t sets) const {
    platform::prefetch_start(bytes_.get(), sets > 1 ? bytes_of(groups_) : groups_ * group);
  }

  /// Call before so many sets are stored. A table that may not grow beyond `bytes` starts afresh.
  void make_room(std::size_t sets, double bytes) {
    const auto groups_for = [](std::size_t count) { return count * 16 / 15 / group + 1; };
    if (groups_for(used_ + sets) <= groups_) return;
    const std::size_t wanted = groups_for(used_ + used_ / 4 + 2 * sets);
    const bool may_grow = static_cast<double>(bytes_of(wanted)) <= bytes;
    const KnownSets old = std::move(*this);
    groups_ = static_cast<std::uint32_t>(
        may_grow ? wanted : std::max<std::size_t>(old.groups_, groups_for(sets)));
    used_ = 0;
    bytes_ = std::make_unique_for_overwrite<std::uint8_t[]>(bytes_of(groups_));
    std::fill_n(bytes_.get(), groups_ * group, 0);
    for (std::size_t index = 0; index < old.groups_ * group && may_grow; ++index) {
      if (old.bytes_[index] != 0) store(old.key_at(index), read<double>(old.slot(index)));
    }
  }

  void store(const SetKey& key, double value) {
    const auto [index, is_taken, tag] = place(key);
    used_ += is_taken ? 0 : 1;
    bytes_[index] = tag;
    std::uint8_t* const own = slot(index);
    write(own, value);
    if (key_bytes_ == 4) return write(own + 8, static_cast<std::uint32_t>(key.words[0]));
    write(own + 8, key.words[0]);
    if (key_bytes_ == 16) write(own + 16, key.words[1]);
  }

 private:
  static constexpr std::size_t group = 8;

  struct Place {
    std::size_t index = 0;
    bool is_taken = false;
    std::uint8_t tag = 0;
  };

  template <class T>
  [[nodiscard]] static T read(const std::uint8_t* bytes) {
    T number;
    std::memcpy(&number, bytes, sizeof number);
    return number;
  }
  template <class T>
  static void write(std::uint8_t* bytes, T number) {
    std::memcpy(bytes, &number, sizeof number);
  }

  [[nodiscard]] std::size_t bytes_of(std::size_t groups) const {
    return groups * group * (9 + key_bytes_);
  }
  [[nodiscard]] std::uint8_t* slot(std::size_t index) const {
    return &bytes_[groups_ * group + index * (8 + key_bytes_)];
  }

  [[nodiscard]] SetKey key_at(std::size_t index) const {
    const std::uint8_t* const own = slot(index) + 8;
    if (key_bytes_ == 4) return {{read<std::uint32_t>(own), 0}};
    return {{read<std::uint64_t>(own), key_bytes_ == 16 ? read<std::uint64_t>(own + 8) : 0}};
  }

  /// The key's slot, or the vacant one that it would take.
  [[nodiscard]] Place place(const SetKey& key) const {
    constexpr std::uint64_t low_bits = 0x0101010101010101;
    constexpr std::uint64_t high_bits = 0x80 * low_bits;
    const std::uint64_t hash =
        convex::scramble(key.words[0] + 0x9e3779b97f4a7c15ULL * key.words[1]);
    const auto tag = static_cast<std::uint8_t>(hash | 0x80U);
    for (std::size_t at = (hash >> 32U) * groups_ >> 32U;; at = at + 1 < groups_ ? at + 1 : 0) {
      std::uint64_t tags = read<std::uint64_t>(&bytes_[at * group]);
      const auto first_in = [&](std::uint64_t bits) {
        const std::size_t byte = std::countr_zero(bits) / 8;
        return at * group + (std::endian::native == std::endian::little ? byte : group - 1 - byte);
      };
      // The high bit of each byte that equals the tag, and perhaps of some taken ones above it.
      const std::uint64_t differences = tags ^ tag * low_bits;
      for (std::uint64_t left = (differences - low_bits) & ~differences & high_bits; left != 0;
           left &= left - 1) {
        if (key_at(first_in(left)) == key) return {first_in(left), true, tag};
      }
      if ((tags = ~tags & high_bits) != 0) return {first_in(tags), false, tag};
    }
  }

  /// The slots' tags, which are 0 if vacant and otherwise have the high bit. Then each slot's value
  /// and key.
  std::unique_ptr<std::uint8_t[]> bytes_;
  std::uint32_t key_bytes_;
  std::uint32_t groups_ = 0;
  std::uint32_t used_ = 0;
};

}  // namespace dsfm
