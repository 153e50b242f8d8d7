#include "dsfm/vision/segmentation.hpp"

#include <algorithm>
#include <chrono>
#include <climits>
#include <cmath>
#include <future>
#include <utility>

#include "dsfm/solver.hpp"
#include "vision/boundary.hpp"
#include "vision/checks.hpp"
#include "vision/geodesic.hpp"
#include "vision/mixture.hpp"

namespace dsfm::vision {
namespace {

// Costs are negative natural logarithms of probabilities, as the colour mixtures' are.
/// The most by which a pixel's colour can favour one side.
constexpr float strongest_colour = 10;
/// The most by which nearness to the marks can favour one side. It multiplies the geodesic balance,
/// which runs from −1 to 1.
constexpr float strongest_geodesic = 3;
/// The first round learns a side's colours from the pixels whose balance is beyond this.
constexpr float sure_balance = 0.5F;
/// A connected piece of one side that holds none of that side's marks is an island if it is
/// foreground, and a hole if it is background. In later rounds, each of its pixels pays this to
/// stay on that side. Holes cost less, since real objects have holes more often than separate
/// parts.
constexpr float island_cost = 10;
constexpr float hole_cost = 3;

/// Returns nothing if no pixel has the mark.
std::optional<Mixture> fit_side(const ColourImage& image, const std::vector<Mark>& sides,
                                Mark side) {
  constexpr int components = 8;
  constexpr std::ptrdiff_t enough_samples = 6000;
  const std::ptrdiff_t count = std::ranges::count(sides, side);
  if (count == 0) return std::nullopt;
  std::vector<Colour> samples;
  for (std::ptrdiff_t pixel = 0, seen = 0, step = count / enough_samples + 1;
       pixel < image.pixels(); ++pixel) {
    if (sides[pixel] == side && seen++ % step == 0) samples.push_back(image.colours[pixel]);
  }
  return Mixture(samples, components);
}

/// A colour's cost as foreground, minus its cost as background. Colours are rounded to six bits a
/// channel, and the cost of each is computed once.
class ColourCosts {
 public:
  ColourCosts(Mixture foreground, Mixture background)
      : foreground_(std::move(foreground)), background_(std::move(background)) {}

  float operator()(const Colour& colour) {
    const Eigen::Array3i cell = colour.cast<int>().array() / cell_size;
    float& cost = known_[(cell[0] * cells + cell[1]) * cells + cell[2]];
    if (std::isnan(cost)) {
      const Colour middle = (cell * cell_size).cast<float>() + (cell_size - 1) / 2.0F;
      cost = std::clamp(foreground_.cost(middle) - background_.cost(middle), -strongest_colour,
                        strongest_colour);
    }
    return cost;
  }

 private:
  static constexpr int cell_size = 4;
  static constexpr int cells = 256 / cell_size;
  Mixture foreground_;
  Mixture background_;
  std::vector<float> known_ = std::vector(cells * cells * cells, std::nanf(""));
};

/// The sides to learn colours from: the cut's, less its pieces that hold none of their own side's
/// marks.
std::vector<Mark> anchored_sides(GridShape shape, std::span<const Mark> marks,
                                 const std::vector<Element>& set, bool foreground_is_marked) {
  std::vector<Mark> cut(marks.size(), Mark::background);
  for (const Element pixel : set) cut[pixel] = Mark::foreground;
  if (!foreground_is_marked) return cut;
  std::vector<Mark> sides(marks.begin(), marks.end());
  std::vector<int> reached;
  for (int pixel = 0; pixel < std::ssize(marks); ++pixel) {
    if (marks[pixel] != Mark::none) reached.push_back(pixel);
  }
  while (!reached.empty()) {
    const int pixel = reached.back();
    const int column = pixel % shape.width;
    reached.pop_back();
    for (const int next : {pixel - shape.width, pixel + shape.width, column > 0 ? pixel - 1 : -1,
                           column + 1 < shape.width ? pixel + 1 : -1}) {
      if (next < 0 || next >= std::ssize(marks) || sides[next] != Mark::none ||
          cut[next] != cut[pixel])
        continue;
      sides[next] = cut[pixel];
      reached.push_back(next);
    }
  }
  return sides;
}

void charge_strays(const std::vector<Mark>& sides, const std::vector<Element>& set,
                   std::vector<float>& prior) {
  for (std::size_t pixel = 0; pixel < sides.size(); ++pixel)
    prior[pixel] -= sides[pixel] == Mark::none ? hole_cost : 0;
  for (const Element pixel : set)
    prior[pixel] += sides[pixel] == Mark::none ? hole_cost + island_cost : 0;
}

/// The sides from which the first round learns colours: the marks, and the pixels that are much
/// nearer to one kind of mark than the other. If no foreground is marked, every unmarked pixel is
/// taken as foreground.
std::vector<Mark> first_sides(std::vector<Mark> sides, const std::vector<float>& balance,
                              bool foreground_is_marked) {
  for (std::size_t pixel = 0; pixel < sides.size(); ++pixel) {
    if (sides[pixel] != Mark::none) continue;
    if (!foreground_is_marked || balance[pixel] < -sure_balance) sides[pixel] = Mark::foreground;
    if (balance[pixel] > sure_balance) sides[pixel] = Mark::background;
  }
  return sides;
}

void check_segment_arguments(const Picture& photo, std::span<const Mark> marks,
                             const SegmentOptions& options) {
  const GridShape shape = checked_shape(photo, "the photograph");
  check_one_a_pixel(marks.size(), shape, "marks");
  if (std::ranges::max(marks) > Mark::background)
    throw std::invalid_argument("a mark must be none, foreground or background");
  const std::ptrdiff_t background = std::ranges::count(marks, Mark::background);
  if (background == 0 || background == std::ssize(marks))
    throw std::invalid_argument("some pixels, but not all, must be marked as background");
  check_range(options.rounds, 1, INT_MAX, "rounds");
  check_weight(options.smoothness, "smoothness");
  if (options.neighbours != 0 && options.neighbours != 4 && options.neighbours != 8)
    throw std::invalid_argument("neighbours must be 4, 8, or 0 for all that touch");
  check_weight(options.region_weight, "region_weight");
  check_range(options.superpixel_size, 2, 4096, "superpixel_size");
  if (!options.regions.empty()) check_one_a_pixel(options.regions.size(), shape, "regions");
}

}  // namespace

Segmentation segment(const Picture& photo, List<Mark> marks, const SegmentOptions& options) {
  check_segment_arguments(photo, marks, options);
  const auto seconds_left = [&, start = std::chrono::steady_clock::now()] {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    return std::max(0.0, options.solver.time_limit - spent.count());
  };
  const ColourImage image(photo);
  const bool foreground_is_marked = std::ranges::count(marks, Mark::foreground) > 0;
  auto geodesic =
      std::async(options.solver.threads == 1 ? std::launch::deferred : std::launch::async, [&] {
        return foreground_is_marked ? geodesic_balance(image, marks)
                                    : std::vector(marks.size(), 0.0F);
      });
  Segmentation segmentation{boundary_terms(image, marks, options), {}};
  Solver solver(segmentation.problem, options.solver);
  std::vector<double> weights(marks.size());
  std::vector<float> prior = geodesic.get();

  std::vector<Mark> sides = first_sides({marks.begin(), marks.end()}, prior, foreground_is_marked);
  for (float& cost : prior) cost *= strongest_geodesic;

  for (int round = 1; round <= options.rounds; ++round) {
    auto foreground = fit_side(image, sides, Mark::foreground);
    auto background = fit_side(image, sides, Mark::background);
    if (!foreground || !background) break;
    ColourCosts costs(std::move(*foreground), std::move(*background));
    for (Element pixel = 0; pixel < image.pixels(); ++pixel) {
      weights[pixel] = costs(image.colours[pixel]) + prior[pixel];
      solver.set_modular(pixel, weights[pixel]);
    }
    solver.set_time_limit(seconds_left());
    segmentation.result = solver.solve();
    if (options.after_round) options.after_round(round, segmentation.result);
    if (segmentation.result.status != Status::optimal || round == options.rounds) break;
    if (seconds_left() == 0) {
      segmentation.result.status = Status::time_limit;
      break;
    }
    sides = anchored_sides(image.shape, marks, segmentation.result.set, foreground_is_marked);
    charge_strays(sides, segmentation.result.set, prior);
  }
  segmentation.problem.add_modular(weights);
  return segmentation;
}

}  // namespace dsfm::vision
