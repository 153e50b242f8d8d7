#include <cmath>

#include "formats/image.hpp"
#include "formats/npy.hpp"
#include "support/messages.hpp"
#include "tools/npy_bytes.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using tools::Image;

constexpr const char* pictures = "datasets/pictures/";

std::string in_pictures(const std::string& command) {
  return std::string("P=") + pictures + "; " + command;
}

Image picture(const Shell& shell, const std::string& name) {
  return tools::read_image(shell.path(name));
}

TEST_CASE("segment cuts out the pear, and leaves the lime of its colour") {
  const Shell shell;
  const std::string segment = in_pictures("dsfm segment $P/pear.png --truth $P/pear-truth.png ");
  for (const char* flags :
       {"--scribbles $P/pear-scribbles.png -o mask.png --overlay look.png",
        "--scribbles $P/pear-scribbles.png --neighbours 4 --region-penalty sqrt --foreground "
        "ff0000",
        "--scribbles $P/pear-scribbles.png --regions $P/pear-truth.png --region-weight 0.1"}) {
    CHECK(shell.solve(segment + flags).number("iou") > 0.98);
  }
  // A box alone cannot tell that the shadow inside it is background.
  CHECK(shell.solve(segment + "--box 45,25,125,145").number("iou") > 0.85);
  CHECK(picture(shell, "mask.png").grey(110 * 240 + 104) == 255);
  CHECK(picture(shell, "look.png").channels == 3);
  CHECK(
      shell.solve(segment + "--scribbles $P/pear-scribbles.png --foreground 0000ff").number("iou") <
      0.01);
}

TEST_CASE("segment with one pixel of each class, on a flat colour, and with faulty scribbles") {
  const Shell shell;
  shell.write("flat.pgm", "P2 4 2 255 9 9 9 9 9 9 9 9");
  shell.write("two.pgm", "P2 4 2 255 1 0 0 0 0 0 0 2");
  shell.solve("dsfm segment flat.pgm --scribbles two.pgm -o mask.pgm");
  CHECK(picture(shell, "mask.pgm").samples.front() == 1);
  CHECK(picture(shell, "mask.pgm").samples.back() == 0);
  shell.write("one.pgm", "P2 4 2 255 1 0 0 0 0 0 0 0");
  shell.check_refuses("dsfm segment flat.pgm --scribbles one.pgm",
                      "one.pgm: there is no background stroke");
  shell.check_refuses(in_pictures("dsfm segment $P/pear.png --scribbles two.pgm"),
                      "two.pgm: its size is 4 × 2");
  shell.check_refuses("dsfm segment flat.pgm --box 0,0,4,2", "leaves no background");
  shell.check_refuses("dsfm segment flat.pgm --box 9,9,4,2", "outside the photograph");
  shell.check_refuses("dsfm segment flat.pgm", "--scribbles or --box");
}

TEST_CASE("stereo finds the pear in front of the wall") {
  const Shell shell;
  const Outcome outcome = shell.solve(
      in_pictures("dsfm stereo $P/pear.png $P/pear-right.png --disparities 9 -o depth.pgm"));
  CHECK(outcome.text("status") == "local-optimum");
  const Image depth = picture(shell, "depth.pgm");
  const Image truth = picture(shell, std::string(pictures) + "pear-truth.png");
  std::size_t wrong = 0;
  for (std::size_t pixel = 0; pixel < depth.pixels(); ++pixel)
    wrong += (depth.samples[pixel] == 7) != (truth.samples[pixel] > 0) ? 1 : 0;
  // The right picture does not see a strip of 5 × 125 pixels beside the pear.
  CHECK(wrong < 700);
  CHECK(depth.samples[20 * 240 + 200] == 2);
}

TEST_CASE("denoise is exact, removes most of the noise, and fills in gaps") {
  const Shell shell;
  CHECK(shell.solve(in_pictures("dsfm denoise $P/pear-noisy.png -o clean.png")).text("status") ==
        "optimal");
  const Image clean = picture(shell, "clean.png");
  const Image truth = picture(shell, std::string(pictures) + "pear-grey.png");
  double squares = 0;
  for (std::size_t pixel = 0; pixel < clean.pixels(); ++pixel)
    squares += std::pow(clean.grey(pixel) - truth.grey(pixel), 2);
  CHECK(std::sqrt(squares / static_cast<double>(clean.pixels())) < 20.0 / 3);

  // A step of 100 shrinks by A/2 at each end, and the gap takes its neighbours' level.
  shell.write("step.pgm", "P2 4 1 255 50 255 50 150");
  shell.write("known.pgm", "P2 4 1 1 1 0 1 1");
  CHECK(shell.solve("dsfm denoise step.pgm --mask known.pgm --smoothness 8 -o out.pgm")
            .number("value") == 776);
  CHECK(picture(shell, "out.pgm").samples == std::vector<std::uint8_t>{52, 52, 52, 146});
}

TEST_CASE("grid and map with many labels") {
  const Shell shell;
  shell.write("volume.npy", npy_bytes<float>("<f4", "1, 3, 3", {0, 9, 9, 2, 9, 1, 9, 9, 0}));
  const Outcome exact = shell.solve(
      "dsfm grid --unary volume.npy --smoothness 1 --pair-cost quadratic -o labels.npy");
  CHECK(exact.text("status") == "optimal");
  CHECK(exact.number("value") == 5);
  CHECK(tools::read_npy({"labels", shell.read("labels.npy")}).values ==
        std::vector<double>{0, 2, 2});
  CHECK(shell.solve("dsfm grid --unary volume.npy --smoothness 1").number("value") == 2);

  shell.write("repel.uai", "MARKOV 2 3 3 2 1 0 2 0 1  3 4 1 1  9 1 2 3 2 1 2 2 2 1");
  shell.write("evidence", "1 1 1");
  CHECK(shell.solve("dsfm map repel.uai -o result").number("value") ==
        doctest::Approx(-std::log(12)));
  CHECK(shell.read("result") == "MPE\n2 0 2\n");
  CHECK(shell.solve("dsfm map repel.uai --evidence evidence").number("value") ==
        doctest::Approx(-std::log(8)));
  shell.write("xor.uai", "MARKOV 3 2 2 2 3 2 0 1 2 1 2 2 0 2  4 1 2 2 1  4 1 2 2 1  4 1 2 2 1");
  check_mentions(shell.solve("dsfm map xor.uai --moves expansion").err, "bounded from above");
}

}  // namespace
}  // namespace dsfm::test
