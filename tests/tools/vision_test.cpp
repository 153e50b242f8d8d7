#include <cmath>

#include "io/pictures/image.hpp"
#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using io::Image;

constexpr const char* pictures = "datasets/pictures/";

std::string in_pictures(const std::string& command) {
  return std::string("P=") + pictures + "; " + command;
}

Image picture(const Shell& shell, const std::string& name) {
  return io::read_image(shell.path(name));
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

/// As a soft brush or a smooth rescaling leaves it.
Image blurred(const Image& image) {
  Image result = image;
  const std::size_t row = 3 * static_cast<std::size_t>(image.width);
  for (std::size_t i = 2 * row; i + 2 * row < image.samples.size(); ++i) {
    int sum = 0;
    for (const std::size_t step : {std::size_t{3}, std::size_t{6}, row, 2 * row})
      sum += image.samples[i - step] + image.samples[i + step];
    result.samples[i] = static_cast<std::uint8_t>((sum + image.samples[i]) / 9);
  }
  return result;
}

TEST_CASE("strokes may be soft, and must have the colour that is asked for") {
  const Shell shell;
  const std::string segment =
      in_pictures("dsfm segment $P/pear.png --truth $P/pear-truth.png --scribbles ");
  shell.write(
      "soft.png",
      io::format_png(blurred(picture(shell, std::string(pictures) + "pear-scribbles.png"))));
  CHECK(shell.solve(segment + "soft.png").number("iou") > 0.98);
  shell.check_refuses(segment + "soft.png --foreground 00ff00", "no stroke is like");
  shell.check_refuses(segment + "soft.png --box 0,0,5,5", "every foreground stroke lies outside");

  shell.write("flat.pgm", "P2 5 1 255 9 9 9 9 9");
  shell.write("three.ppm", "P3 5 1 255 255 0 0  0 255 0  0 0 255  255 255 255  255 255 255");
  shell.check_refuses("dsfm segment flat.pgm --scribbles three.ppm", "must be of two colours");
  shell.write("shades.pgm", "P2 5 1 255 128 0 255 0 0");
  shell.solve("dsfm segment flat.pgm --scribbles shades.pgm --foreground ffffff -o mask.pgm");
  CHECK(picture(shell, "mask.pgm").samples[0] == 0);
  CHECK(picture(shell, "mask.pgm").samples[2] == 1);
  shell.check_refuses("dsfm segment flat.pgm --scribbles shades.pgm --truth three.ppm",
                      "it has colour");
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

TEST_CASE("a segmentation's certificate also proves its native file") {
  const Shell shell;
  shell.write("photo.pgm", "P2 4 2 255 9 9 99 99 9 9 90 99");
  shell.write("marks.pgm", "P2 4 2 255 1 0 0 0 0 0 0 2");
  const std::string segment = "segment photo.pgm --scribbles marks.pgm";
  shell.solve("dsfm " + segment + " --certificate proof");
  shell.solve("dsfm verify proof " + segment);
  shell.solve("dsfm convert " + segment + " -o energy.json");
  CHECK(shell.solve("dsfm verify proof solve energy.json").text("status") == "accepted");
}

TEST_CASE("stereo finds the pear in front of the wall") {
  const Shell shell;
  const Outcome outcome = shell.solve(
      in_pictures("dsfm stereo $P/pear.png $P/pear-right.png --disparities 9 -o depth.pgm"));
  CHECK(outcome.text("status") == "optimal");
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

  shell.write("white.pgm", "P2 4 1 1 1 1 1 1");
  check_mentions(shell.solve("dsfm denoise step.pgm --mask white.pgm -o out.pgm").err,
                 "marks nothing as missing");
  shell.write("dim.pgm", "P2 2 1 65535 1000 4000");
  check_mentions(shell.solve("dsfm stereo dim.pgm dim.pgm --disparities 1 -o out.pgm").err,
                 "nearly black");
}

}  // namespace
}  // namespace dsfm::test
