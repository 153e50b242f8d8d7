// Certificates, paths, ratios and conversions, from the command line.
#include <fmt/core.h>

#include <array>
#include <filesystem>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

constexpr std::array problems = {
    "solve datasets/mixed.json",
    "solve datasets/pipes.max",
    "map datasets/smoothing.uai",
    "cover datasets/recipes.txt --reward 1",
    "hypercut datasets/services.txt --source checkout --sink catalogue --penalty sqrt",
    "hypercut directed.json --source a --sink d"};

/// Cutting {a} off costs 5, {a, b} 7, {a, c} 5 + 1 and {a, b, c} 2 + 1. The edge back from d is
/// free.
constexpr std::string_view directed_hif =
    R"({"network-type": "directed", "nodes": [{"node": "alone"}],
  "edges": [{"edge": 1, "weight": 5}, {"edge": 2, "attrs": {"weight": 2}}, {"edge": 4, "weight": 9}],
  "incidences": [
    {"edge": 1, "node": "a", "direction": "tail"}, {"edge": 1, "node": "b", "direction": "head"},
    {"edge": 1, "node": "c", "direction": "head"}, {"edge": 2, "node": "b", "direction": "tail"},
    {"edge": 2, "node": "d", "direction": "head"}, {"edge": 3, "node": "c", "direction": "tail"},
    {"edge": 3, "node": "d", "direction": "head"}, {"edge": 4, "node": "d", "direction": "tail"},
    {"edge": 4, "node": "a", "direction": "head"}]})";

TEST_CASE("every command's certificate is accepted, and its native file has the same minimum") {
  const Shell shell;
  shell.write("directed.json", directed_hif);
  for (const char* problem : problems) {
    INFO(problem);
    double value = 0;
    for (const char* route : {"--engine oracle", "--black-box", ""}) {
      value = shell.solve(fmt::format("dsfm {} {} --certificate proof", problem, route))
                  .number("value");
      const Outcome checked = shell.solve(fmt::format("dsfm verify proof {}", problem));
      CHECK(checked.number("value") == doctest::Approx(value));
      CHECK(checked.number("gap") <= (*route == '\0' ? 1e-5 : 1));
    }
    CHECK(shell.run(fmt::format("dsfm convert {} --output native.json", problem)).exit_code == 0);
    CHECK(shell.solve("dsfm solve native.json").number("value") == doctest::Approx(value));
  }
}

TEST_CASE("a certificate of version 1 is read, and an altered one is rejected") {
  const Shell shell;
  shell.write("p.json", R"({"format": "dsfm", "version": 1, "elements": 4, "terms": [
    {"type": "modular", "elements": [0, 1, 2, 3], "weights": [-3.1, 1, 2, 0.3]},
    {"type": "cardinality", "elements": [0, 1, 2, 3], "values": [1, 2.2, 2.5, 2.1, 0.3]}]})");
  shell.write("proof",
              "dsfm-certificate 1\nfingerprint 1d374d9d3114c52f\nvalue -0.9\nlower-bound -0.9\nset "
              "1 0\nvectors 1\n4 1.2 -1 -0.9 0\norderings 0\nend\n");
  CHECK(shell.solve("dsfm verify proof solve p.json").text("status") == "accepted");
  const auto check_rejects = [&](const std::string& line, const std::string& fault) {
    const Outcome outcome = shell.run(line);
    CHECK(outcome.exit_code == 1);
    check_mentions(outcome.out, fault);
  };
  check_rejects("sed 's/set 1 0/set 1 2/' proof | dsfm verify - solve p.json", "the set's value");
  check_rejects("sed 's/1.2 -1 /2.2 -2 /' proof | dsfm verify - solve p.json", "term 0");
  check_rejects("sed 's/2, 0.3/2, 0.4/' p.json | dsfm verify proof solve -", "another problem");
  check_rejects("dsfm verify proof solve datasets/mixed.json", "vectors");
  shell.check_refuses("head -7 proof | dsfm verify - solve p.json", "ends where");
  shell.check_refuses("sed '1s/1/2/' proof | dsfm verify - solve p.json", "version 2");
  shell.check_refuses("dsfm verify proof densest p.json", "the command that states the problem");
  shell.check_refuses("dsfm map datasets/smoothing.uai --moves swap --certificate x",
                      "only binary");
}

TEST_CASE("the path of a cover, and the best choice within a number of items") {
  const Shell shell;
  shell.write("sets", "a\na\na\nb c\nb c\nd e f\n");
  CHECK(shell.solve("dsfm cover sets --path p.csv --plot p.svg").number("steps") == 4);
  check_mentions(shell.read("p.csv"), "\n4,1,5,5,3\n5,1,5,5,3\n6,3,6,6,6\n");
  check_mentions(shell.read("p.svg"), "Items covered");
  const Outcome within = shell.solve("dsfm cover sets --max-items 5");
  CHECK(within.number("size") == 5);
  CHECK(within.number("value") == 3);
  check_mentions(within.text("meaning"), "optimal for its own item count");
  CHECK(shell.solve("dsfm cover sets --max-items 0").number("size") == 0);
  shell.check_refuses("dsfm cover sets", "--reward or --max-items");
}

TEST_CASE("names stay text in a path's file") {
  const Shell shell;
  shell.write("edges", "=1+2,\"x, y\"\n");
  shell.solve("dsfm hypercut edges --path p.csv");
  CHECK(shell.read("p.csv") ==
        "id,breakpoint,size,weight,value\n'=1+2,0,2,2,0\n\"x, y\",0,2,2,0\n");
}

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
  shell.check_refuses("dsfm hypercut h.json --source a --sink d --penalty sqrt", "directed");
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

TEST_CASE("densest and cluster find a clique, and labels score it") {
  const Shell shell;
  shell.write("edges", "1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n4 5\n5 6 7\n6 7 8\n7 8 9\n5 8 9\n5 6 9\n");
  CHECK(shell.solve("dsfm densest edges --output set").number("value") == 1.5);
  CHECK(shell.read("set") == "1\n2\n3\n4\n");
  shell.write("by-line", "label\n7\n7\n7,8\n8\n8\n8\n8\n8\n8\n");
  shell.write("by-id", "node,label\n3,x\n2,x\n1,x\n4,y\n");
  for (const char* labels : {"by-line", "by-id"}) {
    const Outcome found =
        shell.solve(fmt::format("dsfm cluster edges --seeds 1 --grow 3 --labels {}", labels));
    CHECK(found.number("conductance") == doctest::Approx(1.0 / 13));
    CHECK(found.number("precision") == 0.75);
    CHECK(found.number("recall") == 1);
    CHECK(found.number("f1") == doctest::Approx(6.0 / 7));
  }
  shell.check_refuses("dsfm cluster edges --seeds 1 --labels by-id --label z",
                      "no node has the label");
}

}  // namespace
}  // namespace dsfm::test
