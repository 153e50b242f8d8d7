#include "io/pictures/tiff_description.hpp"

#include <algorithm>
#include <cmath>

#include "io/arrays/strides.hpp"
#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

/// The text from the end of `lead` to `close`; empty if there is no `lead`.
std::string_view text_after(std::string_view text, std::string_view lead, char close) {
  const std::size_t start = text.find(lead);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + lead.size());
  return trimmed(text.substr(0, text.find(close)));
}

std::int64_t stated_count(std::string_view text) {
  return std::clamp<std::int64_t>(parse_integer(text).value_or(1), 1, limits::pins);
}

double stated_number(std::string_view text, double otherwise) {
  const double number = parse_number(text).value_or(otherwise);
  return std::isfinite(number) ? number : otherwise;
}

TiffDescription described_by_imagej(std::string_view text, const std::string& name) {
  const auto value = [&](const std::string& key) {
    return text_after(text, '\n' + key + '=', '\n');
  };
  TiffDescription description{true, stated_number(value("images"), 0)};
  const std::string order = value("order").empty() ? "czt" : lower_case(value("order"));
  if (!std::ranges::is_permutation(order, std::string_view("czt")))
    throw FileError(name, "ImageJ's order is " + in_quotes(order) + ", but must be like czt");
  for (const char axis : order) {
    description.order.insert(0, 1, axis == 'c' ? 'C' : axis == 'z' ? 'Z' : 'T');
    description.sizes.insert(description.sizes.begin(),
                             stated_count(value(axis == 'c'   ? "channels"
                                                : axis == 'z' ? "slices"
                                                              : "frames")));
  }
  description.outer = "TZ";
  description.may_share_directory = true;
  description.unit = plain_unit(value("unit"));
  const auto factor = [&](const std::string& key) {
    return value(key).empty() ? 1 : unit_ratio(plain_unit(value(key)), description.unit);
  };
  // It leaves out a spacing of 1.
  const bool has_depth = !description.unit.empty() && stated_count(value("slices")) > 1;
  description.page_step =
      std::abs(stated_number(value("spacing"), has_depth ? 1 : 0)) * factor("zunit");
  description.row_factor = factor("yunit");
  // Its calibration 0 is a straight line, which is also how it stores signed numbers.
  if (value("cf") == "0") {
    description.intercept = stated_number(value("c0"), 0);
    description.slope = stated_number(value("c1"), 1);
  }
  return description;
}

TiffDescription described_by_tifffile(std::string text) {
  std::erase(text, ' ');
  std::string_view sides = text_after(text, "\"shape\":[", ']');
  TiffDescription description{!sides.empty()};
  description.may_share_directory = text.find("\"truncated\":true") != std::string::npos;
  while (!sides.empty() && description.whole.size() < limits::axes) {
    const std::string_view side = sides.substr(0, sides.find(','));
    description.whole.push_back(stated_count(trimmed(side)));
    sides.remove_prefix(std::min(sides.size(), side.size() + 1));
  }
  if (const std::string_view axes = text_after(text, "\"axes\":\"", '"');
      axes.size() == description.whole.size())
    description.whole_axes = axes;
  return description;
}

}  // namespace

void take_stated_shape(TypedArray& array, const TiffDescription& described, const PageForm& form,
                       bool in_file_order) {
  Shape shape = described.whole;
  std::string axes = described.whole_axes;
  const std::size_t stated = axes.find(axes.find('S') == std::string::npos ? 'C' : 'S');
  const std::size_t samples = shape.size() - (form.in_planes ? 3 : 1);
  const std::size_t channel_axis = in_file_order ? stated : samples;
  const bool has_channels = shape.size() > 1 && channel_axis < shape.size();
  if (!in_file_order && (!has_channels || shape[channel_axis] != form.samples)) return;
  const Shape old_sides = sides_of(array);
  if (has_channels && in_file_order) {
    gather_array(array, array.bytes.data(), last_axis_fastest(shape, size_of(array.type)),
                 static_cast<int>(channel_axis));
  } else if (has_channels) {
    shape.erase(shape.begin() + static_cast<std::ptrdiff_t>(channel_axis));
    if (array.has_channels) shape.push_back(array.shape.back());
    array.shape = shape;
  } else {
    array.shape = shape;
    array.has_channels = false;
  }
  const Shape sides = sides_of(array);
  std::vector<double>& spacing = array.geometry.spacing;
  if (sides.size() < 2 || !std::equal(sides.end() - 2, sides.end(), old_sides.end() - 2))
    array.geometry = {};
  if (!spacing.empty()) {
    spacing.erase(spacing.begin(), spacing.end() - 2);
    spacing.insert(spacing.begin(), sides.size() - 2, std::ranges::min(spacing));
  }
  if (has_channels && !axes.empty()) axes.erase(channel_axis, 1);
  std::ranges::replace_if(
      axes, [](char letter) { return letter != 'T' && (letter < 'X' || letter > 'Z'); }, 'Q');
  array.geometry.axes = axes;
}

double unit_ratio(std::string_view unit, std::string_view other) {
  return unit == other ? 1 : metres_in(other) > 0 ? metres_in(unit) / metres_in(other) : 0;
}

TiffDescription parse_tiff_description(std::string_view text, int samples,
                                       const std::string& name) {
  text = trimmed(text);
  if (text.starts_with("ImageJ=")) return described_by_imagej(text, name);
  if (text.starts_with('{')) return described_by_tifffile(std::string(text));
  const bool is_ome =
      text.find("<OME") != std::string_view::npos || text.find(":OME") != std::string_view::npos;
  return is_ome && text.ends_with('>') ? described_by_ome(text, samples, name) : TiffDescription();
}

}  // namespace dsfm::io
