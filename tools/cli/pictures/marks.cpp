#include "cli/pictures/marks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/pictures/images.hpp"

namespace dsfm::cli {
namespace {

/// Grey levels up to this are too dark to be paint, and so are the numbers of classes.
constexpr int darkest_paint = 23;
constexpr int largest_of_grabcut = 3;

using Numbers = std::vector<std::uint8_t>;

/// Each pixel's level in 8 bits, or as the file stores it if no level is a bright one.
Numbers levels_of(const io::Image& image) {
  const bool small = largest_stored(image) <= darkest_paint;
  Numbers levels(image.pixels());
  for (std::size_t pixel = 0; pixel < levels.size(); ++pixel)
    levels[pixel] = small ? image.stored(pixel, 1) : image.sample(pixel, 1);
  return levels;
}

/// Whether the pixels of the foreground's number have more neighbours of another mark than
/// neighbours that are 0. A stroke lies on the unmarked canvas, but the foreground of a mask or a
/// trimap lies within what is uncertain.
bool is_enclosed(const std::vector<Mark>& marks, const io::Shape& shape) {
  std::int64_t lead = 0;
  const auto weigh = [&](Mark own, Mark other) {
    if (own == Mark::foreground && other != own) lead += other == Mark::background ? -1 : 1;
  };
  std::size_t slice = 1;
  for (std::size_t axis = shape.size(); axis-- > 0; slice *= shape[axis]) {
    const std::size_t run = slice * shape[axis];
    for (std::size_t first = 0; first < marks.size(); first += run) {
      for (std::size_t pixel = first; pixel + slice < first + run; ++pixel) {
        weigh(marks[pixel], marks[pixel + slice]);
        weigh(marks[pixel + slice], marks[pixel]);
      }
    }
  }
  return lead > 0;
}

std::vector<Mark> grabcut_marks(const Numbers& numbers) {
  constexpr std::array sides = {Mark::background, Mark::foreground, Mark::likely_background,
                                Mark::likely_foreground};
  std::vector<Mark> marks(numbers.size());
  for (std::size_t pixel = 0; pixel < marks.size(); ++pixel)
    marks[pixel] = sides.at(numbers[pixel]);
  return marks;
}

std::vector<Mark> read_grabcut(const io::Image& image) {
  const Numbers levels = levels_of(image);
  if (std::ranges::max(levels) <= largest_of_grabcut) return grabcut_marks(levels);
  const Numbers& indices = image.palette_indices;
  if (!indices.empty() && std::ranges::max(indices) <= largest_of_grabcut)
    return grabcut_marks(indices);
  throw io::FileError(image.name, fmt::format("it holds the number {}, but a GrabCut mask has only "
                                              "0, 1, 2 and 3",
                                              largest_stored(image)));
}

std::vector<Mark> trimap_marks(const io::Image& image) {
  // A trimap may be numbered 0, 1 and 2, and JPEG leaves black and white a little off.
  const Numbers levels = levels_of(image);
  const int largest = std::ranges::max(levels);
  const int white = largest <= darkest_paint && image.stored_white >= UINT8_MAX ? 2
                    : largest <= darkest_paint                                  ? image.stored_white
                                                                                : UINT8_MAX;
  if (largest > white) {
    throw io::FileError(image.name, fmt::format("it holds numbers up to {}, but a trimap is black, "
                                                "grey and white, or 0, 1 and 2",
                                                largest));
  }
  std::vector<Mark> marks(levels.size(), Mark::none);
  for (std::size_t pixel = 0; pixel < marks.size(); ++pixel) {
    if (8 * levels[pixel] < white) marks[pixel] = Mark::background;
    if (8 * levels[pixel] > 7 * white) marks[pixel] = Mark::foreground;
  }
  return marks;
}

bool looks_like_grabcut(const Numbers& numbers, const io::Shape& shape) {
  const int largest = std::ranges::max(numbers);
  if (largest < 2 || largest > largest_of_grabcut) return false;
  // With only a rectangle, OpenCV marks no pixel as sure foreground.
  if (std::ranges::count(numbers, 1) == 0) return largest == largest_of_grabcut;
  return is_enclosed(grabcut_marks(numbers), shape);
}

bool looks_like_trimap(const io::Image& image, const io::Shape& shape) {
  const std::vector<Mark> marks = trimap_marks(image);
  const auto count = [&](Mark mark) { return std::ranges::count(marks, mark); };
  // The soft edge of one white stroke on black is grey too, but there is little of it.
  return count(Mark::background) > 0 && 20 * count(Mark::none) > count(Mark::foreground) &&
         is_enclosed(marks, shape);
}

}  // namespace

std::vector<Mark> read_marks(const std::string& path, MarkKind kind, const SourcePicture& photo,
                             std::optional<std::array<int, 3>> foreground, const Warn& warn) {
  const io::Image image = photo.read_layer(path, warn);
  const bool grey = !has_colour(image);
  if (kind == MarkKind::grabcut) return read_grabcut(image);
  if (kind == MarkKind::trimap) {
    if (!grey) throw io::FileError(image.name, "it has colour; a trimap is black, grey and white");
    return trimap_marks(image);
  }
  if (!grey || foreground) return read_strokes(image, photo, foreground, warn);

  const io::Shape& shape = photo.space().shape;
  const Numbers levels = levels_of(image);
  const int largest = std::ranges::max(levels);
  const bool numbered = std::ranges::max(image.samples) <= darkest_paint;
  const bool guesses = kind == MarkKind::unstated;
  if (guesses && looks_like_grabcut(levels, shape)) {
    // Strokes have no number 3, so only then is the other reading taken.
    const bool taken = numbered && largest == largest_of_grabcut;
    warn(io::Warning{
        fmt::format(
            "{}: it looks like OpenCV's GrabCut mask, in which 0 is background, {}", image.name,
            taken ? "and is read as one" : "but is read as strokes, in which 0 is unmarked"),
        "marks grabcut", taken ? "" : "marks strokes"});
    if (taken) return grabcut_marks(levels);
  } else if (guesses && largest > darkest_paint && looks_like_trimap(image, shape)) {
    warn(io::Warning{
        image.name + ": it looks like a trimap, in which grey is unknown, but is read as strokes",
        "marks trimap", "marks strokes"});
  }
  if (numbered && largest > 2 && largest <= darkest_paint) {
    throw io::FileError(
        image.name,
        fmt::format("its classes are numbered up to {}, but strokes are 1 for foreground and 2 for "
                    "background; give --marks classes, or --marks grabcut if this is OpenCV's mask",
                    largest));
  }
  return read_strokes(image, photo, foreground, warn);
}

std::vector<int> read_classes(const std::string& path, const SourcePicture& photo,
                              const Warn& warn) {
  const io::Image image = photo.read_layer(path, warn);
  if (!image.palette_indices.empty())
    return {image.palette_indices.begin(), image.palette_indices.end()};
  if (has_colour(image))
    throw io::FileError(image.name,
                        "it has colour; classes are numbers, or the indices of a palette");
  std::vector<int> classes(image.pixels());
  for (std::size_t pixel = 0; pixel < classes.size(); ++pixel)
    classes[pixel] = image.stored(pixel, 1);
  return classes;
}

double mean_overlap(std::span<const int> truth, std::span<const int> classes) {
  struct Areas {
    double both = 0;
    double either = 0;
  };
  std::map<int, Areas> by_class;
  for (std::size_t pixel = 0; pixel < truth.size(); ++pixel) {
    if (truth[pixel] == 0) continue;
    ++by_class[truth[pixel]].either;
    Areas& own = by_class[classes[pixel]];
    ++(classes[pixel] == truth[pixel] ? own.both : own.either);
  }
  double sum = 0;
  for (const auto& [number, areas] : by_class) sum += areas.both / areas.either;
  return by_class.empty() ? 1 : sum / static_cast<double>(by_class.size());
}

}  // namespace dsfm::cli
