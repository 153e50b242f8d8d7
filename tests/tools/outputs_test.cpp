
#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("a failed write leaves the earlier output whole") {
  const Shell shell;
  shell.check_refuses("dsfm solve missing -o no/such/folder", "no/such/folder: cannot be written");
  shell.check_refuses("dsfm solve datasets/pipes.max -o /dev/full", "No space left");
  shell.check_refuses("dsfm solve datasets/pipes.max >/dev/full",
                      "standard output: cannot be written");
  shell.write("set", "earlier");
  shell.check_refuses(
      "set -o pipefail; (ulimit -f 0; dsfm solve datasets/pipes.max -o set) 2>&1 | cat >&2",
      "set: cannot be written");
  CHECK(shell.read("set") == "earlier");
  CHECK(shell.run("ls -A | grep -c tmp").out == "0\n");
}

TEST_CASE("outputs that belong together are replaced together") {
  const Shell shell;
  shell.write("set", "earlier");
  shell.check_refuses("dsfm solve datasets/pipes.max -o set --certificate /dev/full",
                      "No space left");
  CHECK(shell.read("set") == "earlier");
}

TEST_CASE("an output replaces no input, and no other output") {
  const Shell shell;
  shell.write("edges", "1 2\n");
  shell.check_refuses("dsfm densest edges -o ./edges", "--output would replace the input edges");
  shell.check_refuses("ln -s edges link; dsfm hypercut link --path edges", "--path would replace");
  CHECK(shell.read("edges") == "1 2\n");
  shell.check_refuses("dsfm hypercut edges -o x --certificate ./x", "name the same file");
  shell.check_refuses("dsfm hypercut edges --plot x.svg --path x.svg", "name the same file");
  shell.check_refuses("dsfm hypercut edges --plot x.png", "must end in .svg");
  shell.check_refuses("dsfm hypercut edges -o --json", "expected a file's name");
  shell.solve("dsfm hypercut edges -o /dev/null --certificate /dev/null");
}

}  // namespace
}  // namespace dsfm::test
