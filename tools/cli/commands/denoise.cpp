#include "dsfm/vision/denoise.hpp"

#include <algorithm>

#include "cli/cost_flags.hpp"
#include "cli/label_flags.hpp"
#include "cli/minimize_command.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/pictures/images.hpp"
#include "cli/pictures/masks.hpp"

namespace dsfm::cli {
namespace {

class Denoise final : public MinimizeCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"denoise", "Remove noise from a grey picture, and fill in its gaps",
            R"(Minimizes the data cost of each known pixel, plus A * the pair cost of each two
neighbours. The default is total variation, and like every cost with no
truncation it is solved exactly. Costs are potts, linear[:T] or quadratic[:T].

Examples:
  dsfm denoise noisy.png --output clean.png
  dsfm denoise scratched.png --mask known.png --output restored.png
  dsfm denoise speckled.png --data-cost linear --output clean.png)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"image", "IMAGE", "PNG, JPEG or PNM", true}, file_);
    flags.add({"--mask", "IMAGE",
               "Black or transparent where the picture is missing, and is to be filled in"},
              mask_file_);
    flags.add_switch("--invert-mask", "Black where it is known", invert_mask_);
    flags.add({"--smoothness", "A", "(default: from the noise that the picture shows)"},
              settings_.smoothness);
    add_distance_flag(flags, {"--data-cost", "COST", "Between a pixel and what was seen of it"},
                      settings_.data_cost);
    add_distance_flag(flags, {"--pair-cost", "COST", "Between neighbours"}, settings_.pair_cost);
    labels_.declare(flags);
  }

  void read(const Warn& warn) override {
    if (invert_mask_ && mask_file_.empty()) throw UsageError("--invert-mask needs --mask");
    check_label_format(output());
    image_ = io::read_image(file_, {warn});
    if (has_colour(image_))
      warn(image_.name + ": the picture has colour, and the result will be grey");
    if (!mask_file_.empty()) read_mask(warn);
  }

  void read_mask(const Warn& warn) {
    const io::Image mask = io::read_image(mask_file_);
    require_same_size(image_, mask);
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
  }

  Answer solve() override {
    const vision::Picture picture = to_picture(image_);
    const double smoothness = settings_.smoothness
                                  ? *settings_.smoothness
                                  : vision::suitable_smoothness(picture, settings_);
    settings_.smoothness = smoothness;
    Answer answer =
        labels_.solve(vision::denoise_problem(picture, settings_), solver(), console(),
                      picture_output(output(), {image_.height, image_.width}, UINT8_MAX + 1));
    answer.report.add_number("smoothness", smoothness);
    return answer;
  }

  [[nodiscard]] bool requires_output() const override { return true; }
  [[nodiscard]] std::string reading() const override { return "picture"; }
  [[nodiscard]] std::string source() const override { return image_.name; }

  std::string file_;
  std::string mask_file_;
  bool invert_mask_ = false;
  vision::DenoiseOptions settings_;
  io::Image image_;
  LabelFlags labels_;
};

}  // namespace

std::unique_ptr<Command> make_denoise() { return std::make_unique<Denoise>(); }

}  // namespace dsfm::cli
