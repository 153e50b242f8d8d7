// How fast the text formats are parsed, on generated files: of one and ten times ibm14's size,
// and weighted lists of ten million edges.
#include <fmt/core.h>
#include <unistd.h>

#include <functional>
#include <iterator>
#include <vector>

#include "benchmarks/harness.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/files/output_file.hpp"
#include "io/problems/dimacs.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

constexpr std::uint64_t ibm14_nodes = 147'605;
constexpr std::uint64_t ibm14_edges = 152'772;
constexpr std::uint64_t ibm14_pins = 546'816;

std::string hmetis_text(std::uint64_t times) {
  convex::Random random(1);
  std::string text = fmt::format("{} {}\n", times * ibm14_edges, times * ibm14_nodes);
  for (std::uint64_t edge = 0; edge < times * ibm14_edges; ++edge) {
    for (std::uint64_t pins = 2 + random.bits() % 4; pins > 0; --pins) {
      fmt::format_to(std::back_inserter(text), "{}{}", 1 + random.bits() % (times * ibm14_nodes),
                     pins > 1 ? ' ' : '\n');
    }
  }
  return text;
}

std::string dimacs_text(std::uint64_t times) {
  convex::Random random(1);
  const std::uint64_t nodes = times * ibm14_nodes;
  std::string text = fmt::format("p max {} {}\nn 1 s\nn 2 t\n", nodes, times * ibm14_pins);
  for (std::uint64_t arc = 0; arc < times * ibm14_pins; ++arc) {
    fmt::format_to(std::back_inserter(text), "a {} {} {}\n", 1 + random.bits() % nodes,
                   1 + random.bits() % nodes, random.bits() % 1000);
  }
  return text;
}

constexpr std::uint64_t list_nodes = 1'000'000;
constexpr std::uint64_t list_edges = 10'000'000;

enum class ListKind { integers, fractions, table };

std::string edge_list_text(ListKind kind) {
  convex::Random random(1);
  std::string text = kind == ListKind::table ? "source,target,weight\n" : "";
  const char separator = kind == ListKind::table ? ',' : ' ';
  for (std::uint64_t edge = 0; edge < list_edges; ++edge) {
    fmt::format_to(std::back_inserter(text), "{1}{0}{2}{0}", separator,
                   1 + random.bits() % list_nodes, 1 + random.bits() % list_nodes);
    text += kind == ListKind::integers ? fmt::format("{}\n", 1 + random.bits() % 1000)
                                       : fmt::format("{:.4f}\n", 10 * random.uniform());
  }
  return text;
}

struct ReadingCase {
  std::string name;
  std::function<std::string()> content;
  /// Returns the number of edges in the file.
  std::function<std::size_t(const std::string&)> read;
  std::uint64_t edges;
};

std::vector<ReadingCase> reading_cases() {
  const auto reader = [](const io::GraphOptions& options) {
    return [options](const std::string& path) {
      return io::read_hypergraph(path, options).hypergraph.edges();
    };
  };
  const auto read_arcs = [](const std::string& path) {
    return io::read_dimacs(io::read_text(path), {}).arcs.size();
  };
  std::vector<ReadingCase> cases;
  for (const std::uint64_t times : {1, 10}) {
    cases.push_back({fmt::format("hMETIS, {} × ibm14", times),
                     [times] { return hmetis_text(times); }, reader({io::GraphFormat::hmetis}),
                     times * ibm14_edges});
  }
  for (const std::uint64_t times : {1, 10}) {
    cases.push_back({fmt::format("DIMACS, {} × ibm14", times),
                     [times] { return dimacs_text(times); }, read_arcs, times * ibm14_pins});
  }
  cases.push_back({"10M edges, whole weights", [] { return edge_list_text(ListKind::integers); },
                   reader({.weighted = true}), list_edges});
  cases.push_back({"10M edges, fractions", [] { return edge_list_text(ListKind::fractions); },
                   reader({}), list_edges});
  cases.push_back({"10M edges, CSV with a header", [] { return edge_list_text(ListKind::table); },
                   reader({}), list_edges});
  return cases;
}

}  // namespace

void reading_suite(const Context& context) {
  print_header("Reading and parsing a file that the system has cached",
               {"File", "MB", "MB a second"});
  for (const ReadingCase& each : reading_cases()) {
    if (!context.wants(each.name)) continue;
    const std::string path =
        std::filesystem::temp_directory_path() / fmt::format("dsfm-bench-{}", getpid());
    io::write_file(path, each.content());
    const double megabytes = static_cast<double>(std::filesystem::file_size(path)) / 1e6;
    const Timing timing = best_of_runs([&] { return static_cast<double>(each.read(path)); });
    std::filesystem::remove(path);
    require(timing.answer == static_cast<double>(each.edges), each.name);
    print_row({each.name, fmt::format("{:.0f}", megabytes),
               fmt::format("{:.0f}", megabytes / timing.seconds)});
  }
}

}  // namespace dsfm::bench
