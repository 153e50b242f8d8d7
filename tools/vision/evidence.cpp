#include "vision/evidence.hpp"

#include <algorithm>

namespace dsfm::vision {

std::optional<ColourCosts> ColourCosts::fit(const ColourImage& image, const Classes& sides,
                                            int count) {
  constexpr std::ptrdiff_t enough_samples = 6000;
  ColourCosts costs;
  for (int side = 1; side <= count; ++side) {
    const std::ptrdiff_t pixels = std::ranges::count(sides, side);
    if (pixels == 0) return std::nullopt;
    std::vector<Colour> samples;
    for (std::ptrdiff_t pixel = 0, seen = 0, step = pixels / enough_samples + 1;
         pixel < image.pixels(); ++pixel) {
      if (sides[pixel] == side && seen++ % step == 0) samples.push_back(image.colours[pixel]);
    }
    costs.mixtures_.emplace_back(samples, Trust::in(image).components);
  }
  return costs;
}

int ColourCosts::add(Triple cell) {
  Colour middle{};
  for (int channel = 0; channel < 3; ++channel)
    middle[channel] = static_cast<float>(cell[channel] * cell_size) + (cell_size - 1) / 2.0F;
  const auto place = static_cast<int>(costs_.size());
  for (const Mixture& mixture : mixtures_) costs_.push_back(mixture.cost(middle));
  const std::span own = std::span(costs_).subspan(place);
  const float least = std::ranges::min(own);
  for (float& cost : own) cost = std::min(cost - least, strongest_colour);
  return place;
}

Classes anchored_sides(const Lattice& lattice, const Classes& marks, const Classes& labelling,
                       const Options& options) {
  Classes sides(marks.size(), 0);
  std::vector<int> reached;
  const auto reach = [&](int pixel, std::uint8_t side) {
    if (sides[pixel] != 0 || labelling[pixel] != side) return;
    sides[pixel] = side;
    reached.push_back(pixel);
  };
  for (int pixel = 0; pixel < lattice.pixels(); ++pixel) {
    if (marks[pixel] != 0) reach(pixel, marks[pixel]);
  }
  while (!reached.empty() && !is_interrupted(options)) {
    const int pixel = reached.back();
    const Triple place = lattice.place_of(pixel);
    reached.pop_back();
    for (int axis = 0; axis < 3; ++axis) {
      const int step = lattice.pixel_at(axis_steps[axis]);
      if (place[axis] > 0) reach(pixel - step, labelling[pixel]);
      if (place[axis] + 1 < lattice.sides[axis]) reach(pixel + step, labelling[pixel]);
    }
  }
  return sides;
}

}  // namespace dsfm::vision
