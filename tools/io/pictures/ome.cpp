// OME-TIFF's description, which is XML.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/pictures/tiff_description.hpp"
#include "io/text/xml.hpp"

namespace dsfm::io {
namespace {

class OmeHandler final : public XmlHandler {
 public:
  OmeHandler(std::string name, int samples) : name_(std::move(name)), samples_(samples) {}

  void open(const XmlTag& tag) override {
    const std::string parent = path_.empty() ? "" : path_.back();
    path_.emplace_back(tag.name);
    if (tag.name == "OME" && parent.empty()) own_id_ = tag.find("UUID").value_or("");
    if (tag.name == "Pixels" && parent == "Image") read_pixels(tag);
    if (tag.name == "TiffData" && parent == "Pixels") read_run(tag);
    if (tag.name == "UUID") file_id_.clear();
  }

  void characters(std::string_view piece) override {
    if (path_.back() == "UUID") file_id_ += piece;
  }

  void close() override {
    if (path_.back() == "UUID") file_ids_.emplace(trimmed(file_id_));
    path_.pop_back();
  }

  TiffDescription finish() {
    if (!own_id_.empty()) file_ids_.insert(own_id_);
    if (file_ids_.size() > 1)
      fail("its OME description puts pages in other files; export the image as one file");
    return std::move(described_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { throw FileError(name_, cause); }

  [[nodiscard]] std::int64_t count(const XmlTag& tag, const std::string& key, std::int64_t least,
                                   std::int64_t most, std::int64_t otherwise) const {
    const auto text = tag.find(key);
    const std::int64_t number = text ? parse_integer(trimmed(*text)).value_or(-1) : otherwise;
    if (text && (number < least || number > most))
      fail(fmt::format("OME's {} is {}, but must be from {} to {}", key, in_quotes(*text), least,
                       most));
    return number;
  }

  void read_pixels(const XmlTag& tag) {
    if (described_.holds_data)
      fail("its OME description has several images; export the one that is wanted");
    described_.holds_data = true;
    const std::string_view order = tag.find("DimensionOrder").value_or("");
    if (!order.starts_with("XY") || !std::ranges::is_permutation(order, std::string_view("XYZCT")))
      fail(fmt::format("OME's DimensionOrder is {}, but must be like XYZCT", in_quotes(order)));
    described_.order.assign(order.rbegin(), order.rend() - 2);
    for (const char axis : described_.order) {
      const std::int64_t size = count(tag, std::string("Size") + axis, 1, limits::pins, 1);
      described_.sizes.push_back(axis == 'C' ? std::max<std::int64_t>(1, size / samples_) : size);
      if (axis != 'C') described_.outer += axis;
    }
    described_.pages = cells_in(described_.sizes);
    if (described_.pages > limits::pins) fail("its OME description has too many pages");
    const auto step = [&](const std::string& key) {
      const double length = std::abs(parse_number(trimmed(tag.find(key).value_or(""))).value_or(0));
      if (!std::isnormal(length)) return 0.0;
      const std::string unit = plain_unit(tag.find(key + "Unit").value_or("um"));
      if (described_.unit.empty()) described_.unit = unit;
      return length * unit_ratio(unit, described_.unit);
    };
    described_.column_step = step("PhysicalSizeX");
    described_.row_step = step("PhysicalSizeY");
    described_.page_step = step("PhysicalSizeZ");
  }

  void read_run(const XmlTag& tag) {
    PageRun run{count(tag, "IFD", 0, limits::pins, 0), 0,
                count(tag, "PlaneCount", 0, limits::pins, tag.find("IFD") ? 1 : -1)};
    for (std::size_t axis = 0; axis < described_.sizes.size(); ++axis) {
      const std::int64_t size = described_.sizes[axis];
      run.page = run.page * size +
                 count(tag, std::string("First") + described_.order[axis], 0, size - 1, 0);
    }
    described_.runs.push_back(run);
  }

  std::string name_;
  int samples_;
  /// The elements that are open.
  std::vector<std::string> path_;
  /// This file's UUID, and those of the files that hold pages.
  std::string own_id_;
  std::string file_id_;
  std::set<std::string> file_ids_;
  TiffDescription described_;
};

}  // namespace

std::vector<toff_t> mapped_pages(const TiffDescription& described,
                                 const std::vector<toff_t>& directories, const std::string& name) {
  const auto require = [&](bool holds, std::string_view fault) {
    if (holds) return;
    throw FileError(name, fmt::format("it has {} pages, and its OME description {}",
                                      directories.size(), fault));
  };
  require(described.pages <= static_cast<double>(directories.size()), "states more");
  std::vector<toff_t> pages(static_cast<std::size_t>(described.pages), 0);
  for (const PageRun& run : described.runs) {
    const std::int64_t room =
        std::min(std::ssize(directories) - run.directory, std::ssize(pages) - run.page);
    require(room >= std::max<std::int64_t>(run.count, 0), "places one that is not there");
    for (std::int64_t i = 0; i < (run.count < 0 ? room : run.count); ++i)
      require(std::exchange(pages[run.page + i], directories[run.directory + i]) == 0,
              "places a page twice");
  }
  require(std::ranges::count(pages, toff_t{0}) == 0, "leaves a page out");
  return pages;
}

TiffDescription described_by_ome(std::string_view text, int samples, const std::string& name) {
  OmeHandler handler(name, samples);
  parse_xml(Text({name + ": its OME description", std::string(text)}, {}), handler);
  return handler.finish();
}

}  // namespace dsfm::io
