// Graphs, hypergraphs and lists of sets, with the names that their files use.
//
// A file is read in the way that it states, or that the options state. Where neither does and two
// readings are plausible, a line is one edge, and one warning names the option that settles it. A
// file that fits no format is refused. docs/formats.md describes each format.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::io {

enum class GraphFormat {
  automatic,  ///< Told from the file's name and, when reading, its content.
  hmetis,
  edges,      ///< The ids of one edge, or one set, on each line.
  hif,        ///< The Hypergraph Interchange Format.
  graph,      ///< Two ends on each line, and perhaps a weight or networkx's dictionary.
  incidence,  ///< An edge or a set, and then one of its members.
  named,      ///< An edge or a set, and then all its members, perhaps in one cell.
  table,      ///< A row for each edge or set and a column for each member, holding 0 or 1.
  adjacency,  ///< A square matrix of weights. It is directed unless it is symmetric.
  metis,
  matrix_market,
  graphml,
  xgi,     ///< The JSON with an "edge-dict".
  dimacs,  ///< The graphs of *.gr and *.col files.
};

/// Such as "matrix-market", or "auto".
[[nodiscard]] DSFM_API std::string_view to_string(GraphFormat format);

/// Writing heeds only `format` and `warn`.
struct GraphOptions {
  GraphFormat format = GraphFormat::automatic;
  Warn warn = {};
  /// Chooses the format `graph`, with the third column as the weight.
  bool weighted = false;
  /// None, two or three, each a header's name or a number from 1: the two ends, or an edge and its
  /// members, and then the weight. That may also name a dictionary's key or a GraphML attribute.
  std::vector<std::string> columns = {};
  /// Overrides the file. An arc leads from an edge's first end to its second.
  std::optional<bool> directed = std::nullopt;
  /// Every edge weighs this. Here and in a file, infinity is a hard constraint.
  std::optional<double> weight = std::nullopt;
  /// A pair that is listed twice, in either order, is one edge. Its weights must not differ.
  bool simple = false;
  /// The encoding of a file that is not Unicode, as iconv spells it. By default Windows-1252, with
  /// a warning.
  std::string encoding = {};
};

struct NamedHypergraph {
  /// As it is read, it has a weight for each edge, and no node twice in an edge.
  Hypergraph hypergraph;
  /// Where these are empty, the nodes or the edges are written as numbers from 1.
  Names node_names = {};
  Names edge_names = {};
  /// Empty if the file has none. They play no part in a cut.
  std::vector<double> node_weights = {};
  /// Whether there may be more nodes: a list of numbered edges does not say how many there are.
  bool node_count_is_open = false;
  /// Whether the file has attributes or metadata, which are not kept.
  bool had_attributes = false;
  /// Whether the file states directions, even if the options overrode them.
  bool had_directions = false;
  GraphFormat format = GraphFormat::automatic;
  /// How the file was read, for people: "graph, weighted, directed".
  std::string reading = {};
};

[[nodiscard]] DSFM_API NamedHypergraph read_hypergraph(const std::string& path,
                                                       const GraphOptions& options = {});

/// Writes hMETIS (*.hgr, *.hmetis) or HIF (*.hif, *.hif.json), and warns of what the format cannot
/// hold. Both refuse an infinite weight. hMETIS refuses directions, and an edge's weight that is no
/// whole number.
DSFM_API void write_hypergraph(const std::string& path, const NamedHypergraph& named,
                               const GraphOptions& options = {});

/// A line for each of these edges, with the names of its nodes, tails first. In a weighted graph
/// the weight follows them. A hyperedge's weight, and an edge's own name, are in a comment.
[[nodiscard]] DSFM_API std::string format_edges(const NamedHypergraph& named,
                                                List<std::size_t> edges);

struct NamedLists {
  Lists lists;
  /// The names of the lists' members.
  Names names;
  /// The numbers from 1, unless the file names its lists.
  Names list_names = {};
  /// How the file was read, for people.
  std::string reading = {};
};

/// Reads sets in the form that `Problem::add_coverage` takes. The format must be `automatic`,
/// `edges`, `incidence`, `named` or `table`, and the options must give no weights or directions.
[[nodiscard]] DSFM_API NamedLists read_sets(const std::string& path,
                                            const GraphOptions& options = {});

}  // namespace dsfm::io
