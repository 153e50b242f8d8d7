#include "cli/graph_flags.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "cli/command.hpp"

namespace dsfm::cli {
namespace {

Choices<io::GraphFormat> format_choices(std::initializer_list<io::GraphFormat> formats) {
  Choices<io::GraphFormat> choices = {};
  for (const io::GraphFormat format : formats)
    choices.entries.emplace_back(to_string(format), format);
  return choices;
}

std::vector<std::string> column_list(std::string_view text, std::size_t most) {
  std::vector<std::string> columns = split_at_commas(text);
  if (columns.size() < 2 || columns.size() > most || std::ranges::count(columns, "") > 0) {
    throw std::invalid_argument(
        fmt::format("expected {} names or numbers with commas between, not {}",
                    most == 2 ? "two" : "two or three", io::in_quotes(text)));
  }
  return columns;
}

double weight_or_infinity(const std::string& text) {
  const auto weight = io::parse_number(text);
  if (weight >= 0 && (*weight <= io::limits::number || !io::is_numeric(text))) return *weight;
  throw std::invalid_argument("expected a number of 0 or more, or inf, not " + io::in_quotes(text));
}

}  // namespace

void GraphFlags::declare(const Flags& flags) {
  using enum io::GraphFormat;
  Flags input = flags.group("Input");
  input.add_choice({"--format", "", "The file's format"}, options_.format,
                   format_choices({automatic, edges, graph, incidence, named, table, adjacency,
                                   hmetis, metis, matrix_market, graphml, hif, xgi, dimacs}));
  input.add_switch("--weighted", "Each line is two ends and a weight", options_.weighted);
  input.add_parsed({"--columns", "A,B[,W]", "The ends and the weight, by header or counted from 1"},
                   options_.columns, [](std::string_view text) { return column_list(text, 3); });
  input.add_switch("--directed", "An arc is cut when only its first end is in the set", directed_);
  input.add_switch("--undirected", "Pass over the file's directions", undirected_);
  input.add_parsed({"--weight", "W", "Every edge weighs W; inf forbids cutting it"},
                   options_.weight, weight_or_infinity);
  input.add_switch("--simple", "A pair listed twice, in either order, is one edge",
                   options_.simple);
  declare_encoding(input);
}

void GraphFlags::declare_for_sets(const Flags& flags) {
  using enum io::GraphFormat;
  Flags input = flags.group("Input");
  input.add_choice({"--format", "", "The file's layout"}, options_.format,
                   format_choices({automatic, edges, incidence, named, table}));
  input.add_parsed({"--columns", "A,B", "The set and its items, by header or counted from 1"},
                   options_.columns, [](std::string_view text) { return column_list(text, 2); });
  declare_encoding(input);
}

void GraphFlags::declare_encoding(Flags flags) {
  flags.add(
      {"--encoding", "NAME", "Of files that are not Unicode, such as Windows-1251 or Shift_JIS"},
      options_.encoding);
}

io::GraphOptions GraphFlags::options(const Warn& warn) const {
  if (directed_ && undirected_) throw UsageError("give --directed or --undirected, not both");
  io::GraphOptions options = options_;
  options.warn = warn;
  if (directed_ || undirected_) options.directed = directed_;
  return options;
}

std::vector<std::string> GraphFlags::arguments() const {
  std::vector<std::string> words;
  const auto add = [&](bool is_given, const std::string& word) {
    if (is_given) words.push_back(word);
  };
  add(options_.format != io::GraphFormat::automatic,
      fmt::format("--format={}", to_string(options_.format)));
  add(options_.weighted, "--weighted");
  add(!options_.columns.empty(), fmt::format("--columns={}", fmt::join(options_.columns, ",")));
  add(directed_, "--directed");
  add(undirected_, "--undirected");
  add(options_.weight.has_value(), fmt::format("--weight={}", options_.weight.value_or(1)));
  add(options_.simple, "--simple");
  add(!options_.encoding.empty(), "--encoding=" + options_.encoding);
  return words;
}

}  // namespace dsfm::cli
