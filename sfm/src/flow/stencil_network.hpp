// A residual network with no arc lists: every node has a neighbour at the same few differences of
// number, and each difference has two arrays of residuals. See topology.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "flow/topology.hpp"
#include "model/big_vector.hpp"
#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {

/// A node's links are the bits of one word.
inline constexpr std::size_t most_stencil_reaches = 32;

/// Link 2k leads from v to v + reach(k), and link 2k + 1 to v − reach(k). Where there is no such
/// edge, or no such node, both residuals are 0.
template <class Integer>
class StencilNetwork {
 public:
  using Capacity = Integer;
  static constexpr bool skips_inner_roots = true;
  /// The capacities at a node sum to less than this, and its first excess is at most this. That
  /// leaves room for the difference of any two excesses.
  static constexpr Capacity most_load = Capacity{1} << (8 * sizeof(Capacity) - 4);

  /// The excesses, and the residuals from index 0 on, are left for the caller to write.
  StencilNetwork(NodeId size, std::span<const int> reaches)
      : size_(size),
        links_(static_cast<Link>(2 * reaches.size())),
        margin_(std::ranges::max(reaches)),
        excesses_(size),
        padded_parents_(size + 2 * margin_),
        padded_labels_(size + 2 * margin_) {
    parents_ = padded_parents_.data() + margin_;
    labels_ = padded_labels_.data() + margin_;
    std::fill_n(padded_parents_.data(), margin_, Parent::root);
    std::fill_n(parents_ + size, margin_, Parent::root);
    std::fill_n(padded_labels_.data(), margin_, 0);
    std::fill_n(labels_ + size, margin_, 0);
    for (Link link = 0; link < links_; ++link) {
      const std::ptrdiff_t reach = reaches[link / 2];
      steps_[link] = link % 2 == 0 ? reach : -reach;
      residuals_[link].resize(size + reach);
      std::fill_n(residuals_[link].data(), reach, 0);
      out_[link] = residuals_[link].data() + (link % 2 == 0 ? reach : 0);
      in_[link ^ 1U] = residuals_[link].data() + (link % 2 == 0 ? 0 : reach);
    }
  }
  StencilNetwork(const StencilNetwork&) = delete;
  StencilNetwork& operator=(const StencilNetwork&) = delete;
  ~StencilNetwork() = default;

  [[nodiscard]] int reaches() const { return static_cast<int>(links_ / 2); }
  [[nodiscard]] NodeId reach(int k) const { return static_cast<NodeId>(steps_[2 * k]); }
  [[nodiscard]] NodeId longest_reach() const { return static_cast<NodeId>(margin_); }
  /// The fewest nodes that are worth a thread. Fewer are solved before it has started, or so thin a
  /// slab that most of its flow would have to be undone.
  [[nodiscard]] std::int64_t thinnest_slab() const {
    return std::max<std::int64_t>(1 << 16, 16 * margin_);
  }
  /// Entry v is the residual from v to v + reach(k).
  [[nodiscard]] Capacity* upward(int k) const { return out_[2 * k]; }
  /// Entry v is the residual from v + reach(k) to v.
  [[nodiscard]] Capacity* downward(int k) const { return in_[2 * k]; }
  [[nodiscard]] Capacity* excesses() { return excesses_.data(); }

  [[nodiscard]] NodeId size() const { return size_; }
  [[nodiscard]] Capacity& excess(NodeId v) { return excesses_[v]; }
  [[nodiscard]] std::int32_t* labels() const { return labels_; }

  [[nodiscard]] bool has_parent(NodeId v) const { return parents_[v] < Parent::orphaned; }
  [[nodiscard]] bool is_root(NodeId v) const { return parents_[v] == Parent::root; }
  [[nodiscard]] bool is_orphan(NodeId v) const { return parents_[v] == Parent::orphaned; }
  [[nodiscard]] NodeId parent(NodeId v) const { return neighbour(v, parent_link(v)); }
  [[nodiscard]] Link parent_link(NodeId v) const { return static_cast<Link>(parents_[v]); }
  void set_parent(NodeId v, NodeId /*parent*/, Link link) {
    parents_[v] = static_cast<Parent>(link);
  }
  void make_root(NodeId v) { parents_[v] = Parent::root; }
  void make_orphan(NodeId v) { parents_[v] = Parent::orphaned; }

  /// Makes these nodes roots, labelled with the signs of their excesses.
  void uproot(NodeId begin, NodeId end) {
    std::memset(parents_ + begin, static_cast<int>(Parent::root), end - begin);
    platform::with_wide_vectors([=, labels = labels_, excesses = excesses_.data()] {
      DSFM_VECTORIZE()
      for (NodeId v = begin; v < end; ++v)
        labels[v] = (excesses[v] > 0 ? 1 : 0) - (excesses[v] < 0 ? 1 : 0);
    });
  }

  template <class Scan>
  void plant(NodeId begin, NodeId end, const Scan& scan) {
    uproot(begin, end);
    for (NodeId first = begin; first < end; first += planting_run) {
      std::array<NodeId, planting_run + 1> found;
      const int count = find_borders(first, std::min(planting_run, end - first), found.data());
      for (int i = 0; i < count; ++i) scan(found[i]);
    }
  }

  template <int Direction, class Wanted, class Visit>
  DSFM_ALWAYS_INLINE void for_open(NodeId v, const Wanted& wanted, const Visit& visit) const {
    const auto is_wanted = [&](Link link) {
      return is_open<Direction>(v, link) & wanted(labels_[v + steps_[link]]);
    };
    std::uint64_t left = links_where(is_wanted);
    for (bool is_stale = false; left != 0;) {
      const auto link = static_cast<Link>(std::countr_zero(left));
      const NodeId other = neighbour(v, link);
      const bool skip = is_stale && !is_wanted(link);
      const Next next = skip ? Next::link : visit(other, link);
      if (next == Next::stop) return;
      if (next == Next::link) left &= left - 1;
      is_stale |= next == Next::look_again;
    }
  }

  [[nodiscard]] static Link first_link(NodeId /*v*/) { return 0; }
  [[nodiscard]] DSFM_ALWAYS_INLINE OpenLink find_open(NodeId v, std::int32_t label,
                                                      Link& /*untried*/) const {
    const std::uint64_t found = links_where(
        [&](Link link) { return is_open<+1>(v, link) & (labels_[v + steps_[link]] == label); });
    if (found == 0) return {};
    const auto link = static_cast<Link>(std::countr_zero(found));
    return {neighbour(v, link), link};
  }

  template <class Visit>
  DSFM_ALWAYS_INLINE void for_children(NodeId v, std::int32_t /*label*/, const Visit& visit) const {
    const auto leads_to_child = [&](Link link) {
      return parents_[v + steps_[link]] == static_cast<Parent>(link ^ 1U);
    };
    for (std::uint64_t left = links_where(leads_to_child); left != 0; left &= left - 1)
      visit(neighbour(v, std::countr_zero(left)));
  }

  template <int Direction>
  DSFM_ALWAYS_INLINE bool adopt(NodeId v, std::int32_t label) {
    for_open<Direction>(
        v, [&](std::int32_t its) { return its == label; },
        [&](NodeId other, Link link) {
          set_parent(v, other, link);
          return Next::stop;
        });
    return has_parent(v);
  }

  template <int Direction>
  Push<Capacity> push(NodeId v, NodeId /*other*/, Link link, Capacity most) {
    Capacity& along = (Direction > 0 ? out_ : in_)[link][v];
    assert(along >= 0 && most >= 0);
    const Push<Capacity> result{std::min(along, most), along <= most};
    along -= result.amount;
    (Direction > 0 ? in_ : out_)[link][v] += result.amount;
    return result;
  }

  [[nodiscard]] static Link opposite(Link link, NodeId /*other*/) { return link ^ 1U; }
  [[nodiscard]] static bool closed_links_unseen() { return false; }
  static void prefetch(NodeId /*v*/) {}

 private:
  /// A link, or one of these.
  enum class Parent : std::uint8_t { orphaned = UINT8_MAX - 1, root };
  static constexpr NodeId planting_run = 512;

  [[nodiscard]] NodeId neighbour(NodeId v, Link link) const {
    return static_cast<NodeId>(v + steps_[link]);
  }
  template <int Direction>
  [[nodiscard]] bool is_open(NodeId v, Link link) const {
    return (Direction > 0 ? out_ : in_)[link][v] > 0;
  }

  /// A bit for each link that passes the test. Its outcome could not be predicted, so nothing
  /// branches on it. The first four links, which are all that a plain picture has, take no loop.
  template <class Test>
  [[nodiscard]] DSFM_ALWAYS_INLINE std::uint64_t links_where(const Test& test) const {
    const auto pair = [&](Link link) {
      return std::uint64_t{test(link) != 0} + 2 * std::uint64_t{test(link + 1) != 0};
    };
    std::uint64_t bits = pair(0);
    if (links_ == 2) return bits;
    bits += 4 * pair(2);
    for (Link link = 4; link < links_; link += 2) bits |= pair(link) << link;
    return bits;
  }

  /// Lists the nodes of a run that have an excess, and a neighbour with another label.
  int find_borders(NodeId first, int length, NodeId* found) const {
    std::array<std::int32_t, planting_run> differs{};
    std::array<std::uint8_t, planting_run> borders{};
    platform::with_wide_vectors([&, length, own = labels_ + first] {
      const std::ptrdiff_t count = length;
      for (Link link = 0; link < links_; link += 2) {
        const std::ptrdiff_t step = steps_[link];
        DSFM_VECTORIZE()
        for (std::ptrdiff_t j = 0; j < count; ++j)
          differs[j] |= (own[j] ^ own[j + step]) | (own[j] ^ own[j - step]);
      }
      DSFM_VECTORIZE()
      for (std::ptrdiff_t j = 0; j < count; ++j) borders[j] = (own[j] != 0) & (differs[j] != 0);
    });
    int count = 0;
    for (int j = 0; j < length; j += sizeof(std::uint64_t)) {
      std::uint64_t word = 0;
      std::memcpy(&word, &borders[j], sizeof word);
      for (int i = j; word != 0 && i < j + int{sizeof word}; ++i) {
        found[count] = first + i;
        count += borders[i];
      }
    }
    return count;
  }

  template <class T>
  using ByLink = std::array<T, 2 * most_stencil_reaches>;

  NodeId size_;
  Link links_;
  std::ptrdiff_t margin_;
  RawVector<Capacity> excesses_;
  /// With a margin on each side, so that every link leads to an entry.
  RawVector<Parent> padded_parents_;
  RawVector<std::int32_t> padded_labels_;
  Parent* parents_ = nullptr;
  std::int32_t* labels_ = nullptr;
  ByLink<std::ptrdiff_t> steps_{};
  /// By node: the residual out of it over the link, and into it.
  ByLink<Capacity*> out_{};
  ByLink<Capacity*> in_{};
  ByLink<RawVector<Capacity>> residuals_;
};

}  // namespace dsfm
