#include "descent/colouring.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "model/flow_form.hpp"
#include "model/rows.hpp"

namespace dsfm {

/// Greedily, in rounds that each have the bits of one word to give.
Colouring colour_terms(const Family& family, int elements) {
  constexpr int colours_in_a_round = 64;
  // Another round is taken while colours still get this many pins each, and so can be shared out.
  constexpr std::size_t least_pins_of_a_colour = 2048;
  // Narrow terms of one width come together, so that the processor can predict their loops.
  constexpr int widest_sorted = 32;

  const auto terms = static_cast<int>(family.size());
  const auto pairs = family.flow_form() != nullptr ? family.flow_form()->pair_list() : std::nullopt;
  const auto support = [&](int term) {
    return pairs ? std::span<const Element>(pairs->pairs[term].ends) : family.support(term);
  };
  BigVector<int> left(terms);
  std::iota(left.begin(), left.end(), 0);
  RawVector<int> colours(terms);
  RawVector<int> widths(terms);
  int count = 0;
  for (std::size_t last_pins = least_pins_of_a_colour;
       !left.empty() && last_pins >= least_pins_of_a_colour; count += colours_in_a_round) {
    BigVector<std::uint64_t> taken(elements, 0);
    last_pins = 0;
    std::erase_if(left, [&](int term) {
      const std::span<const Element> pins = support(term);
      std::uint64_t used = 0;
      for (const Element v : pins) used |= taken[v];
      for (const Element v : pins) taken[v] |= ~used & (used + 1);
      const int colour = std::countr_one(used);
      colours[term] = count + colour;
      widths[term] = static_cast<int>(pins.size());
      last_pins += colour == colours_in_a_round - 1 ? pins.size() : 0;
      return colour < colours_in_a_round;
    });
  }

  const int classes = pairs ? 1 : widest_sorted;
  const auto groups = Rows<int>::grouped((count + 1) * classes, [&](const auto& emit) {
    for (int term = 0; term < terms; ++term) {
      if (widths[term] > 0)
        emit(colours[term] * classes + std::min(widths[term], classes) - 1, term);
    }
  });
  Colouring colouring{{groups.items().begin(), groups.items().end()}, {}, {}};
  colouring.widths.resize(colouring.order.size());
  std::ranges::transform(colouring.order, colouring.widths.begin(),
                         [&](int term) { return widths[term]; });
  for (int colour = 0; colour <= count; ++colour)
    colouring.starts.push_back(
        static_cast<int>(groups[colour * classes].data() - groups.items().data()));
  return colouring;
}

}  // namespace dsfm
