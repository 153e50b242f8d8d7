// Holds in any build of dsfm::io: a format works, or is refused with what to install.
#include <filesystem>

#include "dsfm/io/arrays.hpp"
#include "dsfm/io/graphs.hpp"
#include "dsfm/io/pictures.hpp"
#include "support/messages.hpp"
#include "support/scratch_file.hpp"

namespace dsfm::test {
namespace {

struct Format {
  bool is_built;
  std::string name;
  std::string package;
};

const Format png{DSFM_HAS_PNG == 1, "PNG", "libpng-dev"};
const Format jpeg{DSFM_HAS_JPEG == 1, "JPEG", "libjpeg-dev"};
const Format tiff{DSFM_HAS_TIFF == 1, "TIFF", "libtiff-dev"};
const Format nifti{DSFM_HAS_NIFTI2 == 1, "NIfTI", "libnifti2-dev"};
const Format gzip{DSFM_HAS_ZLIB == 1, "gzip", "zlib1g-dev"};
const Format xml{DSFM_HAS_EXPAT == 1, "XML", "libexpat1-dev"};
const Format always{true, "", ""};

template <class Action>
void check_works_or_is_refused(const Format& format, const std::string& path,
                               const Action& action) {
  INFO(path);
  const std::string message = message_of<io::FileError>(action);
  if (format.is_built) {
    CHECK(message == "no error");
    return;
  }
  CHECK(message.starts_with(path));
  check_mentions(message, "built without " + format.name + "; install ");
  check_mentions(message, format.package);
}

TEST_CASE("a format is read, or refused by name") {
  const std::string seeds = DSFM_SOURCE_DIR "/tests/fuzz/seeds/";
  for (const auto& [format, name] : {std::pair(png, "image/colour.png"),
                                     {jpeg, "image/turned.jpg"},
                                     {tiff, "tiff/planes.tif"},
                                     {tiff.is_built ? xml : tiff, "tiff/ome.tif"},
                                     {nifti, "nifti/second-version.nii"},
                                     {gzip, "nrrd/packed.nrrd"},
                                     {gzip, "metaimage/packed.mha"},
                                     {always, "nrrd/text.nrrd"},
                                     {always, "image/deep.ppm"}}) {
    const std::string path = seeds + name;
    check_works_or_is_refused(format, path, [&] { return io::read_array(path); });
  }
  const std::string graph = seeds + "graphml/small.graphml";
  check_works_or_is_refused(xml, graph, [&] { return io::read_hypergraph(graph); });

  const ScratchFile packed;
  using namespace std::string_literals;
  packed.write("\x1f\x8b\x08\0\0\0\0\0\0\x03\x33\x54\x30\xe2\x02\0\x57\xbb\x3b\x5c\x04\0\0\0"s);
  check_works_or_is_refused(gzip, packed.path, [&] { return io::read_hypergraph(packed.path); });
}

TEST_CASE("a format is written, or refused before any file is made") {
  const ScratchFile stem;
  const std::string bytes = "\1\2\3\4\5\6";
  for (const auto& [format, ending] : {std::pair(png, ".png"),
                                       {tiff, ".tif"},
                                       {nifti, ".nii"},
                                       {nifti.is_built ? gzip : nifti, ".nii.gz"},
                                       {always, ".nrrd"},
                                       {always, ".mha"},
                                       {always, ".pgm"},
                                       {always, ".npy"}}) {
    const std::string path = stem.path + ending;
    check_works_or_is_refused(format, path, [&] {
      io::write_array(path, {{2, 3}, io::NumberType::uint8}, bytes);
      CHECK(io::read_typed_array(path).bytes == bytes);
    });
    CHECK(std::filesystem::remove(path) == format.is_built);
  }
  const std::string path = stem.path + ".png";
  check_works_or_is_refused(png, path, [&] { io::write_image(path, {1, 1, 1, {7}}); });
  CHECK(std::filesystem::remove(path) == png.is_built);
}

}  // namespace
}  // namespace dsfm::test
