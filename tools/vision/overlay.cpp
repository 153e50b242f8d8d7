#include "dsfm/vision/overlay.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "vision/checks.hpp"
#include "vision/statistics.hpp"

namespace dsfm::vision {
namespace {

/// A slice, as it is drawn.
class Panel {
 public:
  /// A unit of length takes `zoom` pixels. With a zoom of 0, each of the slice's pixels takes one.
  Panel(const Lattice& lattice, int across, int slice, double zoom)
      : lattice_(lattice), down_(across == 0 ? 1 : 0), right_(across == 2 ? 1 : 2) {
    corner_[across] = slice;
    const auto drawn = [&](int axis) {
      const int side = lattice.sides[axis];
      return zoom == 0
                 ? side
                 : std::max(1, static_cast<int>(std::lround(zoom * side * lattice.spacing[axis])));
    };
    height = drawn(down_);
    width = drawn(right_);
  }

  /// The picture's pixel that is drawn here, or at the nearest place in the panel.
  [[nodiscard]] int pixel_at(int row, int column) const {
    const auto source = [&](int axis, int place, int drawn) {
      return static_cast<int>((std::clamp(place, 0, drawn - 1) + 0.5) * lattice_.sides[axis] /
                              drawn);
    };
    Triple place = corner_;
    place[down_] = source(down_, row, height);
    place[right_] = source(right_, column, width);
    return lattice_.pixel_at(place);
  }

  [[nodiscard]] bool is_slice() const { return lattice_.dimensions() == 3; }

  int height = 0;
  int width = 0;

 private:
  Lattice lattice_;
  int down_;
  int right_;
  Triple corner_ = {};
};

std::vector<Panel> panels_of(const Lattice& lattice, std::span<const Element> foreground) {
  if (lattice.dimensions() < 3) return {Panel(lattice, 0, 0, 0)};
  // A small volume is enlarged, so that its outline does not hide it.
  constexpr double least_side = 384;
  constexpr double most_side = 2048;
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis)
    longest = std::max(longest, lattice.sides[axis] * lattice.spacing[axis]);
  const double zoom = std::min(std::ceil(least_side / longest), most_side / longest);
  std::vector<Panel> panels;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<int> counts(lattice.sides[axis], 0);
    for (const Element pixel : foreground) ++counts[lattice.place_of(pixel)[axis]];
    const auto slice = foreground.empty() ? std::ssize(counts) / 2
                                          : std::ranges::max_element(counts) - counts.begin();
    panels.emplace_back(lattice, axis, static_cast<int>(slice), zoom);
  }
  return panels;
}

Colour drawn_colour(const Picture& picture, Window window, const std::vector<bool>& inside,
                    const Panel& panel, int row, int column) {
  constexpr Colour outline = {{255, 220, 0}};
  const auto is_inside = [&](int down, int right) {
    return inside[panel.pixel_at(row + down, column + right)];
  };
  const Colour colour = colour_at(picture, panel.pixel_at(row, column), window);
  if (is_inside(0, 0)) return colour;
  if (is_inside(-1, 0) || is_inside(1, 0) || is_inside(0, -1) || is_inside(0, 1)) return outline;
  // What surrounds an organ must stay legible.
  const int dimmed = panel.is_slice() ? grey_level(colour) * 2 / 3 : grey_level(colour) / 3;
  return Colour{{1, 1, 1}} * static_cast<float>(dimmed);
}

/// Hues a golden angle apart, so that any run of classes is distinct.
Colour class_colour(int number) {
  const auto hue = static_cast<float>(std::fmod(0.381966 * (number - 1), 1.0));
  Colour colour{};
  for (int channel = 0; channel < 3; ++channel) {
    const float turn = std::abs(std::fmod(hue + 1 - static_cast<float>(channel) / 3, 1.0F) - 0.5F);
    colour[channel] = 255 * std::clamp(6 * turn - 1, 0.0F, 1.0F);
  }
  return colour;
}

/// The slices that show the most of these pixels. colour(panel, row, column) gives each place's.
template <class Draw>
Picture drawn(const Picture& picture, std::span<const Element> shown, const Draw& colour) {
  constexpr int gap = 4;
  const std::vector<Panel> panels = panels_of(Lattice(picture), shown);
  int height = 0;
  int width = -gap;
  for (const Panel& panel : panels) {
    height = std::max(height, panel.height);
    width += panel.width + gap;
  }
  Picture drawing{{height, width}, 3, std::vector<double>(std::size_t{3} * height * width, 0)};
  int left = 0;
  for (const Panel& panel : panels) {
    for (int row = 0; row < panel.height; ++row) {
      for (int column = 0; column < panel.width; ++column) {
        std::ranges::copy(colour(panel, row, column),
                          &drawing.samples[3 * (row * width + left + column)]);
      }
    }
    left += panel.width + gap;
  }
  // A single column has been drawn as a row, with its pixels in the same order.
  if (picture.shape.size() == 2) drawing.shape = picture.shape;
  return drawing;
}

}  // namespace

Picture overlay(const Picture& picture, List<Element> foreground) {
  const Lattice lattice = checked_lattice(picture, "the picture");
  std::vector<bool> inside(lattice.pixels());
  for (const Element pixel : foreground) {
    check_range(pixel, 0, lattice.pixels() - 1, "a pixel of the foreground");
    inside[pixel] = true;
  }
  const Window window = window_for(picture, {});
  return drawn(picture, foreground, [&](const Panel& panel, int row, int column) {
    return drawn_colour(picture, window, inside, panel, row, column);
  });
}

Picture overlay_classes(const Picture& picture, List<int> classes) {
  check_one_a_pixel(classes.size(), checked_lattice(picture, "the picture"), "classes");
  std::map<int, int> sizes;
  for (const int own : classes) ++sizes[own];
  check_range(sizes.begin()->first, 1, INT32_MAX, "a class");
  const int commonest =
      std::ranges::max_element(sizes, {}, &std::pair<const int, int>::second)->first;
  std::vector<Element> others;
  for (Element pixel = 0; pixel < std::ssize(classes); ++pixel) {
    if (classes[pixel] != commonest) others.push_back(pixel);
  }
  const Window window = window_for(picture, {});
  return drawn(picture, others, [&](const Panel& panel, int row, int column) {
    constexpr float tint = 0.4F;
    const int pixel = panel.pixel_at(row, column);
    const auto grey = static_cast<float>(grey_level(colour_at(picture, pixel, window)));
    return class_colour(classes[pixel]) * tint + Colour{{grey, grey, grey}} * (1 - tint);
  });
}

}  // namespace dsfm::vision
