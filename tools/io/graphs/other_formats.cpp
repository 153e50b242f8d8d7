// Recognizes the formats that are not read.
#include <fmt/core.h>

#include <array>
#include <string>

#include "io/base/words.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

using Opening = std::array<std::string, 3>;

/// The first words, in lower case, after the lines that DIMACS and GML may start with.
Opening opening_of(const Text& text) {
  Scanner scanner(text);
  Opening words;
  while (scanner.seek_field()) {
    words[0] = lower_case(scanner.field(""));
    if (!is_one_of(words[0], {"c", "creator", "version"})) break;
    scanner.skip_line();
  }
  for (std::size_t i = 1; i < words.size() && scanner.seek_field(); ++i)
    words.at(i) = lower_case(scanner.field(""));
  return words;
}

/// networkx signs its adjacency lists with the time on their second line.
bool is_adjacency_list(const Text& text) {
  const std::string_view content = text.content();
  return text.extension() == ".adjlist" ||
         (content.starts_with('#') && content.substr(content.find('\n')).starts_with("\n# GMT "));
}

/// Empty for any other file.
std::string_view foreign_format(const Text& text, const Opening& words) {
  const auto& [first, second, third] = words;
  if (first.starts_with("graph[") || (first == "graph" && second.starts_with('['))) return "GML";
  if (is_one_of(first, {"*vertices", "*network"})) return "Pajek";
  const bool has_brace = (first + second + third).find('{') != std::string::npos;
  if ((has_brace && (first.starts_with("graph") || first.starts_with("digraph")) &&
       !third.starts_with("{'") && third != "{}") ||
      (first == "strict" && second.find("graph") != std::string::npos) ||
      (first == "digraph" && second.starts_with('"')) || (first == "/*" && second == "created"))
    return "Graphviz's DOT";
  if (first.starts_with("nodedef>")) return "GDF";
  if (first == "dl" && (second.starts_with("n=") || (second == "n" && third.starts_with('='))))
    return "UCINET's DL";
  if (first == "leda.graph") return "LEDA";
  if (first.starts_with(">>graph6") || first.starts_with(">>sparse6")) return "graph6";
  if (first == "p" && is_one_of(second, {"min", "cut", "cnf"}) && parse_integer(third))
    return "a DIMACS problem that is no graph or maximum flow";
  if (text.extension() == ".lgl") return "LGL";
  return is_adjacency_list(text) ? "an adjacency list" : "";
}

}  // namespace

void refuse_other_formats(const Text& text) {
  const Opening words = opening_of(text);
  if (words[0] == "p" && words[1] == "max" && parse_integer(words[2]))
    throw FileError(text.name(), "this is a DIMACS network; use read_problem");
  if ((words[0] == "markov" || words[0] == "bayes") && parse_integer(words[1]))
    throw FileError(text.name(), "this is a UAI model; use read_model");
  if (const std::string_view format = foreign_format(text, words); !format.empty()) {
    throw FileError(text.name(), fmt::format("this is {}, which dsfm does not read; export GraphML "
                                             "or an edge list instead",
                                             format));
  }
}

}  // namespace dsfm::io
