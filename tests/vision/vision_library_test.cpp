// dsfm::vision through its public headers alone.
#include <algorithm>
#include <cmath>
#include <random>

#include "dsfm/vision/denoise.hpp"
#include "dsfm/vision/overlay.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "dsfm/vision/stereo.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

using vision::Mark;
using vision::Picture;

Picture bright_then_dark() { return {{1, 6}, 1, {200.5, 199, 9, 9.5, 9, 9}}; }

std::vector<Mark> marks_at_the_ends() {
  std::vector marks(6, Mark::none);
  marks.front() = Mark::foreground;
  marks.back() = Mark::background;
  return marks;
}

TEST_CASE("a segmentation follows the change of colour, and tells of each round") {
  std::vector<int> rounds;
  const vision::Segmentation found = vision::segment(
      bright_then_dark(), marks_at_the_ends(),
      {.rounds = 2, .after_round = [&](int round, const Result&) { rounds.push_back(round); }});
  CHECK(found.result.set == std::vector{0, 1});
  CHECK(found.problem.value(found.result.set) == doctest::Approx(found.result.value));
  CHECK(rounds == std::vector{1, 2});
}

TEST_CASE("stereo finds a shift") {
  const Picture left{{1, 8}, 1, {0, 0, 250, 10, 130, 60, 200, 90}};
  const Picture right{{1, 8}, 1, {250, 10, 130, 60, 200, 90, 0, 0}};
  CHECK(minimize(vision::stereo_problem(left, right, 4)).labelling == std::vector(8, 2));
}

TEST_CASE("denoising shrinks a step, and fills in a gap") {
  const Picture step{{1, 4}, 1, {50, 255, 49.6, 150}};
  const LabelProblem problem =
      vision::denoise_problem(step, {.smoothness = 8, .known = {true, false, true, true}});
  CHECK(minimize(problem).labelling == std::vector{52, 52, 52, 146});

  const Picture noisy{{2, 2}, 1, {0, 10, 10, 0}};
  const double smoothness = vision::suitable_smoothness(noisy);
  CHECK(smoothness == doctest::Approx(1.25 * 10 / 0.6745).epsilon(1e-3));
  CHECK(vision::denoise_problem(noisy).value({0, 10, 10, 0}) == 40 * smoothness);
}

/// Total variation on a 3 × 2 × 4 volume, by coordinate ascent on its dual.
std::vector<double> smoothed_by_dual(const Picture& picture, double smoothness) {
  constexpr std::array strides = {8, 4, 1};
  std::vector<double> x = picture.samples;
  std::vector<double> flows(3 * x.size(), 0);
  for (int sweep = 0; sweep < 3000; ++sweep) {
    for (std::size_t edge = 0; edge < flows.size(); ++edge) {
      const int axis = static_cast<int>(edge % 3);
      const int p = static_cast<int>(edge / 3);
      if (p / strides[axis] % picture.shape[axis] + 1 == picture.shape[axis]) continue;
      const int q = p + strides[axis];
      const double most = smoothness / 2 / picture.spacing[axis];
      const double flow = std::clamp(flows[edge] + (x[p] - x[q]) / 2, -most, most);
      x[p] -= flow - flows[edge];
      x[q] += flow - flows[edge];
      flows[edge] = flow;
    }
  }
  return x;
}

TEST_CASE("total variation on real values agrees with its dual, on any scale") {
  std::mt19937 random(1);
  for (const double scale : {1e-9, 1.0, 1e9}) {
    Picture picture{{3, 2, 4}, 1, std::vector<double>(24), {2.5, 1, 1.5}};
    for (double& sample : picture.samples) sample = scale * (1000 + random() % 1000 / 999.0);
    const vision::Denoised found = vision::total_variation(picture, {.smoothness = 0.3 * scale});
    const std::vector<double> expected = smoothed_by_dual(picture, 0.3 * scale);
    CHECK(found.status == Status::optimal);
    for (std::size_t i = 0; i < expected.size(); ++i)
      CHECK(std::abs(found.samples[i] - expected[i]) < 1e-9 * scale);
  }
}

TEST_CASE("a faint ball is found on any scale, among far brighter and darker things") {
  constexpr int side = 14;
  for (const double scale : {1e-6, 1.0, 30.0}) {
    std::mt19937 random(2);
    Picture volume{{side, side, side}};
    std::vector<Mark> marks;
    std::vector<Element> ball;
    for (int voxel = 0; voxel < side * side * side; ++voxel) {
      const int z = voxel / side / side;
      const double radius = std::hypot(z - 7, voxel / side % side - 7, voxel % side - 7);
      if (radius < 4.5) ball.push_back(voxel);
      const int level = z == 0                             ? -1000
                        : voxel % 500 == 250 && radius > 6 ? 30000
                        : radius < 4.5                     ? 60
                                                           : 40;
      volume.samples.push_back(scale * (level + static_cast<int>(random() % 5)));
      marks.push_back(radius < 2 ? Mark::foreground : radius > 8 ? Mark::background : Mark::none);
    }
    for (const int neighbours : {6, 18, 26})
      CHECK(
          vision::segment(volume, marks, {.smoothness = 5, .neighbours = neighbours}).result.set ==
          ball);
    CHECK(vision::segment(volume, marks, {.region_weight = 0.5, .superpixel_size = 4}).result.set ==
          ball);
  }
}

TEST_CASE("a cut between thick slices costs less than one within a slice") {
  const Picture flat{{2, 2, 2}, 1, std::vector(8, 9.0), {4, 1, 2}};
  std::vector marks(8, Mark::likely_background);
  marks[0] = Mark::likely_foreground;
  const Problem problem = vision::segment(flat, marks, {.rounds = 1, .smoothness = 1}).problem;
  // The colours' costs cancel between a set and its complement.
  const auto cut = [&](const std::vector<Element>& set, const std::vector<Element>& rest) {
    return (problem.value(set) + problem.value(rest) - problem.value({0, 1, 2, 3, 4, 5, 6, 7})) / 2;
  };
  CHECK(cut({0, 1, 2, 3}, {4, 5, 6, 7}) == doctest::Approx(1.01));
  CHECK(cut({0, 1, 4, 5}, {2, 3, 6, 7}) == doctest::Approx(4.04));
}

TEST_CASE("an overlay of a volume has three slices through the foreground, in proportion") {
  Picture volume{{2, 4, 3}, 1, std::vector(24, 0.0), {2, 1, 1}};
  volume.samples[23] = 200;
  const Picture drawn = vision::overlay(volume, {23});
  constexpr int unit = 96;
  CHECK(drawn.shape == std::vector{4 * unit, (3 + 3 + 4) * unit + 8});
  CHECK(std::ranges::count(drawn.samples, 200) == 3 * (1 + 2 + 2) * unit * unit);
}

TEST_CASE("the vision functions refuse bad arguments") {
  const auto check_refuses = [](const std::string& message, const std::function<void()>& action) {
    check_error<std::invalid_argument>(message, action);
  };
  using Case = std::pair<Picture, std::string>;
  for (const Case& bad :
       {Case{{{1, 1, 1, 6}}, "has 4 axes"}, Case{{{-2, -3}}, "is -2 × -3"},
        Case{{{1 << 16, 1 << 16}}, "from 1 to 268435456 pixels"},
        Case{{{1, 6}, 0}, "has 0 channels"}, Case{{{1, 6}, 3, {1, 2}}, "has 2 samples"},
        Case{{{1, 1}, 1, {0}, {1, 0}}, "the spacing 1 × 0"},
        Case{{{1, 1}, 1, {std::nan("")}}, "the sample nan"}}) {
    check_refuses(bad.second, [&] { return vision::segment(bad.first, marks_at_the_ends()); });
    check_refuses(bad.second,
                  [&] { return vision::stereo_problem(bright_then_dark(), bad.first, 1); });
    check_refuses(bad.second, [&] { return vision::denoise_problem(bad.first); });
  }

  const Picture photo = bright_then_dark();
  const auto check_segment = [&](const std::string& message, const std::vector<Mark>& marks,
                                 const vision::SegmentOptions& options) {
    check_refuses(message, [&] { return vision::segment(photo, marks, options); });
  };
  check_segment("marks: expected one for each of the 6 pixels", {}, {});
  check_segment("marked as background", std::vector(6, Mark::none), {});
  check_segment("but not all", std::vector(6, Mark::background), {});
  check_segment("a mark must be", std::vector(6, Mark{5}), {});
  check_segment("rounds is 0", marks_at_the_ends(), {.rounds = 0});
  check_segment("smoothness is -1", marks_at_the_ends(), {.smoothness = -1});
  check_segment("neighbours must be", marks_at_the_ends(), {.neighbours = 6});
  check_segment("region_weight is inf", marks_at_the_ends(), {.region_weight = HUGE_VAL});
  check_segment("superpixel_size is 0", marks_at_the_ends(), {.superpixel_size = 0});
  check_segment("regions: expected", marks_at_the_ends(), {.regions = {1}});

  check_refuses("differ in size", [&] {
    return vision::stereo_problem(photo, {{1, 1}, 1, {0}}, 1);
  });
  const Picture deep{{1, 1}, 1, {256}};
  check_refuses("the sample 256", [&] { return vision::stereo_problem(deep, deep, 1); });
  check_refuses("the sample 256", [&] { return vision::denoise_problem(deep); });
  check_refuses("the default costs",
                [&] { return vision::total_variation(deep, {.known = {false}}); });
  check_refuses("foreground is 6", [&] { return vision::overlay(photo, {6}); });
  check_refuses("disparities is 7", [&] { return vision::stereo_problem(photo, photo, 7); });
  check_refuses("known: expected",
                [&] { return vision::suitable_smoothness(photo, {.known = {true}}); });
  check_refuses("smoothness is -1",
                [&] { return vision::denoise_problem(photo, {.smoothness = -1}); });
}

}  // namespace
}  // namespace dsfm::test
