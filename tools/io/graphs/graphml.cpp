// GraphML, as networkx, igraph, Gephi and yEd write it.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/column_names.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/xml.hpp"

namespace dsfm::io {
namespace {

class GraphmlReader final : public XmlHandler {
 public:
  GraphmlReader(const Text& text, const GraphOptions& options) : text_(text), options_(options) {}

  NamedHypergraph read() {
    parse_xml(text_, *this);
    if (!has_graph_) throw FileError(text_.name(), "the file has no <graph>");
    for (int node = 0; node < named_.node_names.size(); ++node) {
      if (undeclared_[node] == nullptr) continue;
      text_.fail(undeclared_[node], fmt::format("there is no <node> with the id {}",
                                                in_quotes(named_.node_names[node])));
    }
    Hypergraph& graph = named_.hypergraph;
    graph.nodes = named_.node_names.size();
    if (std::ranges::count(graph.roles, PinRole::both) == std::ssize(graph.roles))
      graph.roles.clear();
    named_.format = GraphFormat::graphml;
    return std::move(named_);
  }

  void open(const XmlTag& tag) override {
    const Scope outer = scopes_.empty() ? Scope{Kind::none} : scopes_.back();
    scopes_.push_back({kind_within(outer.kind, tag), outer.is_directed, tag.place});
    switch (scopes_.back().kind) {
      case Kind::key:
        return open_key(tag);
      case Kind::graph:
        return open_graph(tag, outer.kind == Kind::root);
      case Kind::node:
        return open_node(tag);
      case Kind::edge:
      case Kind::hyperedge:
        return open_edge(tag);
      case Kind::endpoint:
        return open_endpoint(tag);
      case Kind::weight:
      case Kind::fallback:
        return value_.clear();
      default:
        named_.had_attributes = named_.had_attributes || tag.name == "data";
    }
  }

  void characters(std::string_view piece) override {
    const Kind kind = scopes_.back().kind;
    if (kind == Kind::weight || kind == Kind::fallback) value_ += piece;
  }

  void close() override {
    const Scope scope = scopes_.back();
    scopes_.pop_back();
    Hypergraph& graph = named_.hypergraph;
    if (scope.kind == Kind::fallback) keys_.back().fallback = {value_, scope.place};
    if (scope.kind == Kind::weight) graph.weights.back() = to_weight({value_, scope.place});
    if (scope.kind == Kind::edge || scope.kind == Kind::hyperedge)
      graph.starts.push_back(graph.pins.size());
  }

 private:
  enum class Kind {
    none,
    root,
    key,
    fallback,
    graph,
    node,
    edge,
    hyperedge,
    endpoint,
    weight,
    other
  };

  struct Scope {
    Kind kind = Kind::other;
    bool is_directed = false;
    const char* place = nullptr;
  };

  struct Value {
    std::string spelled;
    const char* place = nullptr;
  };

  struct Key {
    std::string id;
    Value fallback = {};
  };

  [[nodiscard]] Kind kind_within(Kind outer, const XmlTag& tag) const {
    const std::string_view name = tag.name;
    switch (outer) {
      case Kind::none:
        if (name == "graphml") return Kind::root;
        text_.fail(tag.place,
                   name == "gexf"
                       ? "this is GEXF, which dsfm does not read; export GraphML instead"
                       : fmt::format("this is XML, but its root is {} and not \"graphml\"",
                                     in_quotes(name)));
      case Kind::root:
        if (name == "key" && is_for_edges(tag)) return Kind::key;
        return name == "graph" ? Kind::graph : Kind::other;
      case Kind::key:
        return name == "default" ? Kind::fallback : Kind::other;
      case Kind::graph:
        if (name == "locator") text_.fail(tag.place, "a graph in another file is not read");
        if (name == "hyperedge") return Kind::hyperedge;
        return name == "node" ? Kind::node : name == "edge" ? Kind::edge : Kind::other;
      case Kind::node:
        return name == "graph" ? Kind::graph : Kind::other;
      case Kind::edge:
      case Kind::hyperedge:
        return kind_within_edge(outer, tag);
      default:
        return Kind::other;
    }
  }

  [[nodiscard]] Kind kind_within_edge(Kind outer, const XmlTag& tag) const {
    if (tag.name == "graph") text_.fail(tag.place, "a graph within an edge is not read");
    if (tag.name == "endpoint" && outer == Kind::hyperedge) return Kind::endpoint;
    const bool is_weight = tag.name == "data" && weight_ids_.find(tag.find("key").value_or(""));
    return is_weight ? Kind::weight : Kind::other;
  }

  static bool is_for_edges(const XmlTag& key) {
    return is_one_of(key.find("for").value_or("all"), {"edge", "hyperedge", "all"});
  }

  [[nodiscard]] std::string_view required(const XmlTag& tag, std::string_view attribute) const {
    const auto value = tag.find(attribute);
    if (!value || value->empty() || value->find_first_of("\n\r") != std::string_view::npos) {
      text_.fail(tag.place,
                 fmt::format("<{}> needs the attribute \"{}\", on one line", tag.name, attribute));
    }
    return *value;
  }

  /// One of the words, in lower case, or empty if the tag does not have the attribute.
  [[nodiscard]] std::string choice(const XmlTag& tag, std::string_view attribute,
                                   std::initializer_list<std::string_view> words) const {
    std::string word = lower_case(tag.find(attribute).value_or(""));
    if (!word.empty() && !is_one_of(word, words))
      text_.fail(tag.place, fmt::format("\"{}\" cannot be {}", attribute, in_quotes(word)));
    return word;
  }

  void open_key(const XmlTag& tag) {
    if (has_graph_) text_.fail(tag.place, "a <key> must come before the <graph>");
    keys_.push_back({std::string(required(tag, "id"))});
    attributes_.push_back(
        {std::string(tag.find("attr.name").value_or(keys_.back().id)),
         is_one_of(tag.find("attr.type").value_or(""), {"int", "long", "float", "double"})});
  }

  /// networkx declares a name once for each type of its values, so several keys may be the weight.
  void find_weight_keys(const char* place) {
    if (options_.weight || options_.columns.size() == 2) return;
    std::string name = "weight";
    if (options_.columns.empty()) {
      const WeightChoice chosen = choose_weight(attributes_);
      warn_of_other_weight(chosen, attributes_, text_.name(), options_.warn);
      if (chosen.weight) name = attributes_[*chosen.weight].name;
      // Gephi uses this key without declaring it.
      if (!chosen.weight) weight_ids_.add(name);
    } else {
      name = options_.columns[2];
    }
    fallback_ = absent_weight(name);
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      if (lower_case(attributes_[i].name) != lower_case(name)) continue;
      weight_ids_.add(keys_[i].id);
      if (keys_[i].fallback.place != nullptr) fallback_ = to_weight(keys_[i].fallback);
    }
    if (weight_ids_.size() == 0)
      text_.fail(place, fmt::format("the edges have no attribute {}", in_quotes(name)));
  }

  void open_graph(const XmlTag& tag, bool is_outermost) {
    if (is_outermost && std::exchange(has_graph_, true))
      text_.fail(tag.place, "the file has a second <graph>; give one at a time");
    if (is_outermost) find_weight_keys(tag.place);
    const std::string edges = choice(tag, "edgedefault", {"directed", "undirected"});
    if (!edges.empty()) scopes_.back().is_directed = edges == "directed";
  }

  int node_named(const XmlTag& tag, std::string_view attribute) {
    const int node = named_.node_names.add(required(tag, attribute));
    if (node == std::ssize(undeclared_)) undeclared_.push_back(tag.place);
    return node;
  }

  void open_node(const XmlTag& tag) {
    const int node = node_named(tag, "id");
    if (std::exchange(undeclared_[node], nullptr) == nullptr)
      text_.fail(tag.place,
                 fmt::format("two nodes have the id {}", in_quotes(named_.node_names[node])));
  }

  void add_pin(const XmlTag& tag, std::string_view attribute, PinRole role) {
    named_.hypergraph.pins.push_back(node_named(tag, attribute));
    named_.hypergraph.roles.push_back(role);
  }

  void open_edge(const XmlTag& tag) {
    named_.hypergraph.weights.push_back(fallback_);
    if (tag.name == "hyperedge") return;
    const std::string own = choice(tag, "directed", {"true", "false", "1", "0"});
    const bool is_arc = options_.directed == true ||
                        (own.empty() ? scopes_.back().is_directed : parse_boolean(own) == true);
    add_pin(tag, "source", is_arc ? PinRole::tail : PinRole::both);
    add_pin(tag, "target", is_arc ? PinRole::head : PinRole::both);
  }

  void open_endpoint(const XmlTag& tag) {
    const bool is_directed = is_one_of(choice(tag, "type", {"in", "out", "undir"}), {"in", "out"});
    if (is_directed && options_.directed != false) {
      text_.fail(tag.place, "the directions of a hyperedge are read only from HIF and XGI",
                 "undirected");
    }
    add_pin(tag, "node", is_directed ? PinRole::tail : PinRole::both);
  }

  [[nodiscard]] double to_weight(const Value& value) const {
    const std::string_view spelled = trimmed(value.spelled);
    const auto weight = parse_number(spelled);
    if (weight >= 0 && (*weight <= limits::number || spelled.find_first_of("nN") != spelled.npos))
      return *weight;
    text_.fail(value.place,
               fmt::format("an edge's weight must be a number from 0 to {}, or inf, not {}",
                           limits::number, in_quotes(spelled)),
               "weight");
  }

  const Text& text_;
  const GraphOptions& options_;
  NamedHypergraph named_;
  std::vector<Scope> scopes_;
  bool has_graph_ = false;
  /// The keys for edges, and the attribute that each declares.
  std::vector<Key> keys_;
  std::vector<Attribute> attributes_;
  Names weight_ids_;
  double fallback_ = 1;
  std::string value_;
  /// By node: where an edge first named it, or null once it has been declared.
  std::vector<const char*> undeclared_;
};

}  // namespace

NamedHypergraph read_graphml(const Text& text, const GraphOptions& options) {
  return GraphmlReader(text, options).read();
}

}  // namespace dsfm::io
