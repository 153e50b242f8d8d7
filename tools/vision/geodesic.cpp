#include "vision/geodesic.hpp"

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

/// Each pixel's distances to the nearest foreground mark and the nearest background mark.
class Distances {
 public:
  Distances(const ColourImage& image, std::span<const Mark> marks) : sides_(image.sides) {
    // The length of a step between pixels of one colour. The squared difference of their colours is
    // added to it.
    constexpr double plain_step = 4;
    constexpr float far = 1e30F;
    const std::vector<Colour> colours = blurred(image);
    for (int axis = 0; axis < 3; ++axis) {
      const auto plain = static_cast<float>(plain_step * image.spacing[axis]);
      if (sides_[axis] > 1) lengths_[axis].resize(colours.size());
      image.for_pairs(axis_steps[axis], [&](int p, int q) {
        lengths_[axis][p] = plain + squared_norm(colours[p] - colours[q]);
      });
    }
    nearest_.reserve(marks.size());
    for (const Mark mark : marks)
      nearest_.push_back({mark == Mark::foreground ? 0 : far, mark == Mark::background ? 0 : far});
  }

  /// Sweeps the block of pixels from `first` forwards and then backwards along the axis, and each
  /// of its slices along the later axes.
  template <int axis>
  void sweep(int first) {
    const int slice = axis == 0 ? sides_[1] * sides_[2] : axis == 1 ? sides_[2] : 1;
    const auto enter = [&](int start, int from) {
      for (int i = 0; from != start && i < slice; ++i)
        relax(start + i, from + i, lengths_[axis][std::min(start, from) + i]);
      if constexpr (axis < 2) sweep<axis + 1>(start);
    };
    const int last = first + (sides_[axis] - 1) * slice;
    enter(first, first);
    for (int start = first + slice; start <= last; start += slice) enter(start, start - slice);
    for (int start = last - slice; start >= first; start -= slice) enter(start, start + slice);
  }

  [[nodiscard]] float balance(std::size_t pixel) const {
    const auto [foreground, background] = nearest_[pixel];
    return (foreground - background) / (foreground + background);
  }

 private:
  void relax(int to, int from, float length) {
    for (int side = 0; side < 2; ++side)
      nearest_[to][side] = std::min(nearest_[to][side], nearest_[from][side] + length);
  }

  Triple sides_;
  /// Of the step from each pixel to the next along each axis.
  std::array<std::vector<float>, 3> lengths_;
  std::vector<std::array<float, 2>> nearest_;
};

}  // namespace

std::vector<float> geodesic_balance(const ColourImage& image, std::span<const Mark> marks) {
  // Each sweep follows a path round one more bend. That of a volume takes each slice twice.
  const int sweeps = image.dimensions() == 3 ? 2 : 3;
  Distances distances(image, marks);
  for (int sweep = 0; sweep < sweeps; ++sweep) distances.sweep<0>(0);
  std::vector<float> balance(marks.size());
  for (std::size_t pixel = 0; pixel < balance.size(); ++pixel)
    balance[pixel] = distances.balance(pixel);
  return balance;
}

}  // namespace dsfm::vision
