#include "dsfm/vision/denoise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/label_flags.hpp"
#include "cli/outputs/sample_file.hpp"
#include "cli/pictures/images.hpp"
#include "cli/pictures/source_picture.hpp"

namespace dsfm::cli {
namespace {

bool has_equal_channels(const vision::Picture& picture) {
  const std::vector<double>& samples = picture.samples;
  for (std::size_t i = 0; picture.channels > 1 && i < samples.size(); ++i) {
    if (samples[i] != samples[i - i % picture.channels]) return false;
  }
  return true;
}

class Denoise final : public MinimizeCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"denoise", "Remove noise from a signal, a picture or a volume, and fill in its gaps",
            R"(Minimizes the data cost of each known pixel, plus A * the pair cost of each two
neighbours. The default is total variation, and like every cost with no
truncation it is solved exactly. Costs are potts, linear[:T] or quadratic[:T].
Data of 8 bits keeps to its 256 levels, and any other keeps its own precision.
--output takes a .png, .pgm, .ppm, .npy, .nii, .nii.gz, .nrrd, .mha or .tif name.

Examples:
  dsfm denoise noisy.png --output clean.png
  dsfm denoise scan.nii.gz --output clean.nii.gz
  dsfm denoise scratched.png --mask known.png --output restored.png
  dsfm denoise speckled.png --data-cost linear --output clean.png)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"image", "IMAGE", "PNG, JPEG, PNM, TIFF, NIfTI, NRRD, MetaImage or .npy", true},
              file_);
    image_.declare(flags);
    flags.add({"--mask", "IMAGE",
               "Black or transparent where the picture is missing, and is to be filled in"},
              mask_file_);
    flags.add_switch("--invert-mask", "Black where it is known", invert_mask_);
    flags.add({"--smoothness", "A", "(default: from the noise that the picture shows)"},
              settings_.smoothness);
    add_distance_flag(flags, {"--data-cost", "COST", "Between a pixel and what was seen of it"},
                      settings_.data_cost);
    add_distance_flag(flags, {"--pair-cost", "COST", "Between neighbours"}, settings_.pair_cost);
    flags.add_switch("--real", "Give real values for data of 8 bits too", real_);
    labels_.declare(flags);
  }

  void read(const Warn& warn) override {
    if (invert_mask_ && mask_file_.empty()) throw UsageError("--invert-mask needs --mask");
    const bool grey_output = io::array_format_of(output()) == io::ArrayFormat::pgm;
    image_.read(file_, SourcePicture::Alpha::kept, warn);
    set_input({image_.file().name, image_.file().format});
    if (!mask_file_.empty()) read_mask(warn);
    image_.require_finite();
    const bool grey = has_equal_channels(image_.picture());
    if (grey_output && !grey)
      warn(input().name +
           ": the picture has colour, and the result will be grey; .ppm and .png keep it");
    if (grey_output ||
        (grey && input().reading == "picture" && io::extension_of(output()) != ".ppm"))
      image_.make_grey();

    const bool has_real_form = vision::is_total_variation(settings_) && !labels_.asks_for_moves();
    if (real_ && !has_real_form)
      throw UsageError("--real is for the default costs, with no missing pixel and no --moves");
    const io::NumberType type = image_.file().type;
    if (type == io::NumberType::uint8 && !real_) {
      levels_.emplace();
    } else if (!has_real_form) {
      levels_ = vision::suitable_levels(image_.picture(), settings_);
    }
    if (levels_ && levels_->step != 1) {
      warn(
          fmt::format("{}: with these costs or a mask, the result keeps to {} levels, {:.3g} apart",
                      input().name, levels_->count, levels_->step));
    }
    result_file_.emplace(output(), image_.file(), levels_ && levels_->step == 1);
  }

  void read_mask(const Warn& warn) {
    const io::Image mask = image_.read_layer(mask_file_, warn);
    std::vector<bool>& known = settings_.known;
    known = white_pixels(mask);
    if (invert_mask_) known.flip();
    const auto count = std::count(known.begin(), known.end(), true);
    if (count == 0)
      throw io::FileError(mask.name, "the mask leaves no pixel known; --invert-mask reverses it");
    if (count == std::ssize(known))
      warn(mask.name + ": it marks nothing as missing, which is black or transparent");
    if (2 * count < std::ssize(known))
      warn(mask.name + ": most of the picture is marked as missing; --invert-mask reverses that");
    // What is missing may well be stored as NaN.
    vision::Picture& picture = image_.picture();
    for (std::size_t i = 0; i < picture.samples.size(); ++i) {
      if (!known[i / picture.channels]) picture.samples[i] = 0;
    }
  }

  void choose_smoothness() {
    if (!settings_.smoothness)
      settings_.smoothness = vision::suitable_smoothness(image_.picture(), settings_);
  }

  LabelProblem build_labels() override {
    if (!levels_) return MinimizeCommand::build_labels();
    choose_smoothness();
    return vision::denoise_problem(image_.picture(), settings_, *levels_);
  }

  Answer solve() override {
    choose_smoothness();
    Answer answer = levels_ ? solve_on_levels(*levels_) : solve_on_reals();
    answer.report.add_number("smoothness", *settings_.smoothness);
    finished_ = answer.finished();
    return answer;
  }

  Answer solve_on_levels(vision::Levels levels) {
    const auto format = [this, levels](const std::vector<int>& labelling) {
      std::vector<double> samples(labelling.begin(), labelling.end());
      for (double& sample : samples) sample = levels.first + sample * levels.step;
      return format_result(std::move(samples), levels.step / 2);
    };
    return labels_.solve(*this, build_labels(), format);
  }

  Answer solve_on_reals() {
    refuse_certificate("a result with real values has none");
    labels_.refuse_plot();
    const vision::Picture& picture = image_.picture();
    vision::Denoised found = vision::total_variation(picture, settings_, solver().start(console()));
    Answer answer =
        start_answer(found.status, found.value, found.status == Status::optimal ? found.value : 0);
    const std::size_t size = found.samples.size() - std::ranges::count(found.samples, 0.0);
    add_totals(answer,
               {size, static_cast<int>(found.samples.size()), 2, solver().engine_name(), 0});
    // A change of this share of the range is lost in any display.
    constexpr double unseen = 1e-3;
    const auto [least, most] = std::ranges::minmax(picture.samples);
    const double slight =
        std::min(unseen * (most - least), vision::suitable_smoothness(picture) / 100);
    answer.outputs.push_back(
        {output(), [this, slight, samples = std::move(found.samples)]() mutable {
           return format_result(std::move(samples), slight);
         }});
    return answer;
  }

  /// Warns if no sample has changed by more than `slight`.
  std::string format_result(std::vector<double> samples, double slight) {
    const vision::Picture& picture = image_.picture();
    const auto alike = [=](double a, double b) { return std::abs(a - b) <= slight; };
    if (finished_ && *settings_.smoothness > 0 && mask_file_.empty() &&
        std::ranges::equal(samples, picture.samples, alike) &&
        std::ranges::min(samples) < std::ranges::max(samples)) {
      console().warn(fmt::format(
          "a smoothness of {:.6g} changes nothing that can be seen; it is in the units of the "
          "samples, whose noise suggests {:.3g}",
          *settings_.smoothness, vision::suitable_smoothness(picture, settings_)));
    }
    return result_file_->content(std::move(samples), console().warner());
  }

  [[nodiscard]] bool requires_output() const override { return true; }

  std::string file_;
  std::string mask_file_;
  bool invert_mask_ = false;
  bool real_ = false;
  vision::DenoiseOptions settings_;
  LabelFlags labels_;

  SourcePicture image_;
  /// Nothing if the result has real values.
  std::optional<vision::Levels> levels_;
  std::optional<SampleFile> result_file_;
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Command> make_denoise() { return std::make_unique<Denoise>(); }

}  // namespace dsfm::cli
