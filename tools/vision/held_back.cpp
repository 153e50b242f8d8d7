#include "vision/held_back.hpp"

#include <algorithm>
#include <utility>

namespace dsfm::vision {
namespace {

/// Takes a connected piece of marks out of `left`. Pixels that meet at a corner are connected.
std::vector<int> take_stroke(const Lattice& lattice, int first, Classes& left) {
  const std::uint8_t own = std::exchange(left[first], 0);
  std::vector<int> stroke{first};
  for (std::size_t next = 0; next < stroke.size(); ++next) {
    const Triple place = lattice.place_of(stroke[next]);
    const auto from = [&](int axis) { return std::max(0, place[axis] - 1); };
    const auto to = [&](int axis) { return std::min(lattice.sides[axis], place[axis] + 2); };
    for (int z = from(0); z < to(0); ++z) {
      for (int y = from(1); y < to(1); ++y) {
        for (int pixel = lattice.pixel_at({z, y, from(2)}); pixel < lattice.pixel_at({z, y, to(2)});
             ++pixel) {
          if (left[pixel] != own) continue;
          left[pixel] = 0;
          stroke.push_back(pixel);
        }
      }
    }
  }
  return stroke;
}

}  // namespace

HeldBack::HeldBack(const Lattice& lattice, const Classes& marks, int count)
    : marks_(marks), count_(count), kept_(marks) {
  std::vector<int> strokes(count + 1, 0);
  std::vector<std::vector<int>> firsts(count + 1);
  Classes left = marks;
  for (int pixel = 0; pixel < lattice.pixels(); ++pixel) {
    if (left[pixel] == 0) continue;
    std::vector<int> stroke = take_stroke(lattice, pixel, left);
    const int number = strokes[marks[pixel]]++;
    for (std::size_t j = 0; number % 2 == 1 && j < stroke.size(); ++j) kept_[stroke[j]] = 0;
    if (number == 0) firsts[marks[pixel]] = std::move(stroke);
  }
  // A stroke's pixels are in the order of their distance along it.
  for (int own = 1; own <= count; ++own) {
    for (std::size_t j = (firsts[own].size() + 1) / 2; strokes[own] == 1 && j < firsts[own].size();
         ++j)
      kept_[firsts[own][j]] = 0;
  }
}

double HeldBack::recovery(const Classes& labelling) const {
  std::vector<double> held(count_ + 1, 0);
  std::vector<double> lost(count_ + 1, 0);
  for (std::size_t pixel = 0; pixel < labelling.size(); ++pixel) {
    if (kept_[pixel] == marks_[pixel]) continue;
    ++held[marks_[pixel]];
    lost[marks_[pixel]] += labelling[pixel] != marks_[pixel] ? 1 : 0;
  }
  double share = 1;
  for (int own = 1; own <= count_; ++own) share -= lost[own] / std::max(1.0, held[own]) / count_;
  return share;
}

double HeldBack::choose(double highest, const std::function<Classes(double)>& label) const {
  // Two smoothnesses that shrink nothing differ by less, on the photographs of the benchmark.
  const double margin = 0.2 / count_;
  constexpr double lowest = 1.5;
  const auto recovery_at = [&](double smoothness) { return recovery(label(smoothness)); };
  double own = recovery_at(highest);
  if (own >= 1 - margin) return highest;
  const double best = recovery_at(lowest);
  for (double smoothness = highest;; own = recovery_at(smoothness)) {
    if (own >= best - margin) return smoothness;
    if ((smoothness /= 2) < 1.5 * lowest) return lowest;
  }
}

}  // namespace dsfm::vision
