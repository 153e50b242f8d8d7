#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "dsfm/vision/segmentation.hpp"
#include "vision/bands.hpp"
#include "vision/boundary.hpp"
#include "vision/checks.hpp"
#include "vision/evidence.hpp"
#include "vision/held_back.hpp"
#include "vision/statistics.hpp"
#include "vision/time_budget.hpp"

namespace dsfm::vision {
namespace {

/// In later rounds, each pixel of a piece that holds none of its class's marks pays this to stay.
constexpr float stray_cost = 3;
/// In place of Trust's, as tuned on drawn classes under noise. Each class has fewer marks, and more
/// outline for its area. A volume's first smoothness is half of this.
constexpr float class_nearness = 2;
constexpr double class_smoothness = 6;

/// The classes that are marked, ascending.
std::vector<int> marked_classes(List<int> marks) {
  std::set<int> found;
  for (const int mark : marks) {
    if (mark < 0)
      throw std::invalid_argument(fmt::format("a class must not be negative, as {} is", mark));
    if (mark > 0) found.insert(mark);
  }
  if (found.size() < 2 || found.size() > UINT8_MAX)
    throw std::invalid_argument(
        fmt::format("from 2 to 255 classes must be marked, not {}", found.size()));
  return {found.begin(), found.end()};
}

ColourImage colours_for_classes(const Picture& photo, const Classes& marks) {
  if (photo.channels == 1 || photo.channels == 3)
    return ColourImage(photo, window_around(photo, marks));
  const Picture mixed = in_three_channels(photo, std::vector<int>(marks.begin(), marks.end()));
  return ColourImage(mixed, window_around(mixed, marks));
}

class ClassSegmenter {
 public:
  ClassSegmenter(const Picture& photo, Classes marks, int count, const SegmentOptions& options)
      : options_(options),
        budget_(options.solver.time_limit),
        marks_(std::move(marks)),
        count_(count),
        image_(colours_for_classes(photo, marks_)),
        geodesics_(image_, Trust::in(image_).plain_step),
        contrast_(image_, reach_of(options.neighbours, photo)) {}

  ClassSegmentation segment() {
    std::vector<float> prior = geodesics_.remoteness(marks_, count_);
    ColourCosts colours = ColourCosts::fit(image_, first_sides(prior), count_).value();
    for (float& cost : prior) cost *= class_nearness;
    const double smoothness =
        options_.chooses_smoothness ? choose_smoothness(colours) : options_.smoothness;
    if (options_.report_smoothness) options_.report_smoothness(smoothness);
    LabelProblem boundaries = with_boundaries(marks_, smoothness);
    add_superpixels(boundaries, image_, options_);

    LabelResult result;
    for (int round = 1;; ++round) {
      LabelProblem problem = boundaries;
      problem.add_costs(costs_of(colours, prior));
      // Only the last round needs a bound.
      const bool is_last = round == options_.rounds || budget_.seconds_left() == 0 ||
                           is_interrupted(options_.solver);
      LabelOptions search = moves_from(std::move(result.labelling));
      if (is_last) {
        search.method = LabelMethod::automatic;
        search.solver = options_.solver;
        search.solver.time_limit = budget_.seconds_left();
      }
      result = minimize(problem, search);
      if (is_last) {
        const std::size_t terms = problem.terms();
        return {options_.keep_problem ? std::move(problem) : LabelProblem(0, count_),
                std::move(result),
                {},
                terms};
      }
      const Classes sides = anchored_sides(image_, marks_, classes_of(result), options_.solver);
      for (std::size_t pixel = 0; pixel < sides.size(); ++pixel)
        prior[pixel * count_ + result.labelling[pixel]] += sides[pixel] == 0 ? stray_cost : 0;
      colours = ColourCosts::fit(image_, sides, count_).value();
    }
  }

 private:
  /// The marks, and the pixels that are much nearer to one class than to any other.
  [[nodiscard]] Classes first_sides(const std::vector<float>& remoteness) const {
    Classes sides = marks_;
    for (std::size_t pixel = 0; pixel < sides.size(); ++pixel) {
      const std::span own(&remoteness[pixel * count_], count_);
      if (std::ranges::count_if(own, [](float far) { return far <= sure_remoteness; }) == 1)
        sides[pixel] = static_cast<std::uint8_t>(1 + std::ranges::min_element(own) - own.begin());
    }
    return sides;
  }

  [[nodiscard]] LabelProblem with_boundaries(const Classes& marks, double smoothness) const {
    LabelProblem problem(image_.pixels(), count_);
    for (int pixel = 0; pixel < image_.pixels(); ++pixel) {
      if (marks[pixel] != 0) problem.fix(pixel, marks[pixel] - 1);
    }
    contrast_.add_to(problem, smoothness);
    return problem;
  }

  [[nodiscard]] std::vector<double> costs_of(ColourCosts& colours,
                                             const std::vector<float>& prior) const {
    std::vector<double> costs(prior.begin(), prior.end());
    for (std::size_t pixel = 0; pixel < marks_.size(); ++pixel) {
      const float* const own = colours(image_.colours[pixel]);
      for (int k = 0; k < count_; ++k) costs[pixel * count_ + k] += own[k];
    }
    return costs;
  }

  [[nodiscard]] LabelOptions moves_from(std::vector<int> start) const {
    return {LabelMethod::expansion,
            std::move(start),
            {.time_limit = budget_.seconds_left(),
             .threads = options_.solver.threads,
             .interrupt = options_.solver.interrupt}};
  }

  [[nodiscard]] static Classes classes_of(const LabelResult& result) {
    Classes classes(result.labelling.size());
    std::ranges::transform(result.labelling, classes.begin(), [](int label) { return label + 1; });
    return classes;
  }

  [[nodiscard]] double choose_smoothness(ColourCosts& colours) const {
    const HeldBack held(image_, marks_, count_);
    std::vector<float> prior = geodesics_.remoteness(held.kept(), count_);
    for (float& cost : prior) cost *= class_nearness;
    const std::vector<double> costs = costs_of(colours, prior);
    return held.choose(image_.dimensions() == 3 ? class_smoothness / 2 : class_smoothness,
                       [&](double smoothness) {
                         LabelProblem trial = with_boundaries(held.kept(), smoothness);
                         trial.add_costs(costs);
                         return classes_of(minimize(trial, moves_from({})));
                       });
  }

  const SegmentOptions& options_;
  TimeBudget budget_;
  Classes marks_;
  int count_;
  ColourImage image_;
  Geodesics geodesics_;
  Contrast contrast_;
};

}  // namespace

ClassSegmentation segment_classes(const Picture& photo, List<int> marks,
                                  const SegmentOptions& options) {
  const Lattice lattice = checked_lattice(photo, "the photograph");
  check_one_a_pixel(marks.size(), lattice, "marks");
  check_segment_options(options, lattice);
  if (options.region_penalty) throw std::invalid_argument("classes take no region penalty");
  const std::vector<int> numbers = marked_classes(marks);
  Classes own(marks.size());
  std::ranges::transform(marks, own.begin(), [&](int mark) {
    return std::ranges::upper_bound(numbers, mark) - numbers.begin();
  });
  ClassSegmentation found =
      ClassSegmenter(photo, std::move(own), static_cast<int>(numbers.size()), options).segment();
  for (const int label : found.result.labelling) found.classes.push_back(numbers[label]);
  return found;
}

}  // namespace dsfm::vision
