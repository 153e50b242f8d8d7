// dsfm::vision.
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

py::dict segment_picture(const py::tuple& fields, List<std::uint8_t> codes, const py::dict& model,
                         const py::dict& settings) {
  std::vector<vision::Mark> marks;
  for (const std::uint8_t code : codes) marks.push_back(static_cast<vision::Mark>(code));
  vision::SegmentOptions given{.rounds = model["rounds"].cast<int>(),
                               .smoothness = model["smoothness"].cast<double>(),
                               .neighbours = model["neighbours"].cast<int>(),
                               .region_weight = optional_of<double>(model["region_weight"]),
                               .superpixel_size = model["superpixel_size"].cast<int>(),
                               .regions = vector_of<int>(model["regions"]),
                               .keep_problem = false};
  if (const auto penalty = optional_of<std::string>(model["region_penalty"]))
    given.region_penalty = parse_penalty(*penalty);
  return fields_of(
      run_with(settings, [picture = picture_of(fields), marks, given](const Options& solver) {
        vision::SegmentOptions options = given;
        options.solver = solver;
        return vision::segment(picture, marks, options).result;
      }));
}

vision::DenoiseOptions denoise_options_of(const py::tuple& fields) {
  const auto known = vector_of<std::uint8_t>(fields[3]);
  return {distance_of(fields[0]),
          distance_of(fields[1]),
          optional_of<double>(fields[2]),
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
