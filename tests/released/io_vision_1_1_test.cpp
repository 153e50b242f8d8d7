// A program written against release 1.1, which uses each name of dsfm::io and dsfm::vision. Every
// later release must compile it as it stands.
#include <doctest/doctest.h>

#include <dsfm/io/arrays.hpp>
#include <dsfm/io/basics.hpp>
#include <dsfm/io/graphs.hpp>
#include <dsfm/io/models.hpp>
#include <dsfm/io/pictures.hpp>
#include <dsfm/io/problems.hpp>
#include <dsfm/ratios.hpp>
#include <dsfm/vision/denoise.hpp>
#include <dsfm/vision/overlay.hpp>
#include <dsfm/vision/picture.hpp>
#include <dsfm/vision/segmentation.hpp>
#include <dsfm/vision/stereo.hpp>
#include <set>
#include <type_traits>

#include "tools/shell.hpp"

namespace dsfm::released_1_1 {
namespace {

static_assert(std::is_base_of_v<std::runtime_error, io::FileError>);

std::string stored(const std::string& name) {
  return DSFM_SOURCE_DIR "/tests/released/v1.1/" + name;
}

TEST_CASE("1.1: what readers share") {
  using namespace io;
  CHECK(std::string(FileError("place", "cause", "weighted").option()) == "weighted");
  std::string heard;
  const Warn warn = [&](const Warning& w) { heard = w.message + w.option + w.otherwise; };
  ReadOptions{.warn = warn}.warn({.message = "a", .option = "b", .otherwise = "c"});
  CHECK(heard == "abc");

  Names names;
  CHECK((names.add("x") == 0 && names.size() == 1 && names[0] == "x" && names.find("x") == 0));
  CHECK(Names(1, 3).first_number() == 1);
  const Lists lists{.starts = {0, 2}, .members = {7, 8}};
  CHECK((lists.size() == 1 && lists[0][1] == 8));
}

TEST_CASE("1.1: files of graphs and sets") {
  using namespace io;
  std::set<std::string_view> formats;
  for (const GraphFormat format :
       {GraphFormat::automatic, GraphFormat::hmetis, GraphFormat::edges, GraphFormat::hif,
        GraphFormat::graph, GraphFormat::incidence, GraphFormat::named, GraphFormat::table,
        GraphFormat::adjacency, GraphFormat::metis, GraphFormat::matrix_market,
        GraphFormat::graphml, GraphFormat::xgi})
    formats.insert(to_string(format));
  CHECK((formats.size() == 13 && formats.contains("matrix-market")));

  const NamedHypergraph named =
      read_hypergraph(stored("triangles.csv"), GraphOptions{.format = GraphFormat::graph,
                                                            .warn = {},
                                                            .weighted = false,
                                                            .columns = {"1", "2", "weight"},
                                                            .directed = false,
                                                            .weight = std::nullopt,
                                                            .simple = true,
                                                            .encoding = ""});
  CHECK((named.hypergraph.edges() == 7 && named.node_names[5] == "f" &&
         named.edge_names.size() <= 7 && named.node_weights.empty()));
  CHECK((!named.node_count_is_open && !named.had_attributes && !named.had_directions));
  CHECK((named.format == GraphFormat::graph && named.reading.starts_with("graph")));
  CHECK(format_edges(named, {3}) == "c d 1\n");
  const test::Shell folder;
  write_hypergraph(folder.path("graph.hgr"), named, {});
  CHECK(read_hypergraph(folder.path("graph.hgr")).hypergraph.weights == named.hypergraph.weights);

  const NamedLists sets = read_sets(stored("baskets.txt"), {.format = GraphFormat::edges});
  CHECK((sets.lists.size() == 4 && sets.names.size() == 6 && sets.list_names[0] == "1" &&
         !sets.reading.empty()));

  const Array costs = read_node_costs(stored("costs.txt"), named.node_names, false);
  const LabelProblem problem = to_label_problem(named.hypergraph, costs, 1, Distance());
  write_certificate(folder.path("proof"), read_label_certificate(stored("label.proof")));
  CHECK(verify(problem, read_label_certificate(folder.path("proof"))).accepted);
  write_certificate(folder.path("proof"), read_certificate(stored("densest.proof")));
  CHECK(verify_densest(named.hypergraph, read_certificate(folder.path("proof"))).accepted);
}

TEST_CASE("1.1: files of models and problems") {
  using namespace io;
  const test::Shell folder;
  folder.write("model", "MARKOV 1 2 1 1 0 2 -1 -3");
  folder.write("evidence", "1 0 1");
  const GraphicalModel model =
      read_model(folder.path("model"), ModelOptions{.logarithms = true, .warn = {}});
  CHECK((model.labels.at(0) == 2 && model.scopes.size() == 1 && model.energies.at(0).at(1) == 3));
  const Observation seen = read_evidence(folder.path("evidence"), model).at(0);
  CHECK((seen.variable == 0 && seen.label == 1));
  CHECK(minimize(to_label_problem(model, {seen})).value == 3);

  write_problem(folder.path("problem.json"), to_problem(model, {seen}));
  const NamedProblem named = read_problem(folder.path("problem.json"), ReadOptions());
  CHECK((minimize(named.problem).value == 3 && named.names.size() == 1));
}

TEST_CASE("1.1: files of arrays and pictures") {
  using namespace io;
  const test::Shell folder;
  for (const NumberType type :
       {NumberType::uint8, NumberType::int8, NumberType::uint16, NumberType::int16,
        NumberType::uint32, NumberType::int32, NumberType::uint64, NumberType::int64,
        NumberType::float32, NumberType::float64}) {
    const Geometry geometry{.spacing = {1, 2}, .unit = "mm", .to_world = {}, .nifti_header = {}};
    write_array(folder.path("array.nii"), Array{.shape = {2, 2},
                                                .values = {1, 2, 3, 4},
                                                .name = "",
                                                .type = type,
                                                .has_channels = false,
                                                .geometry = geometry,
                                                .format = ""});
    const Array array = read_array(folder.path("array.nii"));
    CHECK((array.values.at(1) == 2 && array.type == type && array.format == "nifti" &&
           array.geometry.spacing == geometry.spacing));
  }

  write_image(folder.path("image.png"), Image{.height = 1,
                                              .width = 2,
                                              .channels = 1,
                                              .samples = {10, 20},
                                              .alpha = {},
                                              .palette_indices = {},
                                              .stored_white = 255,
                                              .stored_samples = {},
                                              .name = ""});
  const Image image = read_image(folder.path("image.png"), ReadOptions());
  CHECK((image.pixels() == 2 && image.sample(1, 2) == 20 && image.stored(1, 0) == 20 &&
         image.grey(0) == 10));
}

TEST_CASE("1.1: segmentation and stereo") {
  using namespace vision;
  const Picture row{
      .shape = {1, 6}, .channels = 1, .samples = {250, 250, 250, 5, 5, 5}, .spacing = {1, 1}};
  int rounds = 0;
  const Segmentation found =
      segment(row,
              {Mark::foreground, Mark::likely_foreground, Mark::none, Mark::none,
               Mark::likely_background, Mark::background},
              SegmentOptions{.rounds = 1,
                             .smoothness = 1,
                             .neighbours = 4,
                             .region_weight = 1,
                             .region_penalty = Penalty(),
                             .superpixel_size = 2,
                             .regions = {0, 0, 0, 1, 1, 1},
                             .after_round = [&](int round, const Result&) { rounds = round; },
                             .solver = {},
                             .keep_problem = true});
  CHECK((found.result.set == std::vector{0, 1, 2} && found.terms == found.problem.terms() &&
         rounds == 1));
  CHECK(overlay(row, found.result.set).channels == 3);
  CHECK(stereo_problem(row, row, 2, StereoOptions{.smoothness = 1, .truncation = 1}).variables() ==
        6);
}

TEST_CASE("1.1: denoising") {
  using namespace vision;
  const Picture pair = in_grey({.shape = {2}, .samples = {0, 10}});
  const DenoiseOptions options{.data_cost = {Distance::Kind::quadratic},
                               .pair_cost = {Distance::Kind::linear},
                               .smoothness = 2,
                               .known = {}};
  CHECK((is_total_variation(options) && suitable_smoothness(pair, options) >= 0));
  const Denoised denoised = total_variation(pair, options, Options());
  CHECK(denoised.status == Status::optimal);
  CHECK(denoised.samples.at(0) == doctest::Approx(1));
  CHECK(denoised.value == doctest::Approx(18));
  CHECK(suitable_levels(pair, options).count >= 11);
  CHECK(minimize(denoise_problem(pair, options, Levels{.first = 0, .step = 1, .count = 11}))
            .labelling == std::vector{1, 9});
}

}  // namespace
}  // namespace dsfm::released_1_1
