// A program and a script written against release 1.2, which use each name that it added to
// dsfm::io, dsfm::vision and the command. Every later release must pass this as it stands.
#include <doctest/doctest.h>

#include <dsfm/io/arrays.hpp>
#include <dsfm/io/graphs.hpp>
#include <dsfm/io/tables.hpp>
#include <dsfm/vision/overlay.hpp>
#include <dsfm/vision/segmentation.hpp>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::released_1_2 {
namespace {

TEST_CASE("1.2: arrays in their own type") {
  const test::Shell shell;
  const io::ArrayForm form{.shape = {1, 2, 4},
                           .type = io::NumberType::uint8,
                           .has_channels = true,
                           .geometry = {.spacing = {2, 3}, .axes = "XY"},
                           .name = "made",
                           .format = "",
                           .step = 0};
  const std::string bytes = "\1\2\3\xFF\4\5\6\xFF";
  for (const char* const name : {"a.nrrd", "a.nhdr", "a.mha", "a.mhd"}) {
    io::write_array(shell.path(name), form, bytes);
    const io::TypedArray array = io::read_typed_array(shell.path(name));
    CHECK((array.bytes == bytes && array.shape == form.shape && array.has_channels));
    CHECK(io::with_channels(array, {2}).bytes == "\2\5");
    CHECK(io::without_alpha(array).bytes == "\1\2\3\4\5\6");
    CHECK(io::as_labels(io::laid_over(array, array)).bytes == bytes);
  }
}

TEST_CASE("1.2: the rules of tables") {
  int warnings = 0;
  io::ReadOptions options;
  options.warn = [&](const auto& /*warning*/) { ++warnings; };
  const std::vector<io::Attribute> columns{
      {.name = "weight", .is_number = true}, {.name = "source"}, {.name = "target"}};
  const io::WeightSource weights = io::find_weights(columns, true, options);
  CHECK((weights.attribute == 0 && weights.absent == 1));
  const io::TableLayout layout = io::find_layout(columns, options);
  CHECK((layout.format == io::GraphFormat::graph && layout.first == 1 && layout.second == 2));
  CHECK((layout.member_columns == 1 && layout.weight == 0));
  CHECK(io::find_node_column(std::vector<io::Attribute>{{"cost"}, {"id"}}) == 1);
  CHECK(warnings == 0);

  const test::Shell shell;
  shell.write("roads.txt", "p sp 2 1\na 1 2 7\n");
  shell.write("names.txt", "ann Ann\n");
  io::check_spellings(io::read_hypergraph(shell.path("names.txt")).node_names, options);
  CHECK(warnings == 1);
  const io::GraphOptions dimacs{.format = io::GraphFormat::dimacs};
  CHECK(io::read_hypergraph(shell.path("roads.txt"), dimacs).hypergraph.weights[0] == 7);
}

TEST_CASE("1.2: classes, and a smoothness that the marks choose") {
  const vision::Picture row{.shape = {1, 6}, .samples = {0, 0, 120, 120, 250, 250}};
  double smoothness = 0;
  const vision::ClassSegmentation found = vision::segment_classes(
      row, {3, 0, 5, 0, 0, 9},
      {.chooses_smoothness = true, .report_smoothness = [&](double used) { smoothness = used; }});
  CHECK(found.classes == std::vector{3, 3, 5, 5, 9, 9});
  CHECK(found.problem.value(found.result.labelling) == found.result.value);
  CHECK((found.terms == found.problem.terms() && smoothness > 0));
  CHECK(vision::overlay_classes(row, found.classes).channels == 3);
}

TEST_CASE("1.2: flags and their choices") {
  const test::Shell shell;
  const auto help = [&](const std::string& command) {
    return shell.run("dsfm " + command + " --help").out;
  };
  for (const char* const word : {"--call-seconds", "descent"}) {
    for (const char* const command : {"solve", "hypercut", "grid"})
      test::check_mentions(help(command), word);
  }
  for (const char* const command : {"segment", "denoise"})
    test::check_mentions(help(command), "--channels");
  test::check_mentions(help("segment"), "classes");
}

}  // namespace
}  // namespace dsfm::released_1_2
