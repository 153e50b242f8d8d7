#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cli/interrupts.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/pictures/images.hpp"
#include "cli/pictures/masks.hpp"
#include "cli/pictures/scribbles.hpp"
#include "cli/problem_command.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/files/input_file.hpp"
#include "io/pictures/image.hpp"
#include "io/problems/grid_arrays.hpp"
#include "io/text/records.hpp"

namespace dsfm::cli {
namespace {

Rectangle parse_box(const std::string& value) {
  const io::Text text({"--box", value});
  io::Records records(text);
  std::vector<int> numbers;
  records.next();
  for (const std::string_view field : records.fields()) {
    const std::int64_t number = io::parse_integer(field).value_or(-1);
    numbers.push_back(number <= INT32_MAX ? static_cast<int>(std::max<std::int64_t>(number, -1))
                                          : -1);
  }
  if (numbers.size() != 4 || std::ranges::min(numbers) < 0 || numbers[2] == 0 || numbers[3] == 0) {
    throw std::invalid_argument(
        fmt::format("expected X,Y,WIDTH,HEIGHT in pixels, not {}", io::in_quotes(value)));
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

std::array<int, 3> parse_colour(const std::string& value) {
  const std::string_view digits = std::string_view(value).substr(value.starts_with('#') ? 1 : 0);
  unsigned bits = 0;
  if (digits.size() != 6 ||
      std::from_chars(digits.data(), digits.data() + 6, bits, 16).ptr != digits.data() + 6) {
    throw std::invalid_argument(
        fmt::format("expected a colour such as ff0000, not {}", io::in_quotes(value)));
  }
  return {static_cast<int>(bits >> 16U), static_cast<int>(bits >> 8U & 255U),
          static_cast<int>(bits & 255U)};
}

class Segment final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"segment", "Cut an object out of a photograph",
            R"(The scribbles are a picture of the photograph's size. Either its palette indices
are 0 for unmarked, 1 for foreground and 2 for background, or it has strokes of
two colours. --output takes a .png, .pgm or .npy name.

Examples:
  dsfm segment photo.jpg --scribbles strokes.png --output mask.png
  dsfm segment photo.jpg --box 40,30,200,160 --output mask.png --overlay look.png)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"photo", "PHOTO", "PNG, JPEG or PNM", true}, photo_file_);
    flags.add({"--scribbles", "IMAGE", "Strokes on the foreground and the background"},
              scribble_file_);
    flags.add_parsed({"--foreground", "RRGGBB",
                      "The foreground strokes' colour (default: the one further from the edge)"},
                     [this](const std::string& text) { foreground_ = parse_colour(text); });
    flags.add_parsed({"--box", "X,Y,W,H", "Everything outside it is background"},
                     [this](const std::string& text) { box_ = parse_box(text); });
    flags.add({"--rounds", "N", "How often the colours are fitted and the cut made"},
              settings_.rounds, {1, 1000});
    flags.add({"--smoothness", "A", "The cost of cutting between pixels of one colour"},
              settings_.smoothness);
    flags.add_choice({"--neighbours,--neighbors", "", "Of each pixel"}, settings_.neighbours,
                     {{"4", 4}, {"8", 8}});
    flags.add(
        {"--regions", "FILE", "Superpixels, as .npy labels or a colour each (default: computed)"},
        region_file_);
    flags.add({"--superpixel-size", "PIXELS", "The width of computed superpixels"},
              settings_.superpixel_size, {2, 4096});
    flags.add({"--region-weight", "B", "Multiplies each superpixel's penalty; 0 for none"},
              settings_.region_weight);
    flags.add_parsed(
        {"--region-penalty", "P", "As for hypercut"},
        [this](const std::string& text) { settings_.region_penalty = parse_penalty(text); },
        "delta-linear, levelling off at a fifth of a superpixel");
    flags.add_output({"--overlay", "PNG", "The photograph with the cut drawn on it"},
                     overlay_file_);
    flags.group("Output").add(
        {"--truth", "IMAGE", "Print the overlap with this mask, leaving out its grey"},
        truth_file_);
  }

  void read(const Warn& warn) override {
    if (scribble_file_.empty() && !box_) throw UsageError("--scribbles or --box is required");
    if (foreground_ && scribble_file_.empty()) throw UsageError("--foreground needs --scribbles");
    check_label_format(output());
    if (!overlay_file_.empty() && io::extension_of(overlay_file_) != ".png")
      throw UsageError("--overlay: the name must end in .png");
    if (output().empty() && overlay_file_.empty() && truth_file_.empty())
      warn("without --output the mask is not kept");
    photo_ = io::read_image(photo_file_, {warn});
    names_ = io::Names(0, static_cast<int>(photo_.pixels()));
    read_marks(warn);
    if (!region_file_.empty())
      settings_.regions = io::read_regions(region_file_, {photo_.height, photo_.width});
    if (truth_file_.empty()) return;
    require_same_size(photo_, truth_.emplace(io::read_image(truth_file_)));
    if (has_colour(*truth_))
      throw io::FileError(truth_->name,
                          "it has colour; the truth is white on black, and grey where undecided");
    if (!has_foreground(*truth_))
      warn(truth_->name + ": no pixel is white, so the truth has no foreground");
  }

  void read_marks(const Warn& warn) {
    marks_ = scribble_file_.empty()
                 ? std::vector(photo_.pixels(), Mark::none)
                 : cli::read_marks(io::read_image(scribble_file_), photo_, foreground_, warn);
    const auto has = [&](Mark mark) { return std::ranges::find(marks_, mark) != marks_.end(); };
    if (!box_) {
      if (has(Mark::foreground) && has(Mark::background)) return;
      throw io::FileError(scribble_file_,
                          fmt::format("there is no {} stroke; both kinds are needed, as palette "
                                      "indices 1 and 2 or in two colours",
                                      has(Mark::foreground) ? "background" : "foreground"));
    }
    if (!scribble_file_.empty() && !has(Mark::foreground) && !has(Mark::background))
      warn(scribble_file_ + ": no stroke is found; they are the numbers 1 and 2, or two colours");
    const bool had_foreground = has(Mark::foreground);
    mark_outside(*box_, photo_, marks_);
    if (had_foreground && !has(Mark::foreground))
      throw UsageError("--box: every foreground stroke lies outside it");
    if (!has(Mark::background))
      throw UsageError(
          "--box: it covers the whole photograph, and leaves no background to learn from");
    if (!has(Mark::none) && !has(Mark::foreground)) {
      throw UsageError(fmt::format("--box: it lies outside the photograph of {} × {}", photo_.width,
                                   photo_.height));
    }
  }

  /// If it `may_stop_early`, an interrupt ends the rounds once there is a mask to keep.
  vision::Segmentation segment(bool may_stop_early) {
    settings_.solver = solver().options(console());
    settings_.solver.progress = {};
    settings_.after_round = [this, may_stop_early](int round, const Result& result) {
      if (may_stop_early) catch_interrupts();
      console().show_status(fmt::format("round {} of {}: {} pixels in the foreground", round,
                                        settings_.rounds, result.set.size()));
    };
    return vision::segment(to_picture(photo_), marks_, settings_);
  }

  Problem build() override { return segment(false).problem; }

  Answer solve() override {
    auto [problem, result] = segment(true);
    if (wants_certificate()) result = minimize(problem, options_for_solving());
    const LabelMap mask = mask_of(photo_.height, photo_.width, result.set);
    Answer answer = answer_for(problem, std::move(result));
    if (truth_) answer.report.add_number("iou", overlap(*truth_, mask.values));
    answer.outputs.push_back(
        {overlay_file_, [this, mask] { return io::format_png(overlay(photo_, mask.values)); }});
    return answer;
  }

  [[nodiscard]] std::string reading() const override { return "picture"; }
  [[nodiscard]] std::string source() const override { return photo_.name; }
  [[nodiscard]] const io::Names& names() const override { return names_; }
  [[nodiscard]] bool previews_set() const override { return false; }
  [[nodiscard]] std::string format_set(std::span<const Element> set) const override {
    return format_labels(mask_of(photo_.height, photo_.width, set), output());
  }

  std::string photo_file_;
  std::string scribble_file_;
  std::optional<std::array<int, 3>> foreground_;
  std::optional<Rectangle> box_;
  std::string region_file_;
  std::string overlay_file_;
  std::string truth_file_;
  vision::SegmentOptions settings_{.neighbours = 8};

  io::Image photo_;
  std::vector<Mark> marks_;
  std::optional<io::Image> truth_;
  io::Names names_;
};

}  // namespace

std::unique_ptr<Command> make_segment() { return std::make_unique<Segment>(); }

}  // namespace dsfm::cli
