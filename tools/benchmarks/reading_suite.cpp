// How fast the text formats are parsed, on generated files: of one and ten times ibm14's size,
// and weighted lists of ten million edges.
#include <unistd.h>

#include <functional>
#include <iterator>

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

/// `read` returns the number of edges in a file.
void reading_row(const Context& context, const std::string& name, std::uint64_t edges,
                 const std::function<std::string()>& content,
                 const std::function<std::size_t(const std::string&)>& read) {
  if (!context.wants(name)) return;
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("dsfm-bench-{}", getpid());
  io::write_file(path, content());
  const double megabytes = static_cast<double>(std::filesystem::file_size(path)) / 1e6;
  const Timing timing = best_of_runs([&] { return static_cast<double>(read(path)); });
  std::filesystem::remove(path);
  require(timing.answer == static_cast<double>(edges), name);
  print_row("{} | {:.0f} | {:.0f}", name, megabytes, megabytes / timing.seconds);
}

}  // namespace

void reading_suite(const Context& context) {
  print_header("Reading and parsing a file that the system has cached",
               {"File", "MB", "MB a second"});
  const auto reader = [](const io::GraphOptions& options) {
    return [options](const std::string& path) {
      return io::read_hypergraph(path, options).hypergraph.edges();
    };
  };
  const auto read_arcs = [](const std::string& path) {
    return io::read_dimacs(io::read_text(path), {}).arcs.size();
  };
  for (const std::uint64_t times : {1, 10}) {
    reading_row(
        context, fmt::format("hMETIS, {} × ibm14", times), times * ibm14_edges,
        [=] { return hmetis_text(times); }, reader({io::GraphFormat::hmetis}));
  }
  for (const std::uint64_t times : {1, 10}) {
    reading_row(
        context, fmt::format("DIMACS, {} × ibm14", times), times * ibm14_pins,
        [=] { return dimacs_text(times); }, read_arcs);
  }
  for (const auto& [name, kind] : {std::pair("10M edges, whole weights", ListKind::integers),
                                   std::pair("10M edges, fractions", ListKind::fractions),
                                   std::pair("10M edges, CSV with a header", ListKind::table)}) {
    reading_row(
        context, name, list_edges, [own = kind] { return edge_list_text(own); },
        reader({.weighted = kind == ListKind::integers}));
  }
}

}  // namespace dsfm::bench
