// Pictures whose samples are labels mean the same in every depth.
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <string>
#include <vector>

#include "io/pictures/image.hpp"
#include "io/problems/grid_arrays.hpp"
#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using Row = std::vector<int>;

std::string big_endian(std::size_t number) {
  return {static_cast<char>(number >> 24U), static_cast<char>(number >> 16U),
          static_cast<char>(number >> 8U), static_cast<char>(number)};
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body +
         big_endian(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

std::string packed(const Row& row, int depth) {
  std::string bytes((row.size() * depth + 7) / 8, '\0');
  for (std::size_t bit = 0; bit < row.size() * depth; ++bit) {
    const int value = row[bit / depth] >> (depth - 1 - bit % depth) & 1;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] | value << (7 - bit % 8));
  }
  return bytes;
}

/// Grey, unless there is a palette of three bytes an entry.
std::string png_row(const Row& row, int depth, const Row& palette = {}) {
  const std::string raw = '\0' + packed(row, depth);
  uLongf size = compressBound(raw.size());
  std::string data(size, '\0');
  REQUIRE(compress(reinterpret_cast<Bytef*>(data.data()), &size,
                   reinterpret_cast<const Bytef*>(raw.data()), raw.size()) == Z_OK);
  const std::string form = packed({depth, palette.empty() ? 0 : 3, 0, 0, 0}, 8);
  return "\x89PNG\r\n\x1a\n" + png_chunk("IHDR", big_endian(row.size()) + big_endian(1) + form) +
         (palette.empty() ? "" : png_chunk("PLTE", packed(palette, 8))) +
         png_chunk("IDAT", data.substr(0, size)) + png_chunk("IEND", "");
}

/// The row as PNG and PGM, in each depth that can hold it.
std::vector<std::string> in_every_depth(const Row& row) {
  const int largest = std::ranges::max(row);
  std::vector<std::string> files;
  for (const int depth : {1, 2, 4, 8, 16}) {
    if (largest < 1 << depth) files.push_back(png_row(row, depth));
  }
  for (const int white : {1, 2, 3, 100, 255, 256, 65535}) {
    if (largest > white) continue;
    files.push_back(fmt::format("P2 {} 1 {} {}", row.size(), white, fmt::join(row, " ")));
    files.push_back(
        fmt::format("P5 {} 1 {}\n{}", row.size(), white, packed(row, white > 255 ? 16 : 8)));
  }
  return files;
}

constexpr const char* two_tones = "P2 6 1 255 200 200 9 9 9 9";

TEST_CASE("scribbles keep their sides in every depth") {
  const Shell shell;
  shell.write("photo", two_tones);
  // The foreground lies at the edge, where a guess from colours would put the background.
  std::vector<std::string> files = in_every_depth({1, 0, 0, 2, 0, 0});
  files.push_back(png_row({257, 0, 0, 514, 0, 0}, 16));
  files.push_back(png_row({1, 0, 0, 2, 0, 0}, 2, {0, 0, 0, 255, 0, 0, 0, 0, 255}));
  files.push_back(png_row({2, 0, 0, 1, 0, 0}, 2, {0, 0, 0, 2, 2, 2, 1, 1, 1}));
  for (const std::string& file : files) {
    shell.write("marks", file);
    CHECK(shell.solve("dsfm segment photo --scribbles marks -o mask.pgm").err.empty());
    CHECK(shell.read("mask.pgm").ends_with(packed({1, 1, 0, 0, 0, 0}, 8)));
  }
}

TEST_CASE("in black and white the rarer is the stroke, and scribbles with none get a warning") {
  const Shell shell;
  shell.write("photo", two_tones);
  const std::string segment = "dsfm segment photo --scribbles marks --box 0,0,4,1 -o mask.pgm";
  for (const std::string& file : {png_row({1, 0, 0, 0, 0, 0}, 1), png_row({0, 1, 1, 1, 1, 1}, 1),
                                  std::string("P1 6 1 100000")}) {
    shell.write("marks", file);
    shell.solve(segment);
    CHECK(shell.read("mask.pgm").ends_with(packed({1, 1, 0, 0, 0, 0}, 8)));
  }
  shell.write("marks", png_row({1, 0, 0, 2, 0, 300}, 16));
  check_mentions(shell.solve(segment).err, "marks: no stroke is found");
}

TEST_CASE("a truth and a mask of zeros and ones may have any depth") {
  const Shell shell;
  shell.write("photo", two_tones);
  shell.write("marks", "P2 6 1 255 1 0 0 2 0 0");
  const std::string segment = "dsfm segment photo --scribbles marks --truth labels";
  const Row labels = {1, 1, 1, 0, 1, 0};
  for (const std::string& file : in_every_depth(labels)) {
    shell.write("labels", file);
    const Outcome scored = shell.solve(segment);
    CHECK(scored.number("iou") == 0.5);
    // The one step of 191 shrinks by 2 on the left and by 2 on the right.
    const Outcome filled =
        shell.solve("dsfm denoise photo --mask labels --smoothness 8 -o out.pgm");
    CHECK(shell.read("out.pgm").ends_with(packed({198, 198, 11, 11, 11, 11}, 8)));
    CHECK(scored.err + filled.err == "");
  }
  for (const std::string& file :
       {png_row({3, 3, 2, 1, 0, 0}, 2), png_row({255, 255, 128, 128, 0, 0}, 16)}) {
    shell.write("labels", file);
    CHECK(shell.solve(segment).number("iou") == 1);
  }
  shell.write("labels", "P2 6 1 255 2 2 0 0 0 0");
  check_mentions(shell.solve(segment).err, "no pixel is white");
}

TEST_CASE("regions stay apart in every depth") {
  const Shell shell;
  std::vector<std::string> files = in_every_depth({0, 0, 1, 2});
  files.push_back(png_row({1000, 1000, 1001, 1002}, 16));
  files.push_back(png_row({0, 0, 1, 2}, 8, Row(9, 7)));
  files.emplace_back("P3 4 1 65535  0 0 0  0 0 0  0 0 256  0 1 0");
  for (const std::string& file : files) {
    shell.write("regions", file);
    CHECK(io::read_regions(shell.path("regions"), {.shape = {1, 4}}) == Row{0, 0, 1, 2});
  }
}

TEST_CASE("a PNG of more labels than it has levels gets a warning") {
  const Shell shell;
  shell.write("row", png_row(Row(300, 0), 8));
  check_mentions(shell.solve("dsfm stereo row row --disparities 257 -o depth.png").err,
                 "256 levels for 257 labels");
  CHECK(shell.solve("dsfm stereo row row --disparities 257 -o depth.pgm").err.empty());
}

TEST_CASE("a PNG may be over a million pixels wide, or tall") {
  Row row(1'000'001, 0);
  row.back() = 9;
  io::Image image = io::decode_image({"f", png_row(row, 8)});
  for (int turn = 0; turn < 2; ++turn, std::swap(image.width, image.height)) {
    const io::Image copy = io::decode_image({"f", io::format_png(image)});
    CHECK(copy.width == image.width);
    CHECK(std::ranges::equal(copy.samples, row));
  }
}

}  // namespace
}  // namespace dsfm::test
