// dsfm::io through its public headers alone.
#include <cmath>

#include "dsfm/io/arrays.hpp"
#include "dsfm/io/graphs.hpp"
#include "dsfm/io/models.hpp"
#include "dsfm/io/pictures.hpp"
#include "dsfm/io/problems.hpp"
#include "dsfm/minimize.hpp"
#include "support/messages.hpp"
#include "tools/directed_hif.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("a problem and its certificate survive their files") {
  const Shell shell;
  const io::NamedProblem network = io::read_problem(shell.path("datasets/pipes.max"));
  CHECK(network.names[0] == "1");
  io::write_problem(shell.path("copy.json"), network.problem);
  const io::NamedProblem copy = io::read_problem(shell.path("copy.json"));
  CHECK(copy.names[0] == "0");

  Certificate proof = minimize(copy.problem, {.certificate = true}).certificate.value();
  io::write_certificate(shell.path("proof"), proof);
  CHECK(verify(copy.problem, io::read_certificate(shell.path("proof"))).lower_bound == 20);
  proof.starts.back() += 1;
  check_error<std::invalid_argument>("starts must ascend",
                                     [&] { io::write_certificate(shell.path("proof"), proof); });
  check_error<io::FileError>("missing: cannot be read",
                             [&] { return io::read_problem(shell.path("missing")); });
}

TEST_CASE("a hypergraph survives its files, with or without names") {
  const Shell shell;
  shell.write("given", directed_hif);
  const io::NamedHypergraph given = io::read_hypergraph(shell.path("given"));
  io::write_hypergraph(shell.path("copy.hif"), given);
  const io::NamedHypergraph copy = io::read_hypergraph(shell.path("copy.hif"));
  CHECK(copy.node_names.find("d") == 4);
  CHECK(copy.hypergraph.weights == std::vector<double>{5, 2, 9, 1});
  CHECK(copy.hypergraph.pins == given.hypergraph.pins);
  CHECK(copy.hypergraph.roles == given.hypergraph.roles);

  io::NamedHypergraph plain{{3, {0, 2, 4}, {0, 1, 1, 2}}};
  io::write_hypergraph(shell.path("plain.hgr"), plain);
  CHECK(shell.read("plain.hgr") == "2 3\n1 2\n2 3\n");
  io::write_hypergraph(shell.path("plain"), plain, {io::GraphFormat::hif});
  CHECK(io::read_hypergraph(shell.path("plain")).node_names[2] == "3");

  const auto check_refuses = [&](const std::string& name, const std::string& message) {
    check_error<std::invalid_argument>(message,
                                       [&] { io::write_hypergraph(shell.path(name), plain); });
  };
  check_refuses("plain.txt", "written as hMETIS or HIF");
  plain.node_names = {1, 2};
  check_refuses("plain.hif", "expected 3 names of nodes");
  plain.hypergraph.pins.back() = 3;
  check_refuses("plain.hif", "there is no node 3");
}

TEST_CASE("a reader's messages name options and functions, and no flag or command") {
  const Shell shell;
  shell.write("graph", "1 2\n1 2\n");
  std::vector<io::Warning> warnings;
  const io::Warn warn = [&](const io::Warning& warning) { warnings.push_back(warning); };
  CHECK(io::read_hypergraph(shell.path("graph"), {.warn = warn}).hypergraph.edges() == 1);
  CHECK(
      io::read_hypergraph(shell.path("graph"), {io::GraphFormat::edges, warn}).hypergraph.edges() ==
      2);
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].message.ends_with("its first line counts the rest"));
  CHECK(warnings[0].option == "format");
  check_error<io::FileError>("DIMACS network; use read_problem",
                             [&] { return io::read_sets(shell.path("datasets/pipes.max")); });
}

TEST_CASE("sets are read with the names of their items") {
  const Shell shell;
  shell.write("sets", "markov 2\n2 rice\n");
  const io::NamedLists sets = io::read_sets(shell.path("sets"), {io::GraphFormat::edges});
  CHECK(sets.lists.members == std::vector{0, 1, 1, 2});
  CHECK(sets.names[2] == "rice");
  check_error<std::out_of_range>("index 3", [&] { return sets.names[3]; });
  check_error<std::invalid_argument>("no new name", [] { return io::Names(1, 2).add("rice"); });
  check_error<std::invalid_argument>("not read in the format hif", [&] {
    return io::read_sets(shell.path("sets"), {io::GraphFormat::hif});
  });
}

TEST_CASE("a model and its evidence become either kind of problem") {
  const Shell shell;
  shell.write("model", "MARKOV 2 2 2 1 2 0 1 4 3 0 1 2");
  shell.write("evidence", "1 0 1");
  io::GraphicalModel model = io::read_model(shell.path("model"), {.logarithms = true});
  const auto evidence = io::read_evidence(shell.path("evidence"), model);
  CHECK(minimize(to_problem(model)).value == -3);
  CHECK(minimize(to_label_problem(model, evidence)).value == -2);

  const auto check_refuses = [&](const std::string& message, List<io::Observation> seen = {}) {
    check_error<std::invalid_argument>(message, [&] { return to_problem(model, seen); });
  };
  check_refuses("there is no variable 2", std::vector<io::Observation>{{2, 0}});
  check_refuses("variable 0 has no label 2", std::vector<io::Observation>{{0, 2}});
  model.labels[0] = 3;
  check_refuses("one label or two");
  model.energies.clear();
  check_refuses("one table for each factor");
}

TEST_CASE("an array survives its file") {
  const Shell shell;
  const std::string path = shell.path("a.npy");
  for (const io::Array& array : {io::Array{{}, {7}}, io::Array{{2}, {0.1, -HUGE_VAL}},
                                 io::Array{{2, 0}, {}}, io::Array{{1, 2, 2}, {1, 2, 3, 4}}}) {
    io::write_array(path, array);
    CHECK(io::read_array(path).shape == array.shape);
    CHECK(io::read_array(path).values == array.values);
    CHECK(shell.read("a.npy").size() % 64 == 8 * array.values.size());
  }
  check_error<std::invalid_argument>("cannot have 1 values", [&] {
    io::write_array(path, {{-1, -1}, {1}});
  });
  check_error<io::FileError>("must end in .png, .pgm, .ppm, .npy", [&] {
    io::write_array(shell.path("a.txt"), {{1}, {1}});
  });
}

TEST_CASE("an image survives its file") {
  const Shell shell;
  const std::string path = shell.path("a.png");
  const io::Image image{1, 2, 3, {1, 2, 3, 4, 5, 6}};
  io::write_image(path, image);
  CHECK(io::read_image(path).width == 2);
  CHECK(io::read_image(path).samples == image.samples);
  check_error<std::invalid_argument>("a sample for each", [&] {
    io::write_image(path, {2, 2, 1, {1}});
  });
  check_error<io::FileError>("must end in .png",
                             [&] { io::write_image(shell.path("a.jpg"), image); });
}

}  // namespace
}  // namespace dsfm::test
