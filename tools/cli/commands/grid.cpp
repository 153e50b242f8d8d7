#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/label_flags.hpp"
#include "cli/outputs/label_map.hpp"
#include "cli/set_command.hpp"
#include "io/problems/grid_energy.hpp"

namespace dsfm::cli {
namespace {

GridShape parse_window(const std::string& text) {
  constexpr int most_pixels = 20;
  const std::size_t times = text.find_first_of("xX");
  const auto height = io::parse_integer(text.substr(0, times)).value_or(0);
  const auto width =
      times == std::string::npos ? 0 : io::parse_integer(text.substr(times + 1)).value_or(0);
  if (height < 1 || width < 1 || height > most_pixels / width) {
    throw std::invalid_argument(
        fmt::format("expected HxW, such as 2x3, with at most {} pixels, not {}", most_pixels,
                    io::in_quotes(text)));
  }
  return {static_cast<int>(height), static_cast<int>(width)};
}

class Grid final : public ProblemCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"grid", "Label the cells of a grid or a volume, from arrays",
            R"(Minimizes the unary costs in the set, plus A * (the weights of the cut pairs of
neighbours), plus B * (each region's penalty), plus the patch table's entry for
every window. The arrays are .npy, NIfTI, NRRD, MetaImage or TIFF. --output takes
a .png, .pgm, .npy, .nii, .nii.gz, .nrrd, .mha or .tif name.

With a unary of H x W x L each pixel takes one of L labels. Neighbours then pay
the pair cost, and regions a robust Pn penalty: linear (the default there),
delta-linear:D or all-or-nothing.

Examples:
  dsfm grid --unary costs.npy --smoothness 0.5 --output mask.png
  dsfm grid --unary costs.npy --down down.npy --right right.npy --smoothness 0.1 \
            --regions superpixels.npy --region-weight 0.01 --output mask.npy
  dsfm grid --unary costs.nii.gz --dimensions 3 --smoothness 2 --output mask.nii.gz
  dsfm grid --unary costs.npy --patch table.npy --patch-shape 2x2
  dsfm grid --unary volume.npy --smoothness 2 --pair-cost linear:3 --output labels.npy)"};
  }

 private:
  void declare_input(Flags flags) override {
    flags.add({"--unary", "FILE", "H x W: each pixel's cost when in the set; or H x W x L", true},
              paths_.unary);
    flags.add({"--dimensions", "D",
               "The unary's first D axes are space, and one more is labels (default: 2)"},
              dimensions_, {1, 16});
    flags.add_repeated(
        {"--weights", "FILE", "Once for each axis: the weight from each cell to the next along it"},
        paths_.weights);
    flags.add({"--down", "FILE", "(H-1) x W or H x W: the weight from each pixel to the one below"},
              down_);
    flags.add({"--right", "FILE", "H x (W-1) or H x W: the weight to the one on its right"},
              right_);
    flags.add({"--neighbours,--neighbors", "N",
               "4 or 8; in a volume 6, 18 or 26 (default: those along the axes)"},
              neighbours_, {2, 1000});
    flags.add({"--smoothness", "A",
               "Multiplies those weights, which are 1 without the files (default: 1 if any pair "
               "flag is given, else 0)"},
              smoothness_);
    flags.add({"--regions", "FILE", "H x W: each pixel's region, or a negative number for none"},
              paths_.regions);
    flags.add({"--region-weight", "B", "Multiplies each region's penalty (default: 1)"},
              region_weight_);
    flags.add_parsed({"--region-penalty", "P", "As for hypercut"}, region_penalty_, parse_penalty,
                     "pairs");
    flags.add_switch("--black-box-regions", "Hide the structure of the region terms",
                     weights_.black_box_regions);
    flags.add({"--patch", "FILE", "2^(h*w) costs; bit j of the index is a window's j-th pixel"},
              paths_.patch);
    flags.add_parsed({"--patch-shape", "hxw", "The window's rows and columns"}, paths_.patch_shape,
                     parse_window);
    flags.add_parsed({"--pair-cost", "COST", "With L labels: potts, linear[:T] or quadratic[:T]"},
                     pair_cost_, parse_distance, "potts");
    flags.add(
        {"--pair-table", "FILE", "L x L, in its place; the row is the upper or left pixel's label"},
        paths_.pair_table);
    labels_.declare(flags);
  }

  /// Settles the files of weights, and the neighbours.
  void resolve_neighbours() {
    const int dimensions = paths_.dimensions = static_cast<int>(dimensions_.value_or(2));
    if (down_.empty() != right_.empty()) throw UsageError("--down and --right go together");
    if (!down_.empty() && !paths_.weights.empty())
      throw UsageError("give --weights, or --down and --right, not both");
    if (dimensions != 2 && (!down_.empty() || !paths_.patch.empty()))
      throw UsageError("--down, --right and --patch are for two dimensions; see --weights");
    if (!down_.empty()) paths_.weights = {down_, right_};
    if (!paths_.weights.empty() && std::ssize(paths_.weights) != dimensions) {
      throw UsageError(fmt::format(
          "--weights is needed once for each of the {} axes, not {} times; see --dimensions",
          dimensions, paths_.weights.size()));
    }
    if (neighbours_)
      weights_.connectivity = io::connectivity_for(static_cast<int>(*neighbours_), dimensions);
    if (weights_.connectivity == 0) {
      throw UsageError(
          fmt::format("--neighbours: {} does not suit --dimensions {}; it is 4 or 8 in two, and 6, "
                      "18 or 26 in three",
                      *neighbours_, dimensions));
    }
  }

  void read(const Warn& warn) override {
    resolve_neighbours();
    if (paths_.patch.empty() == paths_.patch_shape.has_value())
      throw UsageError("--patch and --patch-shape go together");
    if (paths_.regions.empty() &&
        (region_weight_ || region_penalty_ || weights_.black_box_regions)) {
      throw UsageError("--region-weight, --region-penalty and --black-box-regions need --regions");
    }
    if (pair_cost_ && !paths_.pair_table.empty())
      throw UsageError("give --pair-cost or --pair-table, not both");
    check_label_format(output());
    weights_.smoothness = smoothness_.value_or(
        paths_.weights.empty() && !neighbours_ && paths_.pair_table.empty() && !pair_cost_ ? 0 : 1);
    weights_.pair_cost = pair_cost_.value_or(Distance());
    weights_.region_weight = region_weight_.value_or(1);
    arrays_ = io::read_grid_arrays(paths_, warn);
    if (pair_cost_ && arrays_.labels == 0)
      throw io::FileError(paths_.unary, "--pair-cost needs a unary of H × W × L");
    warn_of_merged_labels(output(), arrays_.labels, warn);
    space_ = {{arrays_.shape.begin(), arrays_.shape.end()}, arrays_.unary.geometry};
    check_label_format(output(), space_.shape);
    names_ = io::Names(0, static_cast<int>(io::cells_in(space_.shape)));
    const bool has_patch = !paths_.patch.empty();
    set_input(
        {has_patch ? paths_.patch : paths_.unary, arrays_.unary.format, &names_,
         [=](TermId term) { return term == 0 && has_patch ? "the patch table" : "the regions"; }});
    if (arrays_.labels > 0) warn_of_labels(warn);
  }

  /// A volume is easily taken for a picture with many labels.
  void warn_of_labels(const Warn& warn) const {
    const std::string reading =
        fmt::format("{}: it is read as {} cells with {} labels", input().name,
                    io::shape_text(space_.shape), arrays_.labels);
    const std::string volume =
        fmt::format("--dimensions {} reads its last axis as space", paths_.dimensions + 1);
    if (!smoothness_ && weights_.smoothness == 0 && paths_.regions.empty()) {
      warn(fmt::format("{}, and with no --smoothness each just takes its cheapest; {}", reading,
                       volume));
    } else if (!dimensions_ && input().reading != "npy") {
      warn(fmt::format("{}; {}, and --dimensions 2 keeps it so", reading, volume));
    }
  }

  /// Whether the neighbours are all that ties the cells together.
  [[nodiscard]] bool has_only_pairs() const {
    return weights_.smoothness > 0 && paths_.regions.empty() && paths_.patch.empty();
  }

  void warn_of_useless_smoothness() {
    console().warn(fmt::format(
        "a smoothness of {:.6g} changes nothing: each cell has the label that its own cost prefers",
        weights_.smoothness));
  }

  Answer solve_binary() {
    labels_.refuse_plot();
    const std::vector<bool> inside =
        has_only_pairs() ? io::cheaper_inside(arrays_) : std::vector<bool>();
    const Problem problem = build();
    console().begin("solving");
    Result result = minimize(problem, options_for_solving());
    const std::vector<Element>& set = result.set;
    if (result.status == Status::optimal && !set.empty() && set.size() < inside.size() &&
        std::ranges::all_of(set, [&](Element cell) { return inside[cell]; }) &&
        std::count(inside.begin(), inside.end(), true) == std::ssize(set))
      warn_of_useless_smoothness();
    return answer_for(problem.terms(), std::move(result));
  }

  Problem build() override {
    if (arrays_.labels > 0)
      throw io::FileError(paths_.unary, "a volume of H × W × L is no binary problem");
    weights_.region_penalty = region_penalty_.value_or(weights_.region_penalty);
    return io::to_problem(std::exchange(arrays_, {}), weights_);
  }

  LabelProblem build_labels() override {
    if (arrays_.labels == 0) return ProblemCommand::build_labels();
    using enum Penalty::Kind;
    weights_.region_penalty = region_penalty_.value_or(Penalty{linear});
    const Penalty::Kind kind = weights_.region_penalty.kind;
    if (!paths_.patch.empty() || weights_.black_box_regions ||
        (kind != linear && kind != delta_linear && kind != all_or_nothing)) {
      throw UsageError(
          "with a volume of labels there are no patches or black-box regions, and the region "
          "penalty is linear, delta-linear:D or all-or-nothing");
    }
    return io::to_label_problem(std::exchange(arrays_, {}), weights_);
  }

  Answer solve() override {
    const int labels = arrays_.labels;
    console().begin("modelling");
    if (labels == 0) return solve_binary();
    std::vector<int> cheapest =
        has_only_pairs() ? io::cheapest_labels(arrays_) : std::vector<int>();
    const LabelProblem problem = build_labels();
    console().begin("solving");
    const auto format = [this, labels,
                         cheapest = std::move(cheapest)](const std::vector<int>& found) {
      if (finished_ && found == cheapest && std::ranges::min(found) < std::ranges::max(found))
        warn_of_useless_smoothness();
      return format_labels(space_, labels, found, output());
    };
    Answer answer = labels_.solve(*this, problem, format);
    finished_ = answer.finished();
    return answer;
  }

  [[nodiscard]] bool previews_set() const override { return false; }

  [[nodiscard]] std::string format_set(std::span<const Element> set) const override {
    return format_mask(space_, set, output());
  }

  io::GridFiles paths_;
  std::string down_;
  std::string right_;
  std::optional<std::int64_t> dimensions_;
  std::optional<std::int64_t> neighbours_;
  io::GridWeights weights_;
  std::optional<double> smoothness_;
  std::optional<double> region_weight_;
  std::optional<Penalty> region_penalty_;

  std::optional<Distance> pair_cost_;
  io::GridArrays arrays_;
  ImageSpace space_;
  bool finished_ = false;
  io::Names names_;
  LabelFlags labels_;
};

}  // namespace

std::unique_ptr<Command> make_grid() { return std::make_unique<Grid>(); }

}  // namespace dsfm::cli
