#include "vision/geodesic.hpp"

#include <span>
#include <type_traits>

namespace dsfm::vision {
namespace {

/// A binomial filter along each axis, so that noise and fine texture add less to a path than an
/// outline does.
std::vector<Colour> blurred(const ColourImage& image) {
  std::vector<Colour> result = image.colours;
  for (const Triple offset : image.offsets(1)) {
    const std::vector<Colour> source = result;
    const auto share = static_cast<float>(0.25 / std::pow(image.length(offset), 2));
    image.for_pairs(offset, [&](int p, int q) {
      const Colour flux = (source[q] - source[p]) * share;
      result[p] = result[p] + flux;
      result[q] = result[q] - flux;
    });
  }
  return result;
}

}  // namespace

// Each sweep follows a path round one more bend. That of a volume takes each slice twice.
Geodesics::Geodesics(const ColourImage& image, double plain_step)
    : sides_(image.sides), sweeps_(image.dimensions() == 3 ? 2 : 3) {
  const std::vector<Colour> colours = blurred(image);
  for (int axis = 0; axis < 3; ++axis) {
    const auto plain = static_cast<float>(plain_step * image.spacing[axis]);
    if (sides_[axis] > 1) lengths_[axis].resize(colours.size());
    image.for_pairs(axis_steps[axis], [&](int p, int q) {
      lengths_[axis][p] = plain + squared_norm(colours[p] - colours[q]);
    });
  }
}

template <int axis, class Count>
void Geodesics::sweep(int first, Count count, float* distances) const {
  const int slice = axis == 0 ? sides_[1] * sides_[2] : axis == 1 ? sides_[2] : 1;
  const auto enter = [&](int start, int from) {
    for (std::size_t i = 0; from != start && i < static_cast<std::size_t>(slice); ++i) {
      const float length = lengths_[axis][std::min(start, from) + i];
      float* const own = distances + (start + i) * count;
      const float* const other = distances + (from + i) * count;
      for (std::size_t k = 0; k < count; ++k) own[k] = std::min(own[k], other[k] + length);
    }
    if constexpr (axis < 2) sweep<axis + 1>(start, count, distances);
  };
  const int last = first + (sides_[axis] - 1) * slice;
  enter(first, first);
  for (int start = first + slice; start <= last; start += slice) enter(start, start - slice);
  for (int start = last - slice; start >= first; start -= slice) enter(start, start + slice);
}

std::vector<float> Geodesics::remoteness(const Classes& marks, int count) const {
  constexpr float far = 1e30F;
  const auto size = static_cast<std::size_t>(count);
  std::vector<float> distances(marks.size() * size, far);
  for (std::size_t pixel = 0; pixel < marks.size(); ++pixel) {
    if (marks[pixel] != 0) distances[pixel * size + marks[pixel] - 1] = 0;
  }
  for (int round = 0; round < sweeps_; ++round) {
    count == 2 ? sweep<0>(0, std::integral_constant<std::size_t, 2>(), distances.data())
               : sweep<0>(0, size, distances.data());
  }
  for (std::size_t first = 0; first < distances.size(); first += size) {
    const std::span own(&distances[first], size);
    const float least = std::ranges::min(own);
    for (float& distance : own)
      distance = distance > least ? (distance - least) / (distance + least) : 0;
  }
  return distances;
}

}  // namespace dsfm::vision
