#include "vision/strokes.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "vision/colour.hpp"
#include "vision/statistics.hpp"

namespace dsfm::vision {
namespace {

/// The commonest colour, where a pixel counts as much as `weight` says. Colours that differ only by
/// noise are counted together.
template <class Weight>
std::array<int, 3> commonest(const ColourImage& image, const std::vector<int>& pixels,
                             const Weight& weight) {
  constexpr int cell_size = 16;
  struct Cell {
    std::array<double, 3> sum = {};
    double weight = 0;
  };
  std::map<std::array<int, 3>, Cell> cells;
  Cell most;
  for (const int pixel : pixels) {
    const Colour& colour = image.colours[pixel];
    const auto place = [&](int channel) { return static_cast<int>(colour[channel]) / cell_size; };
    Cell& cell = cells[{place(0), place(1), place(2)}];
    for (int channel = 0; channel < 3; ++channel)
      cell.sum[channel] += weight(pixel) * colour[channel];
    cell.weight += weight(pixel);
    if (cell.weight > most.weight) most = cell;
  }
  if (most.weight == 0) return {};
  const auto level = [&](int channel) {
    return static_cast<int>(std::lround(most.sum[channel] / most.weight));
  };
  return {level(0), level(1), level(2)};
}

Colour colour_of(const Stroke& stroke) {
  const auto level = [&](int channel) { return static_cast<float>(stroke.colour[channel]); };
  return {{level(0), level(1), level(2)}};
}

class Painting {
 public:
  Painting(const Picture& scribbles, std::span<const std::uint8_t> alpha, const Picture& photo)
      : image_(scribbles), canvas_(photo, window_for(photo, {})) {
    const int most_opaque = alpha.empty() ? 0 : std::ranges::max(alpha);
    std::vector<int> off_photo;
    for (int pixel = 0; pixel < image_.pixels(); ++pixel) {
      if (!alpha.empty() && 2 * alpha[pixel] <= most_opaque) continue;
      painted.push_back(pixel);
      if (norm(change_at(pixel)) > same_colour) off_photo.push_back(pixel);
    }
    if (std::ssize(painted) < image_.pixels()) {
      std::ranges::fill(canvas_.colours, Colour{{1, 1, 1}} * (UINT8_MAX / 2.0F));
      return;
    }
    // The canvas is the photograph or the commonest colour, whichever fewer pixels differ from.
    const Colour plain = colour_of(take_solid(painted));
    if (off_photo.size() < painted.size()) {
      painted = std::move(off_photo);
    } else {
      std::ranges::fill(canvas_.colours, plain);
    }
  }

  /// Takes the commonest colour's pixels out of the list.
  Stroke take_solid(std::vector<int>& pixels) const {
    Stroke stroke{commonest(image_, pixels, [](int) { return 1.0; }), {}};
    std::erase_if(pixels, [&](int pixel) {
      const bool same = norm(image_.colours[pixel] - colour_of(stroke)) <= same_colour;
      if (same) stroke.pixels.push_back(pixel);
      return same;
    });
    return stroke;
  }

  /// Takes out a colour with all its blends into the canvas, as a soft brush or JPEG leaves them.
  /// Those that are mostly paint make the stroke.
  Stroke take_soft(std::vector<int>& pixels) const {
    // A pixel is a blend if its change from the canvas points the same way as the paint's, to
    // within the angle with this cosine. That is half the angle between red paint and blue paint on
    // white.
    constexpr float least_cosine = 0.87F;
    Stroke stroke{commonest(image_, pixels, [&](int pixel) { return paint_at(pixel); }), {}};
    std::erase_if(pixels, [&](int pixel) {
      const Colour whole = colour_of(stroke) - canvas_.colours[pixel];
      const float along = dot(change_at(pixel), whole);
      const bool blend = along >= least_cosine * norm(whole) * norm(change_at(pixel));
      if (blend && 2 * along > squared_norm(whole)) stroke.pixels.push_back(pixel);
      return blend;
    });
    return stroke;
  }

  [[nodiscard]] double paint_in(const Stroke& stroke) const {
    double total = 0;
    for (const int pixel : stroke.pixels) total += paint_at(pixel);
    return total;
  }

  /// The pixels that are not the canvas.
  std::vector<int> painted;

 private:
  [[nodiscard]] Colour change_at(int pixel) const {
    return image_.colours[pixel] - canvas_.colours[pixel];
  }
  /// A stroke's middle counts for more than its edge.
  [[nodiscard]] double paint_at(int pixel) const { return squared_norm(change_at(pixel)); }

  ColourImage image_;
  ColourImage canvas_;
};

}  // namespace

std::vector<Stroke> find_strokes(const Picture& scribbles, std::span<const std::uint8_t> alpha,
                                 const Picture& photo) {
  constexpr double least_solid_share = 0.98;
  const Painting painting(scribbles, alpha, photo);
  std::vector<int> rest = painting.painted;
  std::vector<Stroke> strokes = {painting.take_solid(rest), painting.take_solid(rest)};
  // If two exact colours account for nearly all the paint, they are the strokes. This is tried
  // first because they may be two shades of one colour, which `take_soft` would merge.
  if (static_cast<double>(rest.size()) <=
      (1 - least_solid_share) * static_cast<double>(painting.painted.size()))
    return strokes;

  rest = painting.painted;
  strokes = {painting.take_soft(rest), painting.take_soft(rest), painting.take_soft(rest)};
  // A second colour with less than this share of the first's paint is only what remains of the
  // first stroke's edge, and so is any third.
  constexpr double least_second_share = 0.01;
  if (painting.paint_in(strokes[1]) < least_second_share * painting.paint_in(strokes[0]))
    strokes[1] = strokes[2] = {};
  if (2 * painting.paint_in(strokes[2]) <= painting.paint_in(strokes[1])) strokes.pop_back();
  return strokes;
}

}  // namespace dsfm::vision
