#include "vision/scribbles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "vision/colour.hpp"

namespace dsfm::vision {
namespace {

/// Colours this close are one stroke's; the rest of its soft edge stays unmarked.
constexpr float same_colour = 40;

std::string name_of(const Colour& colour) {
  const Eigen::Vector3i bytes = colour.cast<int>();
  return fmt::format("#{:02x}{:02x}{:02x}", bytes[0], bytes[1], bytes[2]);
}

struct Stroke {
  Colour colour = Colour::Zero();
  std::vector<int> pixels;
};

/// Takes the commonest colour's pixels out of the list.
Stroke take_commonest(const ColourImage& image, std::vector<int>& pixels) {
  std::map<std::array<float, 3>, int> counts;
  Stroke stroke;
  int most = 0;
  for (const int pixel : pixels) {
    const Colour& colour = image.colours[pixel];
    if (const int count = ++counts[{colour[0], colour[1], colour[2]}]; count > most) {
      most = count;
      stroke.colour = colour;
    }
  }
  std::erase_if(pixels, [&](int pixel) {
    const bool same = (image.colours[pixel] - stroke.colour).norm() <= same_colour;
    if (same) stroke.pixels.push_back(pixel);
    return same;
  });
  return stroke;
}

/// The pixels that are not the canvas.
std::vector<int> painted_pixels(const tools::Image& scribbles, const ColourImage& image,
                                const tools::Image& photo) {
  const ColourImage beneath(photo);
  std::vector<int> opaque;
  std::vector<int> changed;
  for (int pixel = 0; pixel < image.pixels(); ++pixel) {
    if (!scribbles.alpha.empty() && scribbles.alpha[pixel] < 128) continue;
    opaque.push_back(pixel);
    if ((image.colours[pixel] - beneath.colours[pixel]).norm() > same_colour)
      changed.push_back(pixel);
  }
  if (std::ssize(opaque) < image.pixels()) return opaque;
  take_commonest(image, opaque);
  // The canvas is whichever of the two leaves less to be explained.
  return changed.size() < opaque.size() ? changed : opaque;
}

double mean_distance_from_edge(const Stroke& stroke, GridShape shape) {
  double total = 0;
  for (const int pixel : stroke.pixels) {
    const int row = pixel / shape.width;
    const int column = pixel % shape.width;
    total += std::min({row, column, shape.height - 1 - row, shape.width - 1 - column});
  }
  return total / static_cast<double>(stroke.pixels.size());
}

std::optional<std::vector<Mark>> marks_by_number(const tools::Image& scribbles) {
  const std::vector<std::uint8_t>& numbers =
      scribbles.palette_indices.empty() ? scribbles.samples : scribbles.palette_indices;
  std::vector<Mark> marks(scribbles.pixels());
  if (std::ranges::max(numbers) > 2) return std::nullopt;
  for (std::size_t pixel = 0; pixel < marks.size(); ++pixel)
    marks[pixel] = static_cast<Mark>(numbers[pixel * (numbers.size() / marks.size())]);
  // A program that picked its own palette may have given the canvas another index.
  const auto count = [&](Mark mark) { return std::ranges::count(marks, mark); };
  const bool canvas_is_zero =
      count(Mark::none) >= std::min(count(Mark::foreground), count(Mark::background)) &&
      (scribbles.palette_indices.empty() || 10 * count(Mark::none) >= std::ssize(marks));
  return canvas_is_zero || scribbles.palette_indices.empty() ? std::optional(marks) : std::nullopt;
}

}  // namespace

std::vector<Mark> read_marks(const tools::Image& scribbles, const tools::Image& photo,
                             std::optional<std::array<int, 3>> foreground,
                             const tools::Warn& warn) {
  photo.require_same_size(scribbles);
  if (auto marks = foreground ? std::nullopt : marks_by_number(scribbles)) return std::move(*marks);

  const ColourImage image(scribbles);
  std::vector<int> pixels = painted_pixels(scribbles, image, photo);
  Stroke first = take_commonest(image, pixels);
  Stroke second = take_commonest(image, pixels);
  if (const Stroke third = take_commonest(image, pixels);
      2 * third.pixels.size() > second.pixels.size()) {
    throw tools::FileError(
        scribbles.name,
        fmt::format("the strokes must be of two colours, but there are {}, {} and {}",
                    name_of(first.colour), name_of(second.colour), name_of(third.colour)));
  }
  if (foreground) {
    const Colour wanted = Eigen::Vector3i(foreground->data()).cast<float>();
    const float distance = (first.colour - wanted).norm();
    if (distance > (second.pixels.empty() ? 3 * same_colour : (second.colour - wanted).norm()))
      std::swap(first, second);
  } else if (!second.pixels.empty()) {
    if (mean_distance_from_edge(first, image.shape) < mean_distance_from_edge(second, image.shape))
      std::swap(first, second);
    warn(fmt::format(
        "{}: took {} as the foreground, since it lies further in than {}; --foreground settles it",
        scribbles.name, name_of(first.colour), name_of(second.colour)));
  }
  std::vector<Mark> marks(scribbles.pixels(), Mark::none);
  for (const int pixel : first.pixels) marks[pixel] = Mark::foreground;
  for (const int pixel : second.pixels) marks[pixel] = Mark::background;
  return marks;
}

void mark_outside(Rectangle box, const tools::Image& photo, std::vector<Mark>& marks) {
  for (int pixel = 0; pixel < std::ssize(marks); ++pixel) {
    const int x = pixel % photo.width - box.x;
    const int y = pixel / photo.width - box.y;
    if (x < 0 || y < 0 || x >= box.width || y >= box.height) marks[pixel] = Mark::background;
  }
}

}  // namespace dsfm::vision
