#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "dsfm/io/arrays.hpp"
#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using Values = std::vector<double>;

Values values_in(const Shell& shell, const std::string& name) {
  return io::read_array(shell.path(name)).values;
}

/// A grid of 2 × 2 × 3, with weights of the full shape.
struct SmallVolume {
  static constexpr int cells = 12;

  [[nodiscard]] double pair_weight(int p, int q, int reach) const {
    const std::array apart = {std::abs(p / 6 - q / 6), std::abs(p / 3 % 2 - q / 3 % 2),
                              std::abs(p % 3 - q % 3)};
    const int axes = apart[0] + apart[1] + apart[2];
    if (apart[2] > 1 || axes > reach) return 0;
    return axes > 1 ? 1 : weights[std::ranges::find(apart, 1) - apart.begin()][p];
  }

  [[nodiscard]] double least_energy(int reach, double smoothness) const {
    double least = 0;
    for (int set = 0; set < 1 << cells; ++set) {
      double energy = 0;
      for (int p = 0; p < cells; ++p) {
        energy += (set >> p & 1) * unary[p];
        for (int q = p + 1; q < cells; ++q) {
          if (((set >> p ^ set >> q) & 1) != 0) energy += smoothness * pair_weight(p, q, reach);
        }
      }
      least = std::min(least, energy);
    }
    return least;
  }

  Values unary;
  std::array<Values, 3> weights;
};

TEST_CASE("grid on a volume agrees with brute force, with two labels as with a set") {
  const Shell shell;
  std::mt19937 random(3);
  SmallVolume volume;
  Values costs;
  for (int cell = 0; cell < SmallVolume::cells; ++cell) {
    volume.unary.push_back(static_cast<int>(random() % 21) - 10);
    costs.insert(costs.end(), {0, volume.unary.back()});
    for (Values& weights : volume.weights) weights.push_back(random() % 4);
  }
  io::write_array(shell.path("u.nii"), {{2, 2, 3}, volume.unary});
  io::write_array(shell.path("costs.npy"), {{2, 2, 3, 2}, costs});
  io::write_array(shell.path("0.nii"),
                  {{1, 2, 3}, {volume.weights[0].begin(), volume.weights[0].begin() + 6}});
  io::write_array(shell.path("1.tif"), {{2, 2, 3}, volume.weights[1]});
  io::write_array(shell.path("2.npy"), {{2, 2, 3}, volume.weights[2]});
  for (const int reach : {1, 2, 3}) {
    const std::string flags = fmt::format(
        " --dimensions 3 --weights 0.nii --weights 1.tif --weights 2.npy --smoothness 0.5 "
        "--neighbours {}",
        std::array{6, 18, 26}[reach - 1]);
    const double least = volume.least_energy(reach, 0.5);
    CHECK(shell.solve("dsfm grid --unary u.nii -o m.tif --certificate proof" + flags)
              .number("value") == least);
    CHECK(shell.solve("dsfm verify proof grid --unary u.nii" + flags).text("status") == "accepted");
    CHECK(shell.solve("dsfm grid --unary costs.npy -o m.nii" + flags).number("value") == least);
  }
  CHECK(io::read_array(shell.path("m.tif")).shape == io::read_array(shell.path("m.nii")).shape);

  check_mentions(shell.solve("dsfm grid --unary u.nii").err, "with no --smoothness");
  check_mentions(shell.solve("dsfm grid --unary u.nii --smoothness 1").err, "--dimensions 3");
  const std::string grid = "dsfm grid --unary u.nii --dimensions 3 ";
  check_mentions(shell.solve(grid + "--smoothness 0.001").err, "changes nothing");
  CHECK(shell.solve(grid + "--smoothness 9").err.empty());
  shell.check_refuses(grid + "--neighbours 8", "does not suit --dimensions 3");
  shell.check_refuses(grid + "--weights 0.nii", "once for each of the 3 axes");
  shell.check_refuses(grid + "-o m.png", "cannot hold an array of 2 × 2 × 3");
  shell.check_refuses("dsfm grid --unary costs.npy", "see --dimensions");
}

TEST_CASE("segment takes a volume, and its mask keeps the geometry") {
  const Shell shell;
  io::Array volume =
      io::read_array(DSFM_SOURCE_DIR "/tests/fuzz/seeds/nifti/scaled-big-endian.nii");
  Values truth(24, 0);
  truth[0] = truth[1] = truth[4] = truth[5] = 1;
  for (std::size_t i = 0; i < truth.size(); ++i) volume.values[i] = 1000 + truth[i] / 4;
  io::write_array(shell.path("scan.nii.gz"), volume);
  Values marks(24, 0);
  marks.front() = 1;
  marks.back() = 2;
  io::write_array(shell.path("marks.tif"), {volume.shape, marks});
  const std::string segment = "dsfm segment scan.nii.gz --smoothness 1 -o mask.nii ";
  for (const char* flags : {"--scribbles marks.tif --overlay look.png", "--box 0,0,0,1,2,3"}) {
    CHECK(shell.solve(segment + flags).text("input") == "nifti");
    CHECK(values_in(shell, "mask.nii") == truth);
  }
  CHECK(io::read_array(shell.path("mask.nii")).geometry.to_world == volume.geometry.to_world);

  shell.check_refuses(segment + "--box 0,0,1,1", "a volume needs");
  io::write_array(shell.path("turned.npy"), {{4, 3, 2}, marks});
  shell.check_refuses(segment + "--scribbles turned.npy", "in the reverse order");
  // The last number of the sform is the position along z.
  shell.write("moved.nii", shell.read("mask.nii").replace(324, 4, 4, '\0'));
  check_mentions(shell.solve(segment + "--scribbles marks.tif --truth moved.nii").err,
                 "position or orientation differs");
  volume.values[5] = std::nan("");
  io::write_array(shell.path("scan.nii.gz"), volume);
  shell.check_refuses(segment + "--scribbles marks.tif", "entry [0, 1, 1] is nan");
}

TEST_CASE("GrabCut masks and trimaps are read when named, and noticed when not") {
  const Shell shell;
  shell.write("photo", "P2 8 1 65535 990 991 990 1105 1106 1105 991 990");
  const auto with_marks = [&](const std::string& marks) {
    shell.write("marks", "P2 8 1 255 " + marks);
    return std::string("dsfm segment photo --scribbles marks --smoothness 1 -o mask.npy");
  };
  using Case = std::pair<std::string, std::string>;
  for (const Case& marks :
       {Case{"0 2 2 2 1 2 2 0", "grabcut"}, Case{"0 2 3 3 1 3 2 0", "grabcut"},
        Case{"0 0 3 3 3 3 0 0", "grabcut"}, Case{"0 128 128 128 255 128 128 0", "trimap"}}) {
    INFO(marks.first);
    const std::string flag = "--marks " + marks.second;
    CHECK(shell.solve(with_marks(marks.first) + " " + flag).err.empty());
    CHECK(values_in(shell, "mask.npy") == Values{0, 0, 0, 1, 1, 1, 0, 0});
    check_mentions(shell.solve(with_marks(marks.first)).err, flag);
  }
  CHECK(shell.solve(with_marks("0 2 2 2 1 2 2 0") + " --marks strokes").err.empty());
  shell.check_refuses(with_marks("2 0 0 0 1 0 0 3"), "--marks classes");
  shell.check_refuses(with_marks("0 0 0 0 255 0 0 0") + " --marks grabcut", "the number 255");
  shell.check_refuses(with_marks("0 2 2 2 2 2 2 0") + " --marks grabcut", "marked as foreground");
}

TEST_CASE("denoise keeps real values, 16 bits and colour") {
  const Shell shell;
  // Each side of a step moves by A/2, shared among its samples.
  io::write_array(shell.path("signal.npy"), {{3}, {0.25, 0.25, 1.5}});
  const Outcome signal = shell.solve("dsfm denoise signal.npy --smoothness 0.5 -o out.npy");
  CHECK(values_in(shell, "out.npy") == Values{0.375, 0.375, 1.25});
  CHECK(signal.number("value") == 0.53125);
  CHECK(signal.err.empty());
  check_mentions(shell.solve("dsfm denoise signal.npy --smoothness 1e-7 -o out.npy").err,
                 "changes nothing");
  check_mentions(shell.solve("dsfm denoise signal.npy -o out.png").err, "stretched");

  shell.write("deep.pgm", "P2 3 1 65535 990 990 1106");
  shell.solve("dsfm denoise deep.pgm --smoothness 8 -o out.png");
  CHECK(values_in(shell, "out.png") == Values{992, 992, 1102});
  io::write_array(shell.path("gap.npy"), {{4}, {-990, std::nan(""), -990, 1106}});
  io::write_array(shell.path("known.npy"), {{4}, {1, 0, 1, 1}});
  shell.solve("dsfm denoise gap.npy --mask known.npy --smoothness 8 -o out.tif");
  CHECK(values_in(shell, "out.tif") == Values{-988, -988, -988, 1102});

  shell.write("colour.ppm", "P3 2 1 255  10 200 7  50 100 7");
  shell.solve("dsfm denoise colour.ppm --smoothness 8 -o out.png");
  CHECK(values_in(shell, "out.png") == Values{14, 196, 7, 46, 104, 7});
  shell.solve("dsfm denoise colour.ppm --smoothness 1 --real -o out.tif");
  CHECK(values_in(shell, "out.tif") == Values{10.5, 199.5, 7, 49.5, 100.5, 7});
  check_mentions(shell.solve("dsfm denoise colour.ppm --smoothness 8 -o out.pgm").err,
                 "will be grey");
  CHECK(values_in(shell, "out.pgm") == Values{117, 78});
  check_mentions(shell.solve("dsfm denoise colour.ppm --smoothness 0.1 -o out.png").err,
                 "changes nothing");
}

TEST_CASE("a long stage shows itself, and Ctrl-C ends it and leaves no output") {
  const Shell shell;
  // Nothing is written to the pipe, so the reading lasts until the signal.
  const Outcome outcome = shell.run(
      "mkfifo input log; env --default-signal dsfm denoise input -o out.npy -v 2>log & pid=$!\n"
      "exec 3<log; grep -m1 reading <&3; kill -INT $pid; wait $pid");
  check_mentions(outcome.out, "reading");
  CHECK(outcome.exit_code == 130);
  CHECK(shell.run("ls -A | grep -c -e tmp -e out.npy").out == "0\n");
}

}  // namespace
}  // namespace dsfm::test
