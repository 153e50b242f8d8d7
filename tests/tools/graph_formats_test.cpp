// The formats of graphs that have a syntax of their own.

#include "tools/spelled_graph.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("METIS, by its content or its name") {
  for (const char* content :
       {"3 2\n2\n1 3\n2\n", "% c\n3 2 000\n\n2\n\n1 3\n% d\n2\n\n", "4 2\n2\n1 3\n2\n\n",
        "3 2 10\n7 2\n7 1 3\n7 2\n", "3 2 111 2\n1 7 8 2 1\n1 7 8 1 1 3 1\n1 7 8 2 1\n"}) {
    INFO(content);
    CHECK(spelled_graph(content) == "1|2 / 2|3");
  }
  CHECK(spelled_graph("3 1 1\n3 5\n\n1 5\n") == "1|3=5");
  // As many edges as nodes: hMETIS is as plausible.
  CHECK(spelled_graph("3 3\n2 3\n1 3\n1 2\n") == "2|3 / 1|3 / 1|2 ! format");
  CHECK(spelled_graph("3 3\n2 3\n1 3\n1 2\n", {}, "f.graph") == "1|2 / 1|3 / 2|3");
  CHECK(spelled_graph("1 2\n2 3\n3 4\n4 5\n", {}, "f.graph") == "1|2 / 2|3 / 3|4 / 4|5");

  const auto check_bad = [](const char* content, const char* message) {
    check_graph_refused(content, message, {}, "f.graph");
  };
  check_bad("3 2\n2\n1 3\n1\n", "f.graph:4: node 3 lists node 1, which does not list it");
  check_bad("2 1 1\n2 5\n1 6\n", "with the same weight");
  check_bad("3 5\n2\n1 3\n2\n", "f.graph:1: the header promises 5 edges, but the file has 2");
  check_bad("3 2\n2\n1 3\n", "promises 3 nodes, but 2 lines");
  check_bad("2 1\n2\n1\n1\n", "promises 2 nodes, but more lines");
  check_bad("2 1\n3\n1\n", "f.graph:2: a neighbour must be a whole number from 1 to 2");
  check_bad("2 1\n1\n2\n", "its own neighbour");
  check_bad("200000000 1\n2\n1\n", "in a file of this size");
}

TEST_CASE("Matrix Market") {
  const auto matrix = [](const std::string& rest) { return "%%MatrixMarket matrix " + rest; };
  CHECK(spelled_graph(matrix("coordinate pattern symmetric\n% c\n3 3 2\n2 1\n3 3\n")) == "2|1 / 3");
  CHECK(spelled_graph(matrix("Coordinate Real General\n3 3 2\n1 2 .5\n2 3 0\n")) == "1>2=0.5");
  CHECK(spelled_graph(matrix("array real general\n2 2\n0\n3\n4\n0\n")) == "2>1=3 / 1>2=4");
  CHECK(spelled_graph(matrix("array integer symmetric\n2 2\n0\n3\n0\n")) == "2|1=3");
  CHECK(spelled_graph("%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
                      {.weighted = true}) == "2|1");
  const std::string negative = matrix("coordinate real symmetric\n2 2 1\n2 1 -1\n");
  CHECK(spelled_graph(negative, {.weight = 2}) == "2|1=2");
  check_graph_refused(negative, "f:3: the entry's value is -1");
  check_graph_refused(matrix("coordinate complex general\n"), "complex");
  check_graph_refused(matrix("coordinate real diagonal\n"), "the symmetry cannot be");
  const std::string pattern = matrix("coordinate pattern general\n");
  check_graph_refused(pattern + "2 3 0\n", "f:2: a graph's matrix is square");
  check_graph_refused(pattern + "2 2 2\n1 2\n", "promises 2 entries, but the file has 1");
  check_graph_refused(pattern + "2 2 1\n1 2\n2 1\n", "f:4: more entries");
  check_graph_refused(pattern + "2 2 1\n0 1\n", "f:3: the row must be");
  check_graph_refused(pattern + "200000000 200000000 0\n", "in a file of this size");
}

std::string graphml(const std::string& keys, const std::string& direction,
                    const std::string& body) {
  return fmt::format(
      "<?xml version='1.0'?>\n<graphml>{}\n<graph edgedefault='{}'>"
      "<node id='a'/><node id='b &amp; c'/>\n{}</graph></graphml>\n",
      keys, direction, body);
}

std::string graphml_edge(const std::string& data, const std::string& attributes = "") {
  return fmt::format("<edge source='a' target='b &amp; c' {}>{}</edge>", attributes, data);
}

TEST_CASE("GraphML") {
  const std::string keys =
      "<key id='n' for='node' attr.name='weight'/><key id='k' for='edge' attr.name='km'/>"
      "<key id='i' for='edge' attr.name='weight' attr.type='long'><default>7</default></key>"
      "<key id='r' for='edge' attr.name='weight' attr.type='double'/>";
  const std::string edges = graphml_edge("<data key='i'>2</data><data key='k'>9</data>") +
                            graphml_edge("<data key='r'> 0.5 </data>", "directed='true'") +
                            graphml_edge("");
  CHECK(spelled_graph(graphml(keys, "undirected", edges)) == "a|b & c=2 / a>b & c=0.5 / a|b & c=7");
  CHECK(spelled_graph(graphml(keys, "directed", edges), {.columns = {"source", "target", "km"}}) ==
        "a>b & c=9 / a>b & c / a>b & c");
  CHECK(spelled_graph(graphml("<key id='v' for='edge' attr.name='value' attr.type='int'/>",
                              "undirected", graphml_edge("<data key='v'>2</data>"))) ==
        "a|b & c ! columns");
  CHECK(spelled_graph(graphml(
            "", "undirected",
            "<hyperedge><endpoint node='a'/><endpoint node='d'/><endpoint node='e'/></hyperedge>"
            "<node id='d'><data key='y'><node id='e'/></data><graph><node "
            "id='e'/></graph></node>")) == "a|d|e");
  CHECK(spelled_graph("<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xB3'/>"
                      "<edge source='\xB3' target='\xB3'/></graph></graphml>") == "ł");
}

TEST_CASE("bad GraphML") {
  const auto check_bad = [](const std::string& body, const std::string& message) {
    check_graph_refused(graphml("", "directed", body), message);
  };
  check_bad("<edge source='a' target='x'/>", "f:4: there is no <node> with the id \"x\"");
  check_bad("<edge source='a'/>", "f:4: <edge> needs the attribute \"target\"");
  check_bad("<node id='a'/>", "f:4: two nodes have the id");
  check_bad("\n<edge>", "f:5:");
  check_bad("<desc>", "f:4: not valid XML: mismatched tag");
  check_bad(graphml_edge("<data key='weight'>-1</data>"), "f:4: an edge's weight must be");
  check_bad("</graph><graph>", "a second <graph>");
  std::string deep;
  for (int depth = 0; depth < 1000; ++depth) deep += "<a>";
  check_bad(deep, "nested deeper");
  check_graph_refused("<!DOCTYPE g [<!ENTITY e 'text'>]>\n<graphml/>", "declares an entity");
  check_graph_refused("<graphml/>", "has no <graph>");
}

TEST_CASE("XGI keeps the file's order of nodes and edges") {
  const std::string content = R"({"node-data": {"9": {}, "10": {}, "2": {}},
    "edge-data": {"b": {"weight": 3}}, "edge-dict": {"b": [2, "10"], "a": ["2", "x"]}})";
  CHECK(spelled_graph(content) == "2|10=3 / 2|x");
  CHECK(io::parse_hypergraph(io::Text({"f", content}), {}).node_names.find("10") == 1);
  CHECK(spelled_graph(R"({"edge-dict": {"0": [["a"], ["b", "c"]]}})") == "a>b|c");
  check_graph_refused(R"({"edge-dict": {"0": [null]}})", "edge-dict.0[0]: an id is");
  check_graph_refused(R"({"edge-dict": {}, "edge-data": {"0": {}}})", "no such edge");
}

TEST_CASE("other formats of graphs are refused by name") {
  using Sample = std::pair<const char*, const char*>;
  for (const Sample& sample :
       {Sample{"Creator \"igraph\"\nVersion 1\ngraph\n[\n",
               "GML, which dsfm does not read; export GraphML"},
        Sample{"% c\n*Vertices 2\n*Edges\n1 2\n", "Pajek"},
        Sample{"digraph G {\na -> b\n}\n", "DOT"}, Sample{"<?xml version='1.0'?><gexf/>", "GEXF"},
        Sample{"<!DOCTYPE html><html/>", "its root is \"html\""},
        Sample{"c x\np min 2 1\na 1 2 0 1 1\n", "DIMACS"},
        Sample{"#a.py\n# GMT Mon\n# \n1 2 3\n", "adjacency list"},
        Sample{R"({"nodes": [], "links": []})", "node-link"}})
    check_graph_refused(sample.first, sample.second);
  CHECK(spelled_graph("graph tree {}\ntree leaf {}\n") == "graph|tree / tree|leaf");
}

}  // namespace
}  // namespace dsfm::test
