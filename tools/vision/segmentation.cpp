#include "dsfm/vision/segmentation.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <future>
#include <utility>

#include "dsfm/solver.hpp"
#include "vision/bands.hpp"
#include "vision/boundary.hpp"
#include "vision/checks.hpp"
#include "vision/geodesic.hpp"
#include "vision/mixture.hpp"
#include "vision/statistics.hpp"
#include "vision/time_budget.hpp"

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
    const auto cell = [&](int channel) { return static_cast<int>(colour[channel]) / cell_size; };
    float& cost = known_[(cell(0) * cells + cell(1)) * cells + cell(2)];
    if (std::isnan(cost)) {
      Colour middle{};
      for (int channel = 0; channel < 3; ++channel)
        middle[channel] = static_cast<float>(cell(channel) * cell_size) + (cell_size - 1) / 2.0F;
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

bool is_sure(Mark mark) { return mark == Mark::foreground || mark == Mark::background; }

bool has_mark(std::span<const Mark> marks, Mark mark) {
  return std::ranges::find(marks, mark) != marks.end();
}

bool is_interrupted(const Options& options) {
  return options.interrupt != nullptr && *options.interrupt;
}

std::vector<Mark> sides_of(const std::vector<Element>& set, int pixels) {
  std::vector<Mark> cut(pixels, Mark::background);
  for (const Element pixel : set) cut[pixel] = Mark::foreground;
  return cut;
}

/// The sides to learn colours from: the cut's, less its pieces that hold none of their own side's
/// marks. An interrupt leaves them unfinished.
std::vector<Mark> anchored_sides(const Lattice& lattice, std::span<const Mark> marks,
                                 const std::vector<Mark>& cut, const Options& options) {
  std::vector<Mark> sides(marks.size(), Mark::none);
  std::vector<int> reached;
  const auto reach = [&](int pixel, Mark side) {
    if (sides[pixel] != Mark::none || cut[pixel] != side) return;
    sides[pixel] = side;
    reached.push_back(pixel);
  };
  for (int pixel = 0; pixel < lattice.pixels(); ++pixel) {
    if (is_sure(marks[pixel])) reach(pixel, marks[pixel]);
  }
  while (!reached.empty() && !is_interrupted(options)) {
    const int pixel = reached.back();
    const Triple place = lattice.place_of(pixel);
    reached.pop_back();
    for (int axis = 0; axis < 3; ++axis) {
      const int step = lattice.pixel_at(axis_steps[axis]);
      if (place[axis] > 0) reach(pixel - step, cut[pixel]);
      if (place[axis] + 1 < lattice.sides[axis]) reach(pixel + step, cut[pixel]);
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

/// The sides from which the first round learns colours: the sure marks, the pixels that are much
/// nearer to one kind of those than the other, and the guesses that nearness does not contradict.
/// If nothing is marked for the foreground, every unmarked pixel is taken as foreground.
std::vector<Mark> first_sides(std::span<const Mark> marks, const std::vector<float>& balance) {
  using enum Mark;
  const bool only_a_box = !has_mark(marks, foreground) && !has_mark(marks, likely_foreground);
  std::vector<Mark> sides(marks.size(), none);
  for (std::size_t pixel = 0; pixel < sides.size(); ++pixel) {
    const Mark mark = marks[pixel] == none && only_a_box ? likely_foreground : marks[pixel];
    const float lean = balance[pixel];
    if (is_sure(mark)) {
      sides[pixel] = mark;
    } else if (lean < -sure_balance || (mark == likely_foreground && lean <= 0)) {
      sides[pixel] = foreground;
    } else if (lean > sure_balance || (mark == likely_background && lean >= 0)) {
      sides[pixel] = background;
    }
  }
  return sides;
}

ColourImage colours_of(const Picture& photo, std::span<const Mark> marks) {
  if (photo.channels == 1 || photo.channels == 3)
    return ColourImage(photo, window_for(photo, marks));
  std::vector<int> classes;
  for (const Mark side : first_sides(marks, std::vector(marks.size(), 0.0F)))
    classes.push_back(static_cast<int>(side));
  const Picture mixed = in_three_channels(photo, classes);
  return ColourImage(mixed, window_for(mixed, marks));
}

void check_segment_arguments(const Picture& photo, std::span<const Mark> marks,
                             const SegmentOptions& options) {
  const Lattice lattice = checked_lattice(photo, "the photograph");
  check_one_a_pixel(marks.size(), lattice, "marks");
  if (std::ranges::max(marks) > Mark::likely_background)
    throw std::invalid_argument("a mark must be one of the values of Mark");
  const std::ptrdiff_t background = std::ranges::count(marks, Mark::background) +
                                    std::ranges::count(marks, Mark::likely_background);
  if (background == 0 || background == std::ssize(marks))
    throw std::invalid_argument("some pixels, but not all, must be marked as background");
  check_range(options.rounds, 1, INT_MAX, "rounds");
  check_weight(options.smoothness, "smoothness");
  check_weight(options.region_weight.value_or(0), "region_weight");
  check_range(options.superpixel_size, 2, 4096, "superpixel_size");
  if (!options.regions.empty()) check_one_a_pixel(options.regions.size(), lattice, "regions");
}

/// Adds the colours' costs to the weights, and gives the sums to the solver. Returns them, or
/// nothing if the options' interrupt comes first.
std::vector<float> set_costs(Solver& solver, const ColourImage& image, ColourCosts costs,
                             std::vector<float> weights, const Options& options) {
  for (Element pixel = 0; pixel < image.pixels(); ++pixel) {
    if (is_interrupted(options)) return {};
    weights[pixel] += costs(image.colours[pixel]);
    solver.set_modular(pixel, weights[pixel]);
  }
  return weights;
}

}  // namespace

Segmentation segment(const Picture& photo, List<Mark> marks, const SegmentOptions& options) {
  check_segment_arguments(photo, marks, options);
  const int reach = reach_of(options.neighbours, photo);
  const TimeBudget budget(options.solver.time_limit);
  const ColourImage image = colours_of(photo, marks);
  const bool anchored = has_mark(marks, Mark::foreground) && has_mark(marks, Mark::background);
  auto geodesic = std::async(
      options.solver.threads == 1 ? std::launch::deferred : std::launch::async,
      [&] { return anchored ? geodesic_balance(image, marks) : std::vector(marks.size(), 0.0F); });
  Segmentation segmentation{boundary_terms(image, marks, reach, options), {}};
  Result& result = segmentation.result;
  std::vector<float> prior = geodesic.get();
  segmentation.terms = segmentation.problem.terms() + 1;
  std::optional<Solver> solver(std::in_place,
                               options.keep_problem
                                   ? Problem(segmentation.problem)
                                   : std::exchange(segmentation.problem, Problem(0)),
                               options.solver);
  std::vector<float> weights;

  std::vector<Mark> sides = first_sides(marks, prior);
  for (float& cost : prior) cost *= strongest_geodesic;

  for (int round = 1; round <= options.rounds; ++round) {
    auto foreground = fit_side(image, sides, Mark::foreground);
    auto background = fit_side(image, sides, Mark::background);
    if (!foreground || !background) break;
    // The first round must give a result, whatever happens.
    std::vector<float> next =
        set_costs(*solver, image, {std::move(*foreground), std::move(*background)}, prior,
                  round > 1 ? options.solver : Options());
    solver->set_time_limit(budget.seconds_left());
    Result found;
    found.status = Status::interrupted;
    if (!next.empty()) found = solver->solve();
    if (round > 1 && found.status != Status::optimal) {
      result.status = found.status;  // The last whole round is better than a part of this one.
      break;
    }
    result = std::move(found);
    if (options.keep_problem) weights = std::move(next);
    if (options.after_round) options.after_round(round, result);
    if (result.status != Status::optimal || round == options.rounds) break;
    if (budget.seconds_left() == 0) {
      result.status = Status::time_limit;
      break;
    }
    sides = sides_of(result.set, image.pixels());
    if (anchored) sides = anchored_sides(image, marks, sides, options.solver);
    charge_strays(sides, result.set, prior);
  }
  solver.reset();
  if (options.keep_problem)
    segmentation.problem.add_modular(std::vector<double>(weights.begin(), weights.end()));
  return segmentation;
}

}  // namespace dsfm::vision
