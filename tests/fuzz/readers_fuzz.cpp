// libFuzzer's entry to each reader, chosen by --reader=NAME. Any input must be read, or refused
// with a FileError.
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "fuzz/journals.hpp"
#include "io/arrays/metaimage.hpp"
#include "io/arrays/nifti.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/nrrd.hpp"
#include "io/graphs/column.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/graphs/node_labels.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/image.hpp"
#include "io/pictures/tiff.hpp"
#include "io/problems/certificate_file.hpp"
#include "io/problems/dimacs.hpp"
#include "io/problems/native.hpp"
#include "io/problems/node_costs.hpp"
#include "io/problems/uai.hpp"

namespace {

using namespace dsfm::io;

/// A few bytes may rightly declare a ground set that takes gigabytes.
constexpr int most_elements = 10'000;

void fuzz_native(const InputFile& file) {
  const JsonDocument document{Text(file)};
  if (document.root()["elements"].number() <= most_elements)
    static_cast<void>(read_native(document.root()));
}

void fuzz_hypergraph(const InputFile& file, const GraphOptions& options) {
  const NamedHypergraph named = parse_hypergraph(Text(file, {}), options);
  if (named.node_names.size() != named.hypergraph.nodes) std::abort();
  if (named.hypergraph.nodes > most_elements) return;
  dsfm::Problem problem(named.hypergraph.nodes);
  add_hyperedges(problem, named.hypergraph);
  static_cast<void>(format_edges(named, {}));
}

/// The file's length chooses among the options, so that each is tried on files of every kind.
template <GraphFormat format>
void fuzz_format(const InputFile& file) {
  GraphOptions options{format};
  const std::size_t choice = file.bytes.size() % 8;
  if (choice == 1 || choice == 2) options.directed = choice == 1;
  options.simple = choice == 2 || choice == 3;
  if (choice == 4) options.weight = HUGE_VAL;
  if (format == GraphFormat::automatic || format == GraphFormat::graph) {
    options.weighted = choice == 5;
    if (choice == 6) options.columns = {"2", "1", "weight"};
  }
  fuzz_hypergraph(file, options);
}

void fuzz_sets(const InputFile& file) {
  const NamedLists sets = parse_sets(Text(file, {}), {});
  if (sets.list_names.size() != static_cast<int>(sets.lists.size())) std::abort();
}

void fuzz_uai(const InputFile& file) {
  const std::size_t split = std::min(file.bytes.find('|'), file.bytes.size());
  const GraphicalModel model = read_uai(Text({file.name, file.bytes.substr(0, split)}));
  if (split < file.bytes.size())
    static_cast<void>(parse_evidence(Text({file.name, file.bytes.substr(split + 1)}), model));
}

/// What is read can be written again, with its geometry.
void write_again(const TypedArray& array, ArrayFormat format) {
  check_array(array, array.bytes.size());
  static_cast<void>(format_array(array, array.bytes, format, "output"));
}

/// Whatever file a header names, it gets the same few bytes.
InputFile small_data_file(const std::string& /*header*/, const std::string& name) {
  return {name, "1 2 3 4 5 6\n"};
}

/// A small TIFF may rightly unpack to a large picture.
void fuzz_tiff(const InputFile& file) {
  write_again(scaled(read_tiff(file, 10 * most_elements)), ArrayFormat::tiff);
}

void fuzz_image(const InputFile& file) {
  if (!file.bytes.starts_with("II") && !file.bytes.starts_with("MM"))
    static_cast<void>(decode_image(file));
}

struct Reader {
  std::string_view name;
  void (*read)(const InputFile&);
};

constexpr std::array readers = {
    Reader{"native", fuzz_native},
    Reader{"hypergraph", fuzz_format<GraphFormat::automatic>},
    Reader{"hif", fuzz_format<GraphFormat::hif>},
    Reader{"dimacs-graph", fuzz_format<GraphFormat::dimacs>},
    Reader{"xgi", fuzz_format<GraphFormat::xgi>},
    Reader{"graph", fuzz_format<GraphFormat::graph>},
    Reader{"incidence", fuzz_format<GraphFormat::incidence>},
    Reader{"named", fuzz_format<GraphFormat::named>},
    Reader{"table", fuzz_format<GraphFormat::table>},
    Reader{"adjacency", fuzz_format<GraphFormat::adjacency>},
    Reader{"metis", fuzz_format<GraphFormat::metis>},
    Reader{"matrix-market", fuzz_format<GraphFormat::matrix_market>},
    Reader{"graphml", fuzz_format<GraphFormat::graphml>},
    Reader{"sets", fuzz_sets},
    Reader{"uai", fuzz_uai},
    Reader{"dimacs", [](const InputFile& file) { static_cast<void>(read_dimacs(Text(file), {})); }},
    Reader{"column",
           [](const InputFile& file) {
             static_cast<void>(read_column(Text(file), {1, 4}, {.noun = "node"}));
           }},
    Reader{"labels",
           [](const InputFile& file) {
             static_cast<void>(read_node_labels(Text(file), {1, 4}, true, {}));
           }},
    Reader{"certificate",
           [](const InputFile& file) {
             const Text text(file);
             is_label_certificate(text) ? static_cast<void>(parse_label_certificate(text))
                                        : static_cast<void>(parse_certificate(text));
           }},
    Reader{"costs",
           [](const InputFile& file) {
             static_cast<void>(parse_node_costs(Text(file), Names(1, 3), true));
           }},
    Reader{"npy", [](const InputFile& file) { static_cast<void>(read_npy(file)); }},
    Reader{
        "nifti",
        [](const InputFile& file) { write_again(scaled(read_nifti(file)), ArrayFormat::nifti); }},
    Reader{"nrrd",
           [](const InputFile& file) {
             write_again(read_nrrd(file, small_data_file), ArrayFormat::nrrd);
           }},
    Reader{"metaimage",
           [](const InputFile& file) {
             write_again(read_metaimage(file, small_data_file), ArrayFormat::mha);
           }},
    Reader{"journal", [](const InputFile& file) { dsfm::test::fuzz_journal(file.bytes); }},
    Reader{"tiff", fuzz_tiff},
    Reader{"image", fuzz_image}};

const Reader* chosen = nullptr;

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  for (const std::string_view argument : std::span(*arguments, *count)) {
    for (const Reader& reader : readers) {
      if (argument == "--reader=" + std::string(reader.name)) chosen = &reader;
    }
  }
  if (chosen != nullptr) return 0;
  static_cast<void>(
      std::fputs("--reader=NAME is needed; the names are those in tests/fuzz/seeds\n", stderr));
  std::_Exit(2);
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) try {
  chosen->read({"input", {bytes, size}});
  return 0;
} catch (const FileError&) {
  return 0;
}
