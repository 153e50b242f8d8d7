// dsfm::vision.
#include <algorithm>
#include <memory>
#include <string>

#include "dsfm/vision/denoise.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "dsfm/vision/stereo.hpp"
#include "module.hpp"
#include "records.hpp"
#include "set_round.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

vision::Picture picture_of(const py::tuple& fields) {
  return {vector_of<int>(fields[0]), fields[1].cast<int>(), vector_of<double>(fields[2]),
          vector_of<double>(fields[3])};
}

/// The smoothness that is used goes to `used`.
vision::SegmentOptions segment_options_of(const py::dict& model,
                                          const std::shared_ptr<double>& used) {
  const auto smoothness = model["smoothness"].cast<std::optional<double>>();
  vision::SegmentOptions given{
      .rounds = model["rounds"].cast<int>(),
      .smoothness = smoothness.value_or(0),
      .neighbours = model["neighbours"].cast<int>(),
      .region_weight = model["region_weight"].cast<std::optional<double>>(),
      .superpixel_size = model["superpixel_size"].cast<int>(),
      .regions = vector_of<int>(model["regions"]),
      .keep_problem = false,
      .chooses_smoothness = !smoothness,
      .report_smoothness = [used](double own) { *used = own; }};
  if (const auto penalty = model["region_penalty"].cast<std::optional<std::string>>())
    given.region_penalty = parse_penalty(*penalty);
  return given;
}

/// The marks are classes, or else the numbers of Mark.
py::dict segment_picture(const py::tuple& fields, py::handle codes, bool are_classes,
                         const py::dict& model, const py::dict& settings) {
  const auto used = std::make_shared<double>();
  const auto run = [&](auto segment) {
    return fields_of(
        run_with(settings, [segment, picture = picture_of(fields), marks = vector_of<int>(codes),
                            given = segment_options_of(model, used)](const Options& solver) {
          vision::SegmentOptions options = given;
          options.solver = solver;
          return segment(picture, marks, options);
        }));
  };
  const auto into_classes = [](const auto& picture, const auto& marks, const auto& options) {
    vision::ClassSegmentation found = vision::segment_classes(picture, marks, options);
    found.result.labelling = std::move(found.classes);
    return std::move(found.result);
  };
  const auto into_sides = [](const auto& picture, const auto& numbers, const auto& options) {
    std::vector<vision::Mark> marks(numbers.size());
    std::ranges::transform(numbers, marks.begin(),
                           [](int code) { return static_cast<vision::Mark>(code); });
    return vision::segment(picture, marks, options).result;
  };
  py::dict found = are_classes ? run(into_classes) : run(into_sides);
  found["smoothness"] = *used;
  return found;
}

vision::DenoiseOptions denoise_options_of(const py::tuple& fields) {
  const auto known = vector_of<std::uint8_t>(fields[3]);
  return {distance_of(fields[0]),
          distance_of(fields[1]),
          fields[2].cast<std::optional<double>>(),
          {known.begin(), known.end()}};
}

struct Restored {
  vision::Denoised found;
  double lower_bound;
  double smoothness;
};

/// Real values where the costs allow, and otherwise levels.
Restored restore(const vision::Picture& picture, vision::DenoiseOptions options,
                 const LabelOptions& search) {
  const double smoothness =
      options.smoothness ? *options.smoothness : suitable_smoothness(picture, options);
  options.smoothness = smoothness;
  if (is_total_variation(options)) {
    vision::Denoised exact = total_variation(picture, options, search.solver);
    const double lower_bound = exact.status == Status::optimal ? exact.value : 0;
    return {std::move(exact), lower_bound, smoothness};
  }
  const vision::Levels levels = suitable_levels(picture, options);
  const LabelResult result = minimize(denoise_problem(picture, options, levels), search);
  Restored best{{result.status, {}, result.value}, result.lower_bound, smoothness};
  for (const int label : result.labelling)
    best.found.samples.push_back(levels.first + label * levels.step);
  return best;
}

py::dict denoise_picture(const py::tuple& fields, const py::tuple& model, double effort,
                         const py::dict& settings) {
  auto [found, lower_bound, smoothness] =
      run_with(settings, [picture = picture_of(fields), options = denoise_options_of(model),
                          effort](const Options& solver) {
        return restore(picture, options, {.solver = solver, .effort = effort});
      });
  return py::dict("status"_a = to_string(found.status),
                  "samples"_a = array_of(std::move(found.samples)), "value"_a = found.value,
                  "lower_bound"_a = lower_bound, "smoothness"_a = smoothness);
}

}  // namespace

void bind_pictures(py::module_& core) {
  core.def("segment", segment_picture)
      .def("denoise", denoise_picture)
      .def("stereo_problem", [](const py::tuple& left, const py::tuple& right, int disparities,
                                double smoothness, double truncation) {
        return Shared(interruptibly([=, first = picture_of(left), second = picture_of(right)] {
          return vision::stereo_problem(first, second, disparities, {smoothness, truncation});
        }));
      });
}

}  // namespace dsfm::python
