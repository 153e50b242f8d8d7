#include "io/problems/dimacs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/text/scanner.hpp"
#include "platform/pages.hpp"

namespace dsfm::io {
namespace {

class DimacsReader {
 public:
  DimacsReader(const Text& text, const Warn& warn) : text_(text), warn_(warn), scanner_(text) {}

  FlowNetwork read() {
    while (scanner_.seek_field()) read_line();
    if (promised_arcs_ < 0) {
      throw FileError(text_.name(),
                      "neither a dsfm problem in JSON nor a DIMACS file with a \"p max\" line; for "
                      "a graph, use read_hypergraph");
    }
    if (std::ssize(network_.arcs) < promised_arcs_) {
      scanner_.fail(fmt::format("the header promises {} arcs, but the file has {}", promised_arcs_,
                                network_.arcs.size()));
    }
    if (network_.sources.empty())
      throw FileError(text_.name(), "no source: an \"n ID s\" line is missing");
    if (network_.sinks.empty())
      throw FileError(text_.name(), "no sink: an \"n ID t\" line is missing");
    return std::move(network_);
  }

 private:
  void read_line() {
    const std::string_view kind = scanner_.field("a line");
    const auto is = [&](char letter) { return kind.size() == 1 && (kind[0] | ' ') == letter; };
    if ((kind[0] | ' ') == 'c') {
      scanner_.skip_line();
    } else if (is('p') && promised_arcs_ < 0) {
      read_header();
    } else if (promised_arcs_ < 0) {
      scanner_.fail(
          fmt::format("expected a dsfm problem in JSON, or the \"p max\" line of a DIMACS file, "
                      "not {}; for a graph, use read_hypergraph",
                      in_quotes(kind)));
    } else if (is('a')) {
      read_arc();
    } else if (is('n')) {
      read_terminal();
    } else {
      scanner_.fail(
          fmt::format("after the header a line starts with c, n or a, not {}", in_quotes(kind)));
    }
  }

  void read_header() {
    constexpr std::size_t shortest_arc_line = 8;
    const std::string_view kind = scanner_.field("the kind of problem");
    if (lower_case(kind) != "max") {
      scanner_.fail(
          fmt::format("the kind of problem is {}; only \"max\" is read", in_quotes(kind)));
    }
    network_.nodes =
        static_cast<int>(scanner_.integer("the number of nodes, in a file of this size,", 2,
                                          limits::elements_in(scanner_.bytes_left())));
    promised_arcs_ = scanner_.integer("the number of arcs", 0, limits::pins / 2);
    platform::reserve_in_huge_pages(
        network_.arcs,
        std::min<std::size_t>(promised_arcs_, scanner_.bytes_left() / shortest_arc_line));
    scanner_.end_line("the header");
  }

  Element node(std::string_view what) {
    return static_cast<Element>(scanner_.integer(what, 1, network_.nodes)) - 1;
  }

  void read_terminal() {
    const Element terminal = node("the node");
    const std::string role = lower_case(scanner_.field("s or t"));
    if (role != "s" && role != "t")
      scanner_.fail(fmt::format("expected s or t, not {}", in_quotes(role)));
    if (roles_.try_emplace(terminal, role[0]).first->second != role[0]) {
      scanner_.fail(fmt::format("node {} is both the source and the sink", terminal + 1));
    }
    (role == "s" ? network_.sources : network_.sinks).push_back(terminal);
    scanner_.end_line("the node's role");
  }

  void read_arc() {
    if (std::ssize(network_.arcs) == promised_arcs_) {
      scanner_.fail(fmt::format("more arcs than the {} that the header promises", promised_arcs_));
    }
    const Element from = node("the arc's tail");
    const Element to = node("the arc's head");
    const Scanner before = scanner_;
    const double capacity = scanner_.weight("the arc's capacity");
    if (capacity >= 0x1p53 && !warned_of_rounding_) warn_if_rounded(before, capacity);
    network_.arcs.push_back({from, to, capacity});
    scanner_.end_line("the arc's capacity");
  }

  void warn_if_rounded(Scanner scanner, double capacity) {
    const std::string_view spelled = scanner.field("");
    const std::string held = fmt::format("{:.0f}", capacity);
    if (spelled.find_first_not_of("0123456789") != std::string_view::npos || spelled == held)
      return;
    warned_of_rounding_ = true;
    notify(warn_, fmt::format("{}: capacities above 2^53 are rounded to doubles; {} became {}",
                              text_.place(spelled.data()), spelled, held));
  }

  const Text& text_;
  const Warn& warn_;
  Scanner scanner_;
  FlowNetwork network_;
  std::unordered_map<Element, char> roles_;
  std::int64_t promised_arcs_ = -1;
  bool warned_of_rounding_ = false;
};

}  // namespace

FlowNetwork read_dimacs(const Text& text, const Warn& warn) {
  return DimacsReader(text, warn).read();
}

Problem to_problem(const FlowNetwork& network) {
  Problem problem(network.nodes);
  for (const Element source : network.sources) problem.include(source);
  for (const Element sink : network.sinks) problem.exclude(sink);
  const auto is_hard = [](const Edge& arc) { return std::isinf(arc.weight); };
  if (std::ranges::none_of(network.arcs, is_hard)) {
    problem.add_cut(network.arcs, Direction::directed);
    return problem;
  }
  for (const Edge& arc : network.arcs) {
    if (is_hard(arc)) problem.require(arc.from, arc.to);
  }
  std::vector<Edge> finite = network.arcs;
  std::erase_if(finite, is_hard);
  problem.add_cut(finite, Direction::directed);
  return problem;
}

}  // namespace dsfm::io
