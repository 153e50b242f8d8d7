#include <fmt/core.h>

#include <array>
#include <filesystem>
#include <string>
#include <utility>

#include "support/messages.hpp"
#include "tools/directed_hif.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("HIF keeps its names, weights, directions and isolated nodes") {
  const Shell shell;
  shell.write("h.json", directed_hif);
  CHECK(shell.run("dsfm convert h.json --output copy.hif.json").exit_code == 0);
  for (const char* file : {"h.json", "copy.hif.json"}) {
    const Outcome cut =
        shell.solve(fmt::format("dsfm hypercut {} --source a --sink d --output set", file));
    CHECK(cut.number("value") == 3);
    CHECK(cut.number("elements") == 5);
    CHECK(shell.read("set") == "a\nb\nc\n");
  }
  shell.check_refuses("dsfm hypercut h.json --source a --sink d --penalty sqrt",
                      "--penalty: the hypergraph is directed");
  check_mentions(shell.solve("dsfm cluster h.json --seeds a --penalty sqrt").err,
                 "directions are ignored");
  shell.check_refuses("dsfm convert h.json --output h.hgr", "no directed edges");

  shell.write("edges", "1 2 3\n3 4\n");
  CHECK(shell.run("dsfm convert edges --to hif -o - | dsfm convert - --to hmetis -o -").out ==
        "2 4\n1 2 3\n3 4\n");
  for (const auto& [content, cause] : std::array<std::pair<const char*, const char*>, 4>{
           {{R"({"incidences": [{"edge": 1, "node": 7}, {"edge": 1, "node": "7"}]})", "both occur"},
            {R"({"incidences": [{"edge": 1, "node": 1.5}]})", "incidences[0].node"},
            {R"({"incidences": [], "edges": [{"edge": 1, "weight": -1}]})", "edges[0].weight"},
            {R"({"incidences": [], "edges": [{"edge": 1, "weight": 2}, {"edge": 1, "weight": 3}]})",
             "another weight"}}}) {
    shell.write("bad.json", content);
    shell.check_refuses("dsfm densest bad.json", cause);
  }
}

/// One edge of the nodes 1 and 2, with more keys for it and for the first node.
void write_pair(const Shell& shell, std::string_view of_edge, std::string_view of_node = "") {
  shell.write("h.json", fmt::format(R"({{"edges": [{{"edge": 1{}}}], "nodes": [{{"node": 1{}}}],
    "incidences": [{{"edge": 1, "node": 1}}, {{"edge": 1, "node": 2}}]}})",
                                    of_edge, of_node));
}

TEST_CASE("an attribute named weight need not be a number") {
  const Shell shell;
  const std::string cut = "dsfm hypercut h.json --source 1 --sink 2";
  for (const char* value : {R"("heavy")", R"("2")", "null", "[2]"}) {
    write_pair(shell, fmt::format(R"(, "attrs": {{"weight": {}}})", value));
    const Outcome outcome = shell.solve(cut);
    CHECK(outcome.number("value") == 1);
    check_mentions(outcome.err, "is not a number");
  }
  write_pair(shell, R"(, "weight": 3, "attrs": {"weight": "heavy"})",
             R"(, "attrs": {"weight": "x"})");
  CHECK(shell.solve(cut).number("value") == 3);
  CHECK(shell.solve(cut).err.empty());
}

TEST_CASE("convert keeps the weights of nodes") {
  const Shell shell;
  for (const char* content : {"2 3 11\n7 1 2\n1 2 3\n4\n0\n6\n", "1 2 10\n1 2\n4\n5\n"}) {
    shell.write("h.hgr", content);
    const Outcome copy =
        shell.run("dsfm convert h.hgr --to hif -o - | dsfm convert - --to hmetis -o -");
    CHECK(copy.out == content);
    CHECK(copy.err.empty());
  }
}

TEST_CASE("convert writes only whole weights to hMETIS, and says what it leaves out") {
  const Shell shell;
  const std::string convert = "dsfm convert h.json --to hmetis -o -";
  const auto check_written = [&](const std::string& content, const std::string& warning) {
    const Outcome outcome = shell.run(convert);
    CHECK(outcome.out == content);
    check_mentions(outcome.err, warning);
  };
  write_pair(shell, R"(, "weight": 0.5)");
  shell.check_refuses(convert, "only whole weights, but edge 1 has 0.5");
  write_pair(shell, R"(, "weight": 1e16)");
  check_written("1 2 1\n10000000000000000 1 2\n", "a weight is over 2147483647");
  write_pair(shell, "", R"(, "weight": 0.5)");
  check_written("1 2\n1 2\n", "the nodes' weights are left out");
  write_pair(shell, "", R"(, "attrs": {"weight": 3, "colour": "red"})");
  check_written("1 2 10\n1 2\n3\n1\n", "attributes and metadata are left out");
  shell.write("h.json", R"({"edges": [{"edge": "e"}], "incidences": [{"edge": 1, "node": "a"}]})");
  for (const char* warning : {"numbered from 1", "the edges' ids", "no empty edges: 1 left out"})
    check_written("1 1\n1\n", warning);
}

TEST_CASE("the HIF standard's own files") {
  if (!std::filesystem::exists(DSFM_HIF_SAMPLES)) {
    MESSAGE("NO_PUBLIC_DATA");  // CTest reports this as a skip.
    return;
  }
  const Shell shell;
  for (const auto& file : std::filesystem::recursive_directory_iterator(DSFM_HIF_SAMPLES)) {
    const std::string folder = file.path().parent_path().filename();
    const std::string line = fmt::format("dsfm densest '{}'", file.path().string());
    // Metadata is never read, so its shape cannot change the meaning.
    if (folder == "HIF-compliant" || file.path().stem() == "metadata_as_list") {
      shell.solve(line);
    } else if (folder == "HIF-non-compliant") {
      shell.check_refuses(line, file.path().filename());
    }
  }
}

}  // namespace
}  // namespace dsfm::test
