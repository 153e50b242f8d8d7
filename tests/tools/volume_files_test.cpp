// The samples under tests/fuzz/seeds were written by nibabel, tifffile and Pillow. Most hold the
// numbers from 0 to 23.
#include <numeric>

#include "io/pictures/array_files.hpp"
#include "support/messages.hpp"
#include "tools/refusals.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using io::Shape;

std::string seed_path(const std::string& name) {
  return DSFM_SOURCE_DIR "/tests/fuzz/seeds/" + name;
}

std::vector<double> counting(double first = 0, double step = 1) {
  std::vector<double> numbers(24);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = first + step * static_cast<double>(i);
  return numbers;
}

io::Array array_in(const std::string& bytes) { return io::widened(io::decode_array({"f", bytes})); }

TEST_CASE("NIfTI of either version and byte order, with its scaling and geometry") {
  const Shell shell;
  const std::vector<double> to_world = {0, -0.5, 0, 10, 2, 0, 0, -3, 0, 0, -2.5, 4};
  for (const bool first : {true, false}) {
    const io::Array array = io::read_array(
        seed_path(first ? "nifti/scaled-big-endian.nii" : "nifti/second-version.nii"));
    io::write_array(shell.path("copy.nii.gz"), array);
    CHECK(shell.run("gzip -t copy.nii.gz").exit_code == 0);
    for (const io::Array& read : {array, io::read_array(shell.path("copy.nii.gz"))}) {
      CHECK(read.shape == Shape{2, 3, 4});
      CHECK(read.values == (first ? counting(-3, 0.5) : counting()));
      CHECK(read.geometry.spacing == std::vector<double>{2, 0.5, 2.5});
      REQUIRE(read.geometry.to_world.size() == to_world.size());
      for (std::size_t i = 0; i < to_world.size(); ++i)
        CHECK(read.geometry.to_world[i] == doctest::Approx(to_world[i]));
    }
  }
}

TEST_CASE("TIFF in tiles, planes, pages and bits") {
  using Case = std::pair<std::string, Shape>;
  for (const Case& file :
       {Case{"tiled", {2, 3, 4}}, Case{"imagej", {2, 3, 4}}, Case{"four-axes", {2, 1, 6, 2}},
        Case{"planes", {2, 2, 2, 3}}, Case{"ome", {2, 2, 2, 3}}, Case{"turned", {4, 6}}}) {
    INFO(file.first);
    const io::Array array = io::read_array(seed_path("tiff/" + file.first + ".tif"));
    CHECK(array.shape == file.second);
    CHECK(array.values == counting());
    CHECK(array.has_channels == (file.second.back() == 3));
    if (file.first != "imagej" && file.first != "ome") continue;
    CHECK(array.geometry.spacing == (file.first == "ome" ? std::vector<double>{3, 0.5, 0.25}
                                                         : std::vector<double>{3, 0.25, 0.5}));
    CHECK(array.geometry.unit == "um");
  }
  std::vector<double> bits = counting();
  for (double& bit : bits) bit = static_cast<int>(bit) % 3 == 0 ? 1 : 0;
  CHECK(io::read_array(seed_path("tiff/bits.tif")).values == bits);
  const io::Image palette = io::read_image(seed_path("tiff/palette.tif"));
  CHECK(palette.palette_indices[5] == 2);
  CHECK(palette.sample(5, 2) == 255);
}

TEST_CASE("every type of number survives every format of volumes") {
  const Shell shell;
  for (int type = 0; type <= static_cast<int>(io::NumberType::float64); ++type) {
    io::Array array{{17, 2, 3}, std::vector<double>(102), "", io::NumberType{type},
                    false,      {{4, 2, 0.5}, "mm"}};
    std::iota(array.values.begin(), array.values.end(), type % 2 == 0 ? 0 : -50);
    for (const std::string name : {"a.npy", "a.nii", "a.tif", "a.nrrd", "a.nhdr"}) {
      io::write_array(shell.path(name), array);
      const io::Array read = io::read_array(shell.path(name));
      CHECK(read.shape == array.shape);
      CHECK(read.values == array.values);
      CHECK(read.type == array.type);
      if (name == "a.npy") continue;
      CHECK(read.geometry.spacing == array.geometry.spacing);
      CHECK(read.geometry.unit == "mm");
    }
  }
  io::write_array(shell.path("a.png"), {{1, 3}, {-4, 999.6, 7e4}, "", io::NumberType::uint16});
  CHECK(io::read_array(shell.path("a.png")).values == std::vector<double>{0, 1000, 65535});
}

TEST_CASE("a volume that is cut short is refused, unless it has lost none of its values") {
  for (const char* name : {"nifti/scaled-big-endian.nii", "nifti/second-version.nii",
                           "tiff/tiled.tif", "tiff/imagej.tif", "tiff/planes.tif",
                           "tiff/one-directory.tif", "nrrd/packed.nrrd", "metaimage/packed.mha"}) {
    const std::string bytes = io::read_file(seed_path(name)).bytes;
    for (std::size_t size = 0; size < bytes.size(); ++size) {
      INFO(name, " ", size);
      try {
        const io::Array part = array_in(bytes.substr(0, size));
        CHECK(part.values == array_in(bytes).values);
      } catch (const io::FileError& error) {
        CHECK(std::string(error.what()).starts_with("f: "));
      }
    }
  }
}

TEST_CASE("bad NIfTI headers") {
  const auto changed = [](std::size_t at, const std::string& part) {
    return io::read_file(seed_path("nifti/scaled-big-endian.nii"))
        .bytes.replace(at, part.size(), part);
  };
  check_refused(array_in, changed(344, "ni1"), "save the volume as one .nii file");
  check_refused(array_in, changed(41, "\x09"), "from 1 to 7 positive sides");
  check_refused(array_in, changed(42, "\x7f\x7f\x7f\x7f\x7f\x7f"), "only 48 bytes follow");
  check_refused(array_in, changed(71, " "), "COMPLEX64");
  check_refused(array_in, changed(108, "\x7f"), "start outside the file");
  check_refused(array_in, std::string(128, ' ') + "DICM", "this is DICOM");
}

}  // namespace
}  // namespace dsfm::test
