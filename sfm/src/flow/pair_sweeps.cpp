#include "flow/pair_sweeps.hpp"

#include <algorithm>
#include <utility>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

/// A path costs the search as much as sweeping so many pairs, on the benchmark's networks.
constexpr std::int64_t pairs_for_each_path = 100;
constexpr int most_pair_sweeps = 12;

/// Returns how many pairs have carried flow between an excess and a deficit.
template <bool Directed, bool IsFirst>
std::int64_t sweep_list(std::span<const Pair> pairs, double scale, float* excesses, float* flows,
                        const convex::Deadline& deadline) {
  // Half the difference would even the two ends out; see sweeps.cpp.
  constexpr float share = 0.8F;
  std::int64_t cancelling = 0;
  const auto relax = [&](std::size_t j) {
    const auto& [ends, weight] = pairs[j];
    const float capacity = platform::least(static_cast<float>(weight * scale), most_swept);
    const float from = excesses[ends[0]];
    const float to = excesses[ends[1]];
    const float before = IsFirst ? 0 : flows[j];
    flows[j] = platform::least(
        platform::greatest(before + share * (from - to), Directed ? 0 : -capacity), capacity);
    const float amount = flows[j] - before;
    excesses[ends[0]] = from - amount;
    excesses[ends[1]] = to + amount;
    cancelling += ((from < 0) != (to < 0)) & (amount != 0);
  };
  // Pairs that follow each other often share an end, and each would wait for the last. So several
  // parts of the list take turns.
  constexpr std::size_t parts = 4;
  constexpr std::size_t run_length = 1U << 16U;
  const std::size_t length = pairs.size() / parts;
  for (std::size_t first = 0; first < length; first += run_length) {
    deadline.check();
    for (std::size_t j = first; j < std::min(length, first + run_length); ++j) {
      DSFM_UNROLL(4)
      for (std::size_t part = 0; part < parts; ++part) relax(part * length + j);
    }
  }
  for (std::size_t j = parts * length; j < pairs.size(); ++j) relax(j);
  return cancelling;
}

template <bool IsFirst>
std::int64_t sweep_lists(std::span<const Gadgets::PairList> lists, double scale, float* excesses,
                         float* flows, const convex::Deadline& deadline) {
  std::int64_t cancelling = 0;
  for (const auto& [pairs, directed] : lists) {
    cancelling += directed ? sweep_list<true, IsFirst>(pairs, scale, excesses, flows, deadline)
                           : sweep_list<false, IsFirst>(pairs, scale, excesses, flows, deadline);
    flows += pairs.size();
  }
  return cancelling;
}

/// Whether nearly all of a sample lead from an excess to a deficit, as in a matching. Fractions of
/// flow would there only multiply the paths.
bool is_two_sided(std::span<const Pair> pairs, std::span<const float> excesses) {
  constexpr std::size_t samples = 251;
  int balance = 0;
  for (std::size_t j = 0; j < pairs.size(); j += pairs.size() / samples | 1U)
    balance += excesses[pairs[j].ends[0]] > 0 && excesses[pairs[j].ends[1]] < 0 ? 1 : -9;
  return balance > 0;
}

}  // namespace

RawVector<float> sweep_pairs(std::span<const Gadgets::PairList> lists, double scale,
                             std::span<float> excesses, const convex::Deadline& deadline) {
  std::size_t pairs = 0;
  for (const Gadgets::PairList& list : lists) pairs += list.pairs.size();
  for (const Gadgets::PairList& list : lists) {
    if (2 * list.pairs.size() > pairs && is_two_sided(list.pairs, excesses)) return {};
  }
  RawVector<float> flows(pairs);
  std::int64_t last = sweep_lists<true>(lists, scale, excesses.data(), flows.data(), deadline);
  for (int count = 1; count < most_pair_sweeps; ++count) {
    const std::int64_t cancelling =
        sweep_lists<false>(lists, scale, excesses.data(), flows.data(), deadline);
    // Flows that do not settle are worse than none.
    if (count == 1 && 3 * cancelling > 2 * last) return {};
    if (pairs_for_each_path * (std::exchange(last, cancelling) - cancelling) < std::ssize(flows))
      break;
  }
  return flows;
}

}  // namespace dsfm
