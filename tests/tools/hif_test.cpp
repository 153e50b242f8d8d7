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

}  // namespace
}  // namespace dsfm::test
