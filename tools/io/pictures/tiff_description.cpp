#include "io/pictures/tiff_description.hpp"

#include <algorithm>
#include <cmath>

#include "io/base/limits.hpp"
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

std::string plain_unit(std::string_view unit) {
  if (is_one_of(unit, {"micron", "microns", "µm", "μm", "\xB5m", "\\u00B5m", "&#181;m"}))
    return "um";
  return unit.starts_with("pixel") ? "" : std::string(unit);
}

TiffDescription described_by_imagej(std::string_view text) {
  const auto value = [&](const std::string& key) {
    return text_after(text, '\n' + key + '=', '\n');
  };
  TiffDescription description{true, stated_number(value("images"), 0)};
  description.channels = stated_count(value("channels"));
  description.outer = {stated_count(value("frames")), stated_count(value("slices"))};
  description.page_step = std::abs(stated_number(value("spacing"), 0));
  description.unit = plain_unit(value("unit"));
  // It leaves out a spacing of 1.
  if (description.page_step == 0 && !description.unit.empty() && description.outer[1] > 1)
    description.page_step = 1;
  // Its calibration 0 is a straight line, which is also how it stores signed numbers.
  if (value("cf") == "0") {
    description.intercept = stated_number(value("c0"), 0);
    description.slope = stated_number(value("c1"), 1);
  }
  return description;
}

TiffDescription described_by_ome(std::string_view pixels, int samples) {
  const auto value = [&](const std::string& key) { return text_after(pixels, key + "=\"", '"'); };
  TiffDescription description{true};
  description.channels = std::max<std::int64_t>(1, stated_count(value("SizeC")) / samples);
  for (const char axis : value("DimensionOrder").substr(0, 5)) {
    if (axis == 'C') {
      description.channel_stride =
          static_cast<std::int64_t>(std::min<double>(cells_in(description.outer), limits::pins));
    } else if (axis == 'Z' || axis == 'T') {
      description.outer.insert(description.outer.begin(),
                               stated_count(value(std::string("Size") + axis)));
    }
  }
  description.pages = cells_in(description.outer) * static_cast<double>(description.channels);
  const auto unit_of = [&](const std::string& key) {
    return value(key + "Unit").empty() ? "um" : plain_unit(value(key + "Unit"));
  };
  const auto step = [&](const std::string& key) {
    return unit_of(key) == unit_of("PhysicalSizeX") ? std::abs(stated_number(value(key), 0)) : 0;
  };
  description.page_step = step("PhysicalSizeZ");
  description.row_step = step("PhysicalSizeY");
  description.column_step = step("PhysicalSizeX");
  if (description.column_step > 0) description.unit = unit_of("PhysicalSizeX");
  return description;
}

TiffDescription described_by_tifffile(std::string_view sides) {
  TiffDescription description{true};
  while (!sides.empty() && description.whole.size() < limits::axes) {
    const std::string_view side = sides.substr(0, sides.find(','));
    description.whole.push_back(stated_count(trimmed(side)));
    sides.remove_prefix(std::min(sides.size(), side.size() + 1));
  }
  return description;
}

}  // namespace

TiffDescription parse_tiff_description(std::string_view text, int samples) {
  if (text.starts_with("ImageJ=")) return described_by_imagej(text);
  if (const std::string_view pixels = text_after(text, "Pixels ", '>');
      pixels.find("DimensionOrder") != std::string_view::npos)
    return described_by_ome(pixels, samples);
  if (const std::string_view sides = text_after(text, "\"shape\": [", ']'); !sides.empty())
    return described_by_tifffile(sides);
  return {};
}

}  // namespace dsfm::io
