#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "cli/interrupts.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/pictures/images.hpp"
#include "cli/pictures/marks.hpp"
#include "cli/set_command.hpp"
#include "dsfm/vision/overlay.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "io/files/input_file.hpp"
#include "io/pictures/image.hpp"
#include "io/problems/grid_arrays.hpp"

namespace dsfm::cli {
namespace {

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
    return {"segment", "Cut an object out of a photograph or a volume",
            R"(The scribbles are a picture of the photograph's size. Either its numbers
are 0 for unmarked, 1 for foreground and 2 for background, or it has strokes of
two colours. With --marks classes, each number from 1 is a class.
--output takes a .png, .pgm, .npy, .nii, .nii.gz, .nrrd, .mha or
.tif name.

Examples:
  dsfm segment photo.jpg --scribbles strokes.png --output mask.png
  dsfm segment photo.jpg --box 40,30,200,160 --output mask.png --overlay look.png
  dsfm segment scan.nii.gz --scribbles seeds.nii.gz --output mask.nii.gz)"};
  }

 private:
  void declare_input(Flags flags) override {
    using enum MarkKind;
    flags.add({"photo", "PHOTO", "PNG, JPEG, PNM, TIFF, NIfTI, NRRD, MetaImage or .npy", true},
              photo_file_);
    photo_.declare(flags);
    flags.add({"--scribbles", "IMAGE", "Strokes on the foreground and the background"},
              scribble_file_);
    flags.add_parsed(
        {"--marks", "strokes|grabcut|trimap|classes",
         "How the scribbles are read: grabcut is OpenCV's 0 to 3, a trimap is black, grey and "
         "white, and classes are numbers from 1"},
        mark_kind_,
        Choices<MarkKind>{
            {"strokes", strokes}, {"grabcut", grabcut}, {"trimap", trimap}, {"classes", classes}},
        "strokes");
    flags.add_parsed({"--foreground", "RRGGBB",
                      "The foreground strokes' colour (default: the one further from the edge)"},
                     foreground_, parse_colour);
    flags.add_parsed(
        {"--box", "X,Y,W,H", "Everything outside it is background; X,Y,Z,W,H,D in a volume"}, box_,
        parse_box);
    flags.add({"--rounds", "N", "How often the colours are fitted and the cut made"},
              settings_.rounds, {1, 1000});
    flags.add({"--smoothness", "A",
               "The cost of cutting between pixels of one colour (default: chosen by holding "
               "strokes back)"},
              smoothness_);
    flags.add_parsed(
        {"--neighbours,--neighbors", "N", "Of each pixel: 4 or 8; in a volume 6, 18 or 26"},
        settings_.neighbours, Choices<int>{{"4", 4}, {"8", 8}, {"6", 6}, {"18", 18}, {"26", 26}},
        "8, or 6");
    flags.add({"--regions", "FILE",
               "Superpixels, as an array of labels or a colour each (default: computed)"},
              region_file_);
    flags.add({"--superpixel-size", "PIXELS", "The width of computed superpixels"},
              settings_.superpixel_size, {2, 4096});
    flags.add({"--region-weight", "B",
               "Multiplies each superpixel's penalty; 0 for none (default: 2, or 0 in a volume)"},
              settings_.region_weight);
    flags.add_parsed({"--region-penalty", "P", "As for hypercut"}, settings_.region_penalty,
                     parse_penalty, "delta-linear, levelling off at a fifth of a superpixel");
    flags.add_output(
        {"--overlay", "PNG", "The photograph, or three slices, with the cut drawn on it"},
        overlay_file_);
    flags.group("Output").add(
        {"--truth", "IMAGE", "Print the overlap with this mask, leaving out its grey"},
        truth_file_);
  }

  void read(const Warn& warn) override {
    if (scribble_file_.empty() && !box_) throw UsageError("--scribbles or --box is required");
    if (foreground_ && scribble_file_.empty()) throw UsageError("--foreground needs --scribbles");
    if (mark_kind_ != MarkKind::unstated && scribble_file_.empty())
      throw UsageError("--marks needs --scribbles");
    if (foreground_ && mark_kind_ > MarkKind::strokes)
      throw UsageError("--foreground is only for --marks strokes");
    check_label_format(output());
    if (!overlay_file_.empty() && io::extension_of(overlay_file_) != ".png")
      throw UsageError("--overlay: the name must end in .png");
    if (output().empty() && overlay_file_.empty() && truth_file_.empty())
      warn("without --output the mask is not kept");
    photo_.read(photo_file_, SourcePicture::Alpha::left_out, warn);
    photo_.require_finite();
    check_label_format(output(), photo_.space().shape);
    names_ = io::Names(0, static_cast<int>(photo_.pixels()));
    set_input({photo_.file().name, photo_.file().format, &names_});
    settings_.chooses_smoothness = !smoothness_;
    settings_.smoothness = smoothness_.value_or(settings_.smoothness);
    settings_.report_smoothness = [this](double used) { smoothness_ = used; };
    has_classes() ? read_class_marks(warn) : read_marks(warn);
    settings_.regions = io::read_regions(region_file_, io::form_of(photo_.file()), warn);
    if (!truth_file_.empty() && !has_classes()) read_truth(warn);
  }

  [[nodiscard]] bool has_classes() const { return mark_kind_ == MarkKind::classes; }

  void read_class_marks(const Warn& warn) {
    if (box_ || settings_.region_penalty)
      throw UsageError("--marks classes takes no --box and no --region-penalty");
    class_marks_ = read_classes(scribble_file_, photo_, warn);
    std::set<int> marked(class_marks_.begin(), class_marks_.end());
    marked.erase(0);
    if (marked.size() < 2 || marked.size() > UINT8_MAX)
      throw io::FileError(
          scribble_file_,
          fmt::format("from 2 to 255 classes must be marked, not {}", marked.size()));
    labels_ = *marked.rbegin() + 1;
    warn_of_merged_labels(output(), labels_, warn);
    if (!truth_file_.empty()) true_classes_ = read_classes(truth_file_, photo_, warn);
  }

  void read_truth(const Warn& warn) {
    truth_ = photo_.read_layer(truth_file_, warn);
    if (has_colour(*truth_))
      throw io::FileError(truth_->name,
                          "it has colour; the truth is white on black, and grey where undecided");
    if (!has_foreground(*truth_))
      warn(truth_->name + ": no pixel is white, so the truth has no foreground");
  }

  void read_marks(const Warn& warn) {
    marks_ = scribble_file_.empty()
                 ? std::vector(photo_.pixels(), Mark::none)
                 : cli::read_marks(scribble_file_, mark_kind_, photo_, foreground_, warn);
    if (box_) return apply_box(warn);
    // What a trimap leaves grey may all be foreground, as within a box.
    const bool open = mark_kind_ == MarkKind::trimap && has(Mark::none);
    const bool has_inside = has_foreground_marks() || open;
    if (has_inside && has_background_marks()) return;
    const char* const side = has_inside ? "background" : "foreground";
    throw io::FileError(scribble_file_,
                        mark_kind_ > MarkKind::strokes
                            ? fmt::format("no pixel is marked as {}, or as likely to be", side)
                            : fmt::format("there is no {} stroke; both kinds are needed, as the "
                                          "numbers 1 and 2 or in two colours",
                                          side));
  }

  [[nodiscard]] bool has(Mark mark) const {
    return std::ranges::find(marks_, mark) != marks_.end();
  }
  [[nodiscard]] bool has_foreground_marks() const {
    return has(Mark::foreground) || has(Mark::likely_foreground);
  }
  [[nodiscard]] bool has_background_marks() const {
    return has(Mark::background) || has(Mark::likely_background);
  }

  void apply_box(const Warn& warn) {
    const bool had_foreground = has_foreground_marks();
    if (!scribble_file_.empty() && !had_foreground && !has_background_marks())
      warn(scribble_file_ + ": no stroke is found; they are the numbers 1 and 2, or two colours");
    mark_outside(*box_, photo_, marks_);
    if (had_foreground && !has_foreground_marks())
      throw UsageError("--box: every foreground stroke lies outside it");
    if (!has_background_marks())
      throw UsageError(
          "--box: it covers the whole photograph, and leaves no background to learn from");
    if (!has(Mark::none) && !has_foreground_marks()) {
      io::Shape size = photo_.space().shape;
      if (!io::has_x_first(input().reading)) std::ranges::reverse(size);
      throw UsageError("--box: it lies outside the photograph of " + io::shape_text(size) +
                       ", or holds only background");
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
      console().begin(
          fmt::format("round {} of {}", std::min(round + 1, settings_.rounds), settings_.rounds));
    };
    console().begin(fmt::format("round 1 of {}", settings_.rounds));
    return vision::segment(photo_.picture(), marks_, settings_);
  }

  Problem build() override {
    if (has_classes())
      throw UsageError("--marks classes gives a labelling, and no problem on sets");
    return segment(false).problem;
  }

  LabelProblem build_labels() override {
    if (!has_classes()) return ProblemCommand::build_labels();
    settings_.solver = solver().options(console());
    return vision::segment_classes(photo_.picture(), class_marks_, settings_).problem;
  }

  Answer solve_classes() {
    settings_.keep_problem = false;
    settings_.solver = options_for_solving();
    vision::ClassSegmentation found =
        vision::segment_classes(photo_.picture(), class_marks_, settings_);
    Answer answer = answer_for_labels(found.result, names_.size(), found.terms);
    answer.report.add_number("smoothness", *smoothness_);
    if (!truth_file_.empty())
      answer.report.add_number("iou", mean_overlap(true_classes_, found.classes));
    class_marks_ = std::move(found.classes);
    answer.outputs.push_back(
        {output(),
         [this] { return format_labels(photo_.space(), labels_, class_marks_, output()); }});
    answer.outputs.push_back(
        {overlay_file_, [this] {
           return io::format_png(to_image(vision::overlay_classes(photo_.picture(), class_marks_)));
         }});
    return answer;
  }

  Answer solve() override {
    if (has_classes()) return solve_classes();
    settings_.keep_problem = wants_certificate();
    auto [problem, result, terms] = segment(true);
    if (wants_certificate()) {
      console().begin("proving");
      result = minimize(problem, options_for_solving());
    }
    const double iou = truth_ ? overlap(*truth_, result.set) : 0;
    std::vector<Element> drawn = overlay_file_.empty() ? std::vector<Element>() : result.set;
    Answer answer = answer_for(terms, std::move(result));
    answer.report.add_number("smoothness", *smoothness_);
    if (truth_) answer.report.add_number("iou", iou);
    answer.outputs.push_back({overlay_file_, [this, set = std::move(drawn)] {
                                return io::format_png(
                                    to_image(vision::overlay(photo_.picture(), set)));
                              }});
    return answer;
  }

  [[nodiscard]] bool previews_set() const override { return false; }
  [[nodiscard]] std::string format_set(std::span<const Element> set) const override {
    return format_mask(photo_.space(), set, output());
  }

  std::string photo_file_;
  std::string scribble_file_;
  std::optional<std::array<int, 3>> foreground_;
  MarkKind mark_kind_ = MarkKind::unstated;
  std::optional<Box> box_;
  std::string region_file_;
  std::string overlay_file_;
  std::string truth_file_;
  std::optional<double> smoothness_;
  vision::SegmentOptions settings_;

  SourcePicture photo_;
  std::vector<Mark> marks_;
  std::optional<io::Image> truth_;
  io::Names names_;
  /// With --marks classes. After the solve, these are every pixel's.
  std::vector<int> class_marks_;
  std::vector<int> true_classes_;
  int labels_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_segment() { return std::make_unique<Segment>(); }

}  // namespace dsfm::cli
