#include "dsfm/vision/stereo.hpp"

#include <fmt/core.h>

#include "cli/label_flags.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/pictures/images.hpp"

namespace dsfm::cli {
namespace {

class Stereo final : public MinimizeCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"stereo", "Find the disparities of a rectified pair of pictures",
            R"(A pixel of the left picture with disparity d shows what the right one shows d
pixels further left. An output named .npy or .pgm holds the disparities, and a
.png spreads them from black to white.

Examples:
  dsfm stereo left.png right.png --disparities 16 --output depth.png
  dsfm stereo left.png right.png --disparities 64 --smoothness 0.5 --output depth.npy)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"left", "LEFT", "The left picture: PNG, JPEG or PNM", true}, left_file_);
    flags.add({"right", "RIGHT", "The right picture", true}, right_file_);
    flags.add({"--disparities", "N", "The labels are 0 to N-1", true}, disparities_, {1, 4096});
    flags.add({"--smoothness", "A", "The cost of a step of one between neighbours"},
              settings_.smoothness);
    flags.add({"--truncation", "T", "Steps beyond this cost no more"}, settings_.truncation);
    labels_.declare(flags);
  }

  void read(const Warn& warn) override {
    check_label_format(output());
    warn_of_merged_labels(output(), disparities_, warn);
    left_ = io::read_image(left_file_, {warn});
    right_ = io::read_image(right_file_, {warn});
    set_input({left_.name, "pictures"});
    require_same_size(left_, right_);
    if (disparities_ > left_.width) {
      throw UsageError(
          fmt::format("--disparities: the pictures are only {} pixels wide", left_.width));
    }
  }

  LabelProblem build_labels() override {
    return vision::stereo_problem(to_picture(left_), to_picture(right_), disparities_, settings_);
  }

  Answer solve() override {
    return labels_.solve(*this, build_labels(), [this](const std::vector<int>& found) {
      return format_labels({{left_.height, left_.width}}, disparities_, found, output());
    });
  }

  [[nodiscard]] bool requires_output() const override { return true; }

  std::string left_file_;
  std::string right_file_;
  int disparities_ = 0;
  vision::StereoOptions settings_;
  io::Image left_;
  io::Image right_;
  LabelFlags labels_;
};

}  // namespace

std::unique_ptr<Command> make_stereo() { return std::make_unique<Stereo>(); }

}  // namespace dsfm::cli
