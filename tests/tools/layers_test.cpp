#include <doctest/doctest.h>

#include <string>

#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("includes point down only, and the check of that finds each kind of fault") {
  const Shell shell;
  const std::string check = DSFM_SOURCE_DIR "/tools/scripts/check-layers.py";
  CHECK(shell.run(check).err.empty());

  REQUIRE(shell.run("mkdir -p sfm/src/{model,flow,route} tools/cli").exit_code == 0);
  shell.write("sfm/src/flow/search.hpp", "void* p = __builtin_alloca(1);\n");
  shell.write("sfm/src/model/a.hpp", "#include \"flow/search.hpp\"\n");
  shell.write("sfm/src/route/b.cpp", "#include \"model/a.hpp\"\n#include \"flow/search.hpp\"\n");
  shell.write("tools/cli/c.cpp", "#include \"model/a.hpp\"\n");
  const Outcome outcome = shell.run(check + " .");
  CHECK(outcome.exit_code == 1);
  CHECK(outcome.err ==
        "sfm/src/flow/search.hpp:1: this belongs in lib/src/platform\n"
        "sfm/src/model/a.hpp:1: sfm/src/flow/search.hpp is not below sfm/src/model\n"
        "sfm/src/route/b.cpp:2: sfm/src/flow is entered only through sfm/src/flow/cut_solver.hpp\n"
        "tools/cli/c.cpp:1: sfm/src/model/a.hpp is private to another library\n");
}

}  // namespace
}  // namespace dsfm::test
