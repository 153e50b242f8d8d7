#include <cmath>

#include "io/arrays/npy.hpp"
#include "support/messages.hpp"
#include "tools/npy_bytes.hpp"
#include "tools/refusals.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

std::vector<double> values_of(const std::string& bytes) {
  return io::widened(io::read_npy({"f.npy", bytes})).values;
}

TEST_CASE(".npy files of each type and order") {
  const std::vector<double> expected = {1, -2, 3, 4, 5, 6};
  CHECK(values_of(npy_bytes<double>("<f8", "2, 3", expected)) == expected);
  CHECK(values_of(npy_bytes<float>(">f4", "2, 3", {1, 4, -2, 5, 3, 6}, true)) == expected);
  CHECK(values_of(npy_bytes<std::int8_t>("|i1", "6,", {1, -2, 3, 4, 5, 6})) == expected);
  CHECK(values_of(npy_bytes<std::int64_t>(">i8", "2L, 1L, 3L", {1, 4, -2, 5, 3, 6}, true)) ==
        expected);
  CHECK(values_of(npy_bytes<std::uint16_t>("<u2", "1,", {65535})) == std::vector{65535.0});
  CHECK(values_of(npy_bytes<std::uint16_t>("<f2", "3,", {0x3C00, 0xC100, 0x0001})) ==
        std::vector{1.0, -2.5, 0x1p-24});
  CHECK(values_of(npy_bytes<char>("|b1", "2,", {1, 0})) == std::vector{1.0, 0.0});
}

TEST_CASE("bad .npy files") {
  check_refused(values_of, "1 2 3", "not a NumPy");
  check_refused(values_of, "PK\3\4", ".npz archive");
  check_refused(values_of, npy_bytes<double>("<c16", "1,", {1, 0}), "the type \"<c16\"");
  check_refused(values_of, npy_bytes<double>("<f8", "1000000, 1000000", {1}), "but 8 follow");
  check_refused(values_of, npy_bytes<double>("<f8", "-1,", {}), "not a list of sizes");
  check_refused(values_of, npy_bytes<double>("<f8", "1,", {1}).substr(0, 30),
                "ends inside its header");
}

TEST_CASE("grid") {
  const Shell shell;
  shell.write("u.npy", npy_bytes<double>("<f8", "2, 3", {-5, 1, 4, -5, -1, 4}));
  shell.write("d.npy", npy_bytes<float>("<f4", "1, 3", {1, 4, 1}));
  shell.write("r.npy", npy_bytes<float>("<f4", "2, 2", {3, 1, 3, 1}));
  shell.write("g.npy", npy_bytes<std::int16_t>("<i2", "2, 3", {0, -1, 1, 0, 1, 1}));
  shell.write("t.npy", npy_bytes<double>("<f8", "4,", {0, 0.5, 9, 0}));
  const std::string grid = "dsfm grid --unary u.npy ";
  CHECK(shell.solve(grid + "-o m.npy").number("value") == -11);
  CHECK(values_of(shell.read("m.npy")) == std::vector<double>{1, 0, 0, 1, 1, 0});
  CHECK(shell.solve(grid + "--smoothness 0.25").number("value") == -10.25);
  CHECK(shell.solve(grid + "--down d.npy --right r.npy -o m.pgm").number("value") == -8);
  CHECK(shell.read("m.pgm") == std::string("P5\n3 2\n255\n\1\1\0\1\1\0", 17));
  CHECK(shell.solve(grid + "--regions g.npy --region-weight 0.25").number("value") == -10.5);
  CHECK(shell.solve(grid + "--regions g.npy --black-box-regions").number("value") == -10);
  const Outcome patches = shell.solve(grid + "--patch t.npy --patch-shape 1x2 -o m.png --verbose");
  CHECK(patches.number("value") == -10);
  CHECK(patches.text("engine") == "flow");
  check_mentions(patches.err, "by presolve");
  CHECK(shell.read("m.png").starts_with("\x89PNG"));

  shell.check_refuses(grid + "--down r.npy --right r.npy",
                      "r.npy: the array is 2 × 2, but must be 1 × 3");
  shell.check_refuses(grid + "--down d.npy", "go together");
  shell.check_refuses(grid + "--patch t.npy --patch-shape 2x2", "must be 16");
  shell.check_refuses(grid + "-o mask.gif", "must end in .png");
  shell.write("t.npy", npy_bytes<double>("<f8", "4,", {0, 0, 0, 1}));
  shell.check_refuses(grid + "--patch t.npy --patch-shape 2x1",
                      "t.npy: the patch table: not submodular");
  shell.write("u.npy", npy_bytes<double>("<f8", "1, 2", {0, std::nan("")}));
  shell.check_refuses(grid, "u.npy: entry [0, 1] is nan");
  shell.write("u.npy", npy_bytes<double>("<f8", "1, 2", {-HUGE_VAL, 3}));
  CHECK(shell.solve(grid + "--smoothness 2").number("value") == 2);
}

TEST_CASE("grid and map with many labels") {
  const Shell shell;
  shell.write("volume.npy", npy_bytes<float>("<f4", "1, 3, 3", {0, 9, 9, 2, 9, 1, 9, 9, 0}));
  const Outcome exact = shell.solve(
      "dsfm grid --unary volume.npy --smoothness 1 --pair-cost quadratic -o labels.npy");
  CHECK(exact.text("status") == "optimal");
  CHECK(exact.number("value") == 5);
  CHECK(io::read_array(shell.path("labels.npy")).values == std::vector<double>{0, 2, 2});
  CHECK(shell.solve("dsfm grid --unary volume.npy --smoothness 1").number("value") == 2);

  CHECK(shell.solve("dsfm grid --unary volume.npy --pair-cost quadratic").number("value") == 5);
  shell.check_refuses("dsfm grid --unary volume.npy --region-penalty linear", "need --regions");

  shell.write("repel.uai", "MARKOV 2 3 3 2 1 0 2 0 1  3 4 1 1  9 1 2 3 2 1 2 2 2 1");
  shell.write("evidence", "1 1 1");
  CHECK(shell.solve("dsfm map repel.uai -o result").number("value") ==
        doctest::Approx(-std::log(12)));
  CHECK(shell.read("result") == "MPE\n2 0 2\n");
  CHECK(shell.solve("dsfm map repel.uai --evidence evidence").number("value") ==
        doctest::Approx(-std::log(8)));
  shell.write("xor.uai", "MARKOV 3 2 2 2 3 2 0 1 2 1 2 2 0 2  4 1 2 2 1  4 1 2 2 1  4 1 2 2 1");
  check_mentions(shell.solve("dsfm map xor.uai --moves expansion").err, "only in part");
}

}  // namespace
}  // namespace dsfm::test
