#include "dsfm/vision/segmentation.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

#include "dsfm/solver.hpp"
#include "vision/bands.hpp"
#include "vision/boundary.hpp"
#include "vision/checks.hpp"
#include "vision/evidence.hpp"
#include "vision/held_back.hpp"
#include "vision/statistics.hpp"
#include "vision/time_budget.hpp"

namespace dsfm::vision {
namespace {

/// A connected piece of one side that holds none of that side's marks is an island if it is
/// foreground, and a hole if it is background. In later rounds, each of its pixels pays this to
/// stay on that side. Holes cost less, since real objects have holes more often than separate
/// parts.
constexpr float island_cost = 10;
constexpr float hole_cost = 3;

bool is_sure(Mark mark) { return mark == Mark::foreground || mark == Mark::background; }

bool has_mark(std::span<const Mark> marks, Mark mark) {
  return std::ranges::find(marks, mark) != marks.end();
}

Classes sides_of(const std::vector<Element>& set, std::size_t pixels) {
  Classes cut(pixels, static_cast<int>(Mark::background));
  for (const Element pixel : set) cut[pixel] = static_cast<int>(Mark::foreground);
  return cut;
}

/// How much nearer each pixel is to one kind of mark than the other: −1 at the foreground's marks,
/// and 1 at the background's.
std::vector<float> balance_of(const Geodesics& geodesics, const Classes& marks) {
  const std::vector<float> remoteness = geodesics.remoteness(marks, 2);
  std::vector<float> balance(marks.size());
  for (std::size_t pixel = 0; pixel < balance.size(); ++pixel)
    balance[pixel] = remoteness[2 * pixel] - remoteness[2 * pixel + 1];
  return balance;
}

/// Few strokes leave most of a picture's background far from any. So its border counts as marked
/// too, wherever it is nearer to the background's marks already.
std::vector<float> balance_with_border(const Lattice& lattice, const Geodesics& geodesics,
                                       Classes marks) {
  std::vector<float> balance = balance_of(geodesics, marks);
  if (lattice.dimensions() != 2) return balance;
  for (int pixel = 0; pixel < lattice.pixels(); ++pixel) {
    const Triple place = lattice.place_of(pixel);
    for (int axis = 0; axis < 3 && balance[pixel] > 0; ++axis) {
      if (lattice.sides[axis] > 1 && (place[axis] == 0 || place[axis] + 1 == lattice.sides[axis]))
        marks[pixel] = static_cast<int>(Mark::background);
    }
  }
  return balance_of(geodesics, marks);
}

/// Keeps only a share of some costs, also in a sum that holds them.
void fade(std::vector<float>& costs, float share, std::vector<float>& sums) {
  for (std::size_t pixel = 0; pixel < costs.size(); ++pixel) {
    sums[pixel] -= (1 - share) * costs[pixel];
    costs[pixel] *= share;
  }
}

void charge_strays(const Classes& sides, const std::vector<Element>& set,
                   std::vector<float>& prior) {
  for (std::size_t pixel = 0; pixel < sides.size(); ++pixel)
    prior[pixel] -= sides[pixel] == 0 ? hole_cost : 0;
  for (const Element pixel : set) prior[pixel] += sides[pixel] == 0 ? hole_cost + island_cost : 0;
}

/// The sides from which the first round learns colours: the sure marks, the pixels that are much
/// nearer to one kind of those than the other, and the guesses that nearness does not contradict.
/// If nothing is marked for the foreground, every unmarked pixel is taken as foreground.
Classes first_sides(std::span<const Mark> marks, const std::vector<float>& balance) {
  using enum Mark;
  const bool only_a_box = !has_mark(marks, foreground) && !has_mark(marks, likely_foreground);
  Classes sides(marks.size(), 0);
  for (std::size_t pixel = 0; pixel < sides.size(); ++pixel) {
    const Mark mark = marks[pixel] == none && only_a_box ? likely_foreground : marks[pixel];
    const float lean = balance[pixel];
    if (is_sure(mark)) {
      sides[pixel] = static_cast<std::uint8_t>(mark);
    } else if (lean < -sure_remoteness || (mark == likely_foreground && lean <= 0)) {
      sides[pixel] = static_cast<std::uint8_t>(foreground);
    } else if (lean > sure_remoteness || (mark == likely_background && lean >= 0)) {
      sides[pixel] = static_cast<std::uint8_t>(background);
    }
  }
  return sides;
}

ColourImage colours_of(const Picture& photo, std::span<const Mark> marks) {
  if (photo.channels == 1 || photo.channels == 3)
    return ColourImage(photo, window_for(photo, marks));
  const Classes sides = first_sides(marks, std::vector(marks.size(), 0.0F));
  const std::vector<int> classes(sides.begin(), sides.end());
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
  check_segment_options(options, lattice);
}

/// Adds the colours' costs to the weights, and gives the sums to the solver. Returns them, or
/// nothing if the options' interrupt comes first.
std::vector<float> set_costs(Solver& solver, const ColourImage& image, ColourCosts& costs,
                             std::vector<float> weights, const Options& options) {
  for (Element pixel = 0; pixel < image.pixels(); ++pixel) {
    if (is_interrupted(options)) return {};
    const float* const own = costs(image.colours[pixel]);
    weights[pixel] += own[0] - own[1];
    solver.set_modular(pixel, weights[pixel]);
  }
  return weights;
}

/// The trials have the first round's colours, and no superpixels.
double choose_smoothness(const ColourImage& image, const Classes& marks, const Geodesics& geodesics,
                         const Contrast& contrast, ColourCosts& colours, const Options& solver,
                         const TimeBudget& budget) {
  const HeldBack held(image, marks, 2);
  const Trust trust = Trust::in(image);
  const std::vector<float> balance = balance_of(geodesics, held.kept());
  std::vector<double> costs(balance.size());
  for (std::size_t pixel = 0; pixel < costs.size(); ++pixel) {
    const float* const own = colours(image.colours[pixel]);
    costs[pixel] = trust.nearness * balance[pixel] + own[0] - own[1];
  }
  return held.choose(trust.smoothness, [&](double smoothness) {
    Problem trial = marked_problem(held.kept());
    trial.add_modular(costs);
    contrast.add_to(trial, smoothness);
    const Result cut = minimize(trial, {.time_limit = budget.seconds_left() / 2,
                                        .threads = solver.threads,
                                        .interrupt = solver.interrupt});
    return cut.status == Status::optimal ? sides_of(cut.set, costs.size()) : Classes();
  });
}

bool has_both_sides(List<Mark> marks) {
  return has_mark(marks, Mark::foreground) && has_mark(marks, Mark::background);
}

struct FirstEvidence {
  std::vector<float> prior;
  std::optional<ColourCosts> colours;
};

/// Learns what the marks tell, and adds the pairs of neighbours to the problem.
FirstEvidence learn_and_smooth(Problem& problem, const ColourImage& image, List<Mark> marks,
                               const Classes& sure, int reach, const SegmentOptions& options,
                               const TimeBudget& budget) {
  const Trust trust = Trust::in(image);
  std::vector<float> prior(marks.size());
  std::optional<ColourCosts> colours;
  std::optional<Geodesics> geodesics;
  auto learning =
      std::async(options.solver.threads == 1 ? std::launch::deferred : std::launch::async, [&] {
        if (has_both_sides(marks))
          prior = balance_with_border(image, geodesics.emplace(image, trust.plain_step), sure);
        colours = ColourCosts::fit(image, first_sides(marks, prior), 2);
      });
  const Contrast contrast(image, reach);
  learning.get();
  double smoothness = options.chooses_smoothness ? trust.smoothness : options.smoothness;
  if (options.chooses_smoothness && geodesics && colours) {
    smoothness =
        choose_smoothness(image, sure, *geodesics, contrast, *colours, options.solver, budget);
  }
  if (options.report_smoothness) options.report_smoothness(smoothness);
  contrast.add_to(problem, smoothness);
  return {std::move(prior), std::move(colours)};
}

}  // namespace

Segmentation segment(const Picture& photo, List<Mark> marks, const SegmentOptions& options) {
  check_segment_arguments(photo, marks, options);
  const int reach = reach_of(options.neighbours, photo);
  const TimeBudget budget(options.solver.time_limit);
  const ColourImage image = colours_of(photo, marks);
  const Trust trust = Trust::in(image);
  const bool anchored = has_both_sides(marks);
  Classes sure(marks.size());
  std::ranges::transform(marks, sure.begin(),
                         [](Mark mark) { return is_sure(mark) ? static_cast<int>(mark) : 0; });

  Segmentation segmentation{marked_problem(sure), {}};
  Result& result = segmentation.result;
  auto [prior, colours] =
      learn_and_smooth(segmentation.problem, image, marks, sure, reach, options, budget);
  add_superpixels(segmentation.problem, image, options);
  segmentation.terms = segmentation.problem.terms() + 1;
  std::optional<Solver> solver(std::in_place,
                               options.keep_problem
                                   ? Problem(segmentation.problem)
                                   : std::exchange(segmentation.problem, Problem(0)),
                               options.solver);
  std::vector<float> weights;

  for (float& cost : prior) cost *= trust.nearness;
  std::vector<float> nearness = prior;

  for (int round = 1; round <= options.rounds && colours; ++round) {
    // The first round must give a result, whatever happens.
    std::vector<float> next =
        set_costs(*solver, image, *colours, prior, round > 1 ? options.solver : Options());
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
    Classes sides = sides_of(result.set, marks.size());
    if (anchored) sides = anchored_sides(image, sure, sides, options.solver);
    fade(nearness, trust.nearness_kept, prior);
    charge_strays(sides, result.set, prior);
    colours = ColourCosts::fit(image, sides, 2);
  }
  solver.reset();
  if (options.keep_problem)
    segmentation.problem.add_modular(std::vector<double>(weights.begin(), weights.end()));
  return segmentation;
}

}  // namespace dsfm::vision
