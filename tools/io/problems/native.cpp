#include "io/problems/native.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

/// The word's place among the choices, in any letter case.
std::size_t choose(const JsonValue& word, std::span<const std::string_view> choices) {
  const auto found = std::ranges::find(choices, lower_case(word.string()));
  if (found == choices.end()) {
    word.fail(
        fmt::format("{} is not one of {}", in_quotes(word.string()), fmt::join(choices, ", ")));
  }
  return found - choices.begin();
}

double number_or(const JsonValue& term, std::string_view key, double fallback) {
  const auto value = term.find(key);
  return value ? value->number() : fallback;
}

std::vector<Element> support(const JsonValue& term, const Problem& problem) {
  return term["elements"].indices(problem.elements());
}

void read_modular(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "weights"});
  problem.add_modular(support(term, problem), term["weights"].numbers());
}

void read_cut(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "edges", "directed"});
  std::vector<Edge> edges;
  for (const JsonValue& edge : term["edges"].items()) {
    const std::vector<JsonValue> fields = edge.items();
    if (fields.size() != 3) edge.fail("an edge is [u, v, weight]");
    const auto end = [&](int i) {
      return static_cast<Element>(fields[i].integer(0, problem.elements() - 1));
    };
    edges.push_back({end(0), end(1), fields[2].number()});
  }
  const auto directed = term.find("directed");
  problem.add_cut(edges,
                  directed && directed->boolean() ? Direction::directed : Direction::undirected);
}

void read_hyperedge(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "weight", "penalty"});
  const auto penalty = term.find("penalty");
  problem.add_hyperedge(support(term, problem), number_or(term, "weight", 1),
                        penalty ? parse_penalty(penalty->string()) : Penalty());
}

void read_directed_hyperedge(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "tails", "heads", "weight"});
  problem.add_directed_hyperedge(term["tails"].indices(problem.elements()),
                                 term["heads"].indices(problem.elements()),
                                 number_or(term, "weight", 1));
}

void read_cardinality(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "values"});
  problem.add_cardinality(support(term, problem), term["values"].numbers());
}

void read_coverage(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "covers", "weights"});
  const auto given = term.find("weights");
  const std::vector<double> weights = given ? given->numbers() : std::vector<double>();
  std::vector<std::vector<int>> covers;
  for (const JsonValue& items : term["covers"].items()) {
    covers.push_back(items.indices(given ? std::ssize(weights) : INT_MAX));
  }
  problem.add_coverage(support(term, problem), covers, weights);
}

void read_concave(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "weights", "function", "scale", "cap"});
  const auto kind = static_cast<Concave::Kind>(choose(term["function"], concave_names));
  const double cap = kind == Concave::Kind::min ? term["cap"].number() : 0;
  problem.add_concave(support(term, problem), term["weights"].numbers(),
                      {kind, number_or(term, "scale", 1), cap});
}

void read_table(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "values"});
  std::vector<double> values;
  for (const JsonValue& value : term["values"].items()) {
    const bool forbidden = value.is_string() && value.string() == "inf";
    values.push_back(forbidden ? HUGE_VAL : value.number());
  }
  problem.add_table(support(term, problem), values);
}

void read_logdet(const JsonValue& term, Problem& problem) {
  term.allow_keys({"type", "elements", "matrix", "scale"});
  const std::vector<Element> elements = support(term, problem);
  std::vector<double> matrix;
  for (const JsonValue& row : term["matrix"].items()) {
    const std::vector<double> entries = row.is_number() ? std::vector{row.number()} : row.numbers();
    if (!row.is_number() && entries.size() != elements.size()) {
      row.fail(fmt::format("expected {} numbers, one for each element, found {}", elements.size(),
                           entries.size()));
    }
    matrix.insert(matrix.end(), entries.begin(), entries.end());
  }
  problem.add_logdet(elements, matrix, number_or(term, "scale", 1));
}

void read_term(const JsonValue& term, Problem& problem) {
  static constexpr std::array<std::string_view, 9> term_types = {
      "modular", "cut",   "hyperedge", "directed-hyperedge", "cardinality", "coverage",
      "concave", "table", "logdet"};
  static constexpr std::array<void (*)(const JsonValue&, Problem&), term_types.size()> readers = {
      read_modular,     read_cut,      read_hyperedge, read_directed_hyperedge,
      read_cardinality, read_coverage, read_concave,   read_table,
      read_logdet};
  try {
    readers.at(choose(term["type"], term_types))(term, problem);
  } catch (const std::invalid_argument& error) {
    term.fail(error.what());
  }
}

void check_format(const JsonValue& root) {
  const auto stated = root.find("format");
  if (!stated || !stated->is_string() || stated->string() != "dsfm") {
    root.fail(fmt::format("expected \"format\": \"dsfm\"{}",
                          stated ? "" : "; for a hypergraph, use read_hypergraph"));
  }
  if (const auto version = root["version"].integer(1, INT_MAX); version > native_version) {
    root.fail(fmt::format("the file is of version {}, and this dsfm reads up to version {}",
                          version, native_version));
  }
}

}  // namespace

Problem read_native(const JsonValue& root) {
  check_format(root);
  root.allow_keys({"format", "version", "elements", "include", "exclude", "constant", "terms"});
  Problem problem(
      static_cast<int>(root["elements"].integer(0, limits::elements_in(root.file_bytes()))));
  if (const auto included = root.find("include")) {
    for (const Element v : included->indices(problem.elements())) problem.include(v);
  }
  if (const auto excluded = root.find("exclude")) {
    for (const Element v : excluded->indices(problem.elements())) problem.exclude(v);
  }
  if (const auto constant = root.find("constant")) {
    if (std::abs(constant->number()) > limits::number) {
      constant->fail(fmt::format("beyond the limit of ±{}", limits::number));
    }
    problem.add_constant(constant->number());
  }
  for (const JsonValue& term : root["terms"].items()) read_term(term, problem);
  return problem;
}

}  // namespace dsfm::io
