#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/pictures/marks.hpp"
#include "io/text/records.hpp"

namespace dsfm::cli {

Box parse_box(const std::string& value) {
  const io::Text text({"--box", value});
  io::Records records(text);
  Box box;
  records.next();
  for (const std::string_view field : records.fields()) {
    const std::int64_t number = io::parse_integer(field).value_or(-1);
    box.push_back(number >= 0 && number <= INT32_MAX ? static_cast<int>(number) : -1);
  }
  if ((box.size() != 4 && box.size() != 6) || std::ranges::min(box) < 0 ||
      std::count(box.begin() + std::ssize(box) / 2, box.end(), 0) > 0) {
    throw std::invalid_argument(
        fmt::format("expected X,Y,WIDTH,HEIGHT in pixels, or X,Y,Z,WIDTH,HEIGHT,DEPTH, not {}",
                    io::in_quotes(value)));
  }
  return box;
}

void mark_outside(const Box& box, const SourcePicture& photo, std::vector<Mark>& marks) {
  io::Shape shape = photo.space().shape;
  const std::size_t axes = box.size() / 2;
  if (shape.size() > axes) shape = io::long_axes(shape);
  if (shape.size() > axes) throw UsageError("--box: a volume needs X,Y,Z,WIDTH,HEIGHT,DEPTH");
  if (axes == 3 && shape.size() < 3) throw UsageError("--box: a picture needs X,Y,WIDTH,HEIGHT");
  shape.insert(shape.begin(), axes - shape.size(), 1);
  std::int64_t slice = 1;
  for (std::size_t axis = axes; axis-- > 0; slice *= shape[axis]) {
    const std::size_t own = io::has_x_first(photo.file().format) ? axis : axes - 1 - axis;
    const std::int64_t first = std::min<std::int64_t>(box[own], shape[axis]);
    const std::int64_t end = std::min(first + box[axes + own], shape[axis]);
    for (auto run = marks.begin(); run != marks.end(); run += slice * shape[axis]) {
      std::fill(run, run + slice * first, Mark::background);
      std::fill(run + slice * end, run + slice * shape[axis], Mark::background);
    }
  }
}

}  // namespace dsfm::cli
