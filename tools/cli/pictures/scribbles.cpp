#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/pictures/images.hpp"
#include "cli/pictures/marks.hpp"
#include "vision/strokes.hpp"

namespace dsfm::cli {
namespace {

using vision::Stroke;

std::string name_of(const std::array<int, 3>& colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
}

double colour_distance(const std::array<int, 3>& a, const std::array<int, 3>& b) {
  int squares = 0;
  for (std::size_t i = 0; i < a.size(); ++i) squares += (a[i] - b[i]) * (a[i] - b[i]);
  return std::sqrt(squares);
}

double mean_distance_from_edge(const Stroke& stroke, const io::Shape& shape) {
  const io::Shape sides = shape.size() > 2 ? io::long_axes(shape) : shape;
  double total = 0;
  for (std::int64_t rest : stroke.pixels) {
    std::int64_t nearest = INT32_MAX;
    for (std::size_t axis = sides.size(); axis-- > 0; rest /= sides[axis])
      nearest = std::min({nearest, rest % sides[axis], sides[axis] - 1 - rest % sides[axis]});
    total += static_cast<double>(nearest);
  }
  return total / static_cast<double>(stroke.pixels.size());
}

/// Takes each pixel's first channel as its mark. Returns nothing if some number is over 2.
template <class Number>
std::optional<std::vector<Mark>> as_marks(const std::vector<Number>& numbers, std::size_t pixels) {
  if (numbers.empty() || std::ranges::max(numbers) > 2) return std::nullopt;
  std::vector<Mark> marks(pixels);
  for (std::size_t pixel = 0; pixel < pixels; ++pixel)
    marks[pixel] = static_cast<Mark>(numbers[pixel * (numbers.size() / pixels)]);
  return marks;
}

std::optional<std::vector<Mark>> marks_by_level(const io::Image& scribbles) {
  if (auto marks = as_marks(scribbles.stored_samples, scribbles.pixels())) {
    // With only black and white, the commoner is the canvas.
    const bool canvas_is_white = scribbles.stored_white == 1 &&
                                 2 * std::ranges::count(*marks, Mark::none) < std::ssize(*marks);
    return canvas_is_white ? std::nullopt : std::move(marks);
  }
  // Marks of 8 bits may have been stretched to 16. If so, only a stored 0 is 0 in 8 bits.
  for (std::size_t i = 0; i < scribbles.stored_samples.size(); ++i) {
    if (scribbles.samples[i] == 0 && scribbles.stored_samples[i] != 0) return std::nullopt;
  }
  return as_marks(scribbles.samples, scribbles.pixels());
}

std::optional<std::vector<Mark>> marks_by_number(const io::Image& scribbles) {
  // The levels come first, since a program that packs them into a palette may reorder them.
  auto marks = marks_by_level(scribbles);
  if (scribbles.palette_indices.empty() || (marks && largest_stored(scribbles) > 0)) return marks;
  marks = as_marks(scribbles.palette_indices, scribbles.pixels());
  if (!marks) return std::nullopt;
  // A program that picked its own palette may have given the canvas another index.
  const auto count = [&](Mark mark) { return std::ranges::count(*marks, mark); };
  const bool canvas_is_zero =
      count(Mark::none) >= std::min(count(Mark::foreground), count(Mark::background)) &&
      10 * count(Mark::none) >= std::ssize(*marks);
  if (!canvas_is_zero) return std::nullopt;
  return marks;
}

}  // namespace

std::vector<Mark> read_strokes(const io::Image& scribbles, const SourcePicture& photo,
                               std::optional<std::array<int, 3>> foreground, const Warn& warn) {
  if (auto marks = foreground ? std::nullopt : marks_by_number(scribbles)) return std::move(*marks);

  std::vector<Stroke> strokes =
      vision::find_strokes(to_picture(scribbles), scribbles.alpha, photo.picture());
  Stroke& first = strokes[0];
  Stroke& second = strokes[1];
  if (strokes.size() > 2) {
    throw io::FileError(
        scribbles.name,
        fmt::format("the strokes must be of two colours, since segment separates only two classes, "
                    "but there are {}, {} and {}",
                    name_of(first.colour), name_of(second.colour), name_of(strokes[2].colour)));
  }
  if (foreground) {
    // Wide enough for a painting program's own "red".
    constexpr double alike = 4 * vision::same_colour;
    const std::array<int, 3>& wanted = *foreground;
    const auto distance = [&](const Stroke& stroke) {
      return stroke.pixels.empty() ? alike : colour_distance(stroke.colour, wanted);
    };
    if (distance(first) > distance(second)) std::swap(first, second);
    if (distance(first) > alike) {
      throw io::FileError(
          scribbles.name,
          fmt::format("no stroke is like the foreground's {}; they are {} and {}", name_of(wanted),
                      name_of(first.colour), name_of(second.colour)));
    }
  } else if (!second.pixels.empty()) {
    const io::Shape& shape = photo.space().shape;
    if (mean_distance_from_edge(first, shape) < mean_distance_from_edge(second, shape))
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

}  // namespace dsfm::cli
