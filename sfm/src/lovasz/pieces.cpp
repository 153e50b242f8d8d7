#include "lovasz/pieces.hpp"

#include <algorithm>

#include "lovasz/term_groups.hpp"
#include "model/components.hpp"

namespace dsfm {
namespace {

/// Small components are put into one piece until it has this many pins, so that each search is
/// worth setting up.
constexpr std::size_t least_pins_in_a_piece = 2000;

struct Shape {
  /// The terms for which Wolfe's method would keep separate vertices: black boxes, logdets and
  /// terms on many elements.
  std::size_t lone_terms = 0;
  std::size_t lone_pins = 0;
  std::size_t other_pins = 0;
  std::size_t widest = 0;

  /// Whether to use Wolfe's method instead of the barrier search. The barrier usually needs fewer
  /// evaluations: it can skip terms, and many small terms take it few rounds. So Wolfe's method is
  /// used only where a few wide terms would make the barrier's Newton steps expensive.
  [[nodiscard]] bool is_wide() const {
    constexpr std::size_t least_width_of_one = 48;
    constexpr std::size_t least_width_of_several = 150;
    // A step of Wolfe's method costs the square of the number of terms.
    constexpr std::size_t most_terms = 32;
    return widest >= (lone_terms == 1 ? least_width_of_one : least_width_of_several) &&
           lone_terms <= most_terms && other_pins <= lone_pins;
  }
};

}  // namespace

std::vector<OraclePiece> pieces_for_oracles(const Model& model, bool barrier_only) {
  const std::vector<State> states(model.elements(), State::free);
  Components components = find_components(model, states);
  std::vector<Shape> shapes(components.count());
  for (const auto& family : model.families) {
    for (std::size_t term = 0; term < family->size(); ++term) {
      const auto support = family->support(term);
      Shape& shape = shapes[components.of[support[0]]];
      const bool alone = TermGroups::stands_alone(*family, term);
      shape.lone_terms += alone ? 1 : 0;
      (alone ? shape.lone_pins : shape.other_pins) += support.size();
      shape.widest = std::max(shape.widest, support.size());
    }
  }

  std::vector<OraclePiece> pieces;
  std::vector<int> piece_of(shapes.size());
  int shared = 0;
  for (std::size_t c = 0, filled = least_pins_in_a_piece; c < shapes.size(); ++c) {
    const std::size_t pins = shapes[c].lone_pins + shapes[c].other_pins;
    const bool is_wide = !barrier_only && shapes[c].is_wide();
    const bool shares = !is_wide && pins < least_pins_in_a_piece;
    if (!shares || filled >= least_pins_in_a_piece) pieces.emplace_back().is_wide = is_wide;
    if (shares && filled >= least_pins_in_a_piece) {
      shared = static_cast<int>(pieces.size()) - 1;
      filled = 0;
    }
    piece_of[c] = shares ? shared : static_cast<int>(pieces.size()) - 1;
    filled += shares ? pins : 0;
  }

  if (pieces.size() == 1) {
    const std::vector<int> all = all_positions(states.size());
    pieces[0].part = {model, {all.begin(), all.end()}};
    return pieces;
  }
  for (int& label : components.of) label = piece_of[label];
  std::vector<Part> parts = contract(model, states, components.of, static_cast<int>(pieces.size()));
  for (std::size_t p = 0; p < pieces.size(); ++p) pieces[p].part = std::move(parts[p]);
  return pieces;
}

}  // namespace dsfm
