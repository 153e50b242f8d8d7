// HIF, the Hypergraph Interchange Format of XGI and HyperNetX.
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/graphs/ids.hpp"

namespace dsfm::io {
namespace {

/// Ids of one kind. Results spell 7 and "7" alike, so a file must not use both.
class Ids {
 public:
  int intern(const JsonValue& id) {
    const int index = add_json_id(names_, id);
    if (index == std::ssize(is_string_)) is_string_.push_back(id.is_string());
    if (is_string_[index] != id.is_string()) {
      id.fail(
          fmt::format("{0} and \"{0}\" both occur, and may or may not be one id", names_[index]));
    }
    return index;
  }

  [[nodiscard]] int size() const { return names_.size(); }
  [[nodiscard]] Names take() { return std::move(names_); }

 private:
  Names names_;
  std::vector<bool> is_string_;
};

struct Incidence {
  int edge = 0;
  int node = 0;
  PinRole role = PinRole::both;
};

std::vector<JsonValue> records(const JsonValue& root, std::string_view key) {
  const auto list = root.find(key);
  return list ? list->items() : std::vector<JsonValue>();
}

/// A record's own weight, or else the `attribute`. HyperNetX writes its default of 1 beside an
/// attribute that the user gave.
std::optional<JsonValue> chosen_weight(const std::optional<JsonValue>& own,
                                       const std::optional<JsonValue>& attribute) {
  return attribute && attribute->is_number() && (!own || own->number() == 1) ? attribute : own;
}

class HifReader {
 public:
  NamedHypergraph read(const JsonValue& root, std::optional<bool> directed, const Warn& warn) {
    if (root.find("format"))
      root.fail("this is no HIF file; for a dsfm problem file, use read_problem");
    root.allow_keys({"network-type", "metadata", "incidences", "nodes", "edges"});
    if (const auto metadata = root.find("metadata")) had_attributes_ = metadata->key_count() > 0;
    for (const JsonValue& record : records(root, "nodes")) read_node(record);
    for (const JsonValue& record : records(root, "edges")) read_edge(record);
    for (const JsonValue& record : root["incidences"].items()) read_incidence(record);
    if (has_pin_weights_)
      notify(warn, "the weights of incidences are ignored; an edge's weight goes in \"edges\"");
    if (has_textual_weights_)
      notify(warn, "an edge's \"attrs.weight\" is ignored where it is not a number");
    const bool stated = is_directed(root, directed ? Warn() : warn);
    return assemble(stated || (directed == true && has_directions_));
  }

 private:
  /// Returns "attrs.weight", which may be of any type, and notes whether there is more.
  std::optional<JsonValue> read_attributes(const JsonValue& record) {
    const auto attributes = record.find("attrs");
    if (!attributes || attributes->key_count() == 0) return std::nullopt;
    const auto weight = attributes->find("weight");
    if (attributes->key_count() > 1 || !weight || !weight->is_number()) had_attributes_ = true;
    return weight;
  }

  void read_node(const JsonValue& record) {
    record.allow_keys({"node", "weight", "attrs"});
    const int node = nodes_.intern(record["node"]);
    auto own = record.find("weight");
    if (own && !own->is_number()) {
      own.reset();
      had_attributes_ = true;
    }
    if (const auto weight = chosen_weight(own, read_attributes(record))) {
      node_weights_.resize(nodes_.size(), 1);
      node_weights_[node] = weight->number();
    }
  }

  std::optional<double> edge_weight(const JsonValue& record) {
    const auto own = record.find("weight");
    if (const auto attributes = record.find("attrs")) attributes->require_object();
    const auto attribute = read_attributes(record);
    const auto weight = chosen_weight(own, attribute);
    if (attribute && !attribute->is_number() && (!own || own->number() == 1))
      has_textual_weights_ = true;
    if (!weight) return std::nullopt;
    if (weight->number() < 0 || weight->number() > limits::number)
      weight->fail(fmt::format("an edge's weight must be from 0 to {}", limits::number));
    return weight->number();
  }

  void read_edge(const JsonValue& record) {
    record.allow_keys({"edge", "weight", "attrs"});
    const int edge = edges_.intern(record["edge"]);
    weights_.resize(edges_.size());
    const auto weight = edge_weight(record);
    if (weight && weights_[edge] && weight != weights_[edge])
      record.fail("the edge was listed before with another weight");
    if (weight) weights_[edge] = weight;
  }

  void read_incidence(const JsonValue& record) {
    record.allow_keys({"edge", "node", "weight", "direction", "attrs"});
    PinRole role = PinRole::both;
    if (const auto direction = record.find("direction")) {
      role = direction->string() == "tail" ? PinRole::tail : PinRole::head;
      if (role == PinRole::head && direction->string() != "head")
        direction->fail(fmt::format("{} is not one of head, tail", in_quotes(direction->string())));
      has_directions_ = true;
    }
    const auto weight = chosen_weight(record.find("weight"), read_attributes(record));
    if (weight && weight->number() != 1) has_pin_weights_ = true;
    incidences_.push_back({edges_.intern(record["edge"]), nodes_.intern(record["node"]), role});
  }

  [[nodiscard]] bool is_directed(const JsonValue& root, const Warn& warn) const {
    const auto type = root.find("network-type");
    if (!type) {
      if (has_directions_)
        notify(warn, "read as directed, since it has directions and no \"network-type\"");
      return has_directions_;
    }
    const std::string& name = type->string();
    if (name == "directed") return true;
    if (name != "undirected" && name != "asc")
      type->fail(fmt::format("{} is not one of undirected, directed, asc", in_quotes(name)));
    if (has_directions_)
      notify(warn, fmt::format("directions are ignored, since the \"network-type\" is {}", name));
    return false;
  }

  NamedHypergraph assemble(bool directed) {
    std::ranges::sort(incidences_, {},
                      [](const Incidence& i) { return std::pair(i.edge, i.node); });
    weights_.resize(edges_.size());
    NamedHypergraph result;
    Hypergraph& hypergraph = result.hypergraph;
    hypergraph.nodes = nodes_.size();
    auto next = incidences_.begin();
    for (int edge = 0; edge < edges_.size(); ++edge) {
      hypergraph.weights.push_back(weights_[edge].value_or(1));
      for (; next != incidences_.end() && next->edge == edge; ++next) {
        hypergraph.pins.push_back(next->node);
        if (directed) hypergraph.roles.push_back(next->role);
      }
      hypergraph.starts.push_back(hypergraph.pins.size());
    }
    if (!node_weights_.empty()) node_weights_.resize(nodes_.size(), 1);
    result.node_weights = std::move(node_weights_);
    result.had_attributes = had_attributes_;
    result.node_names = nodes_.take();
    result.edge_names = edges_.take();
    return result;
  }

  Ids nodes_;
  Ids edges_;
  std::vector<std::optional<double>> weights_;
  std::vector<double> node_weights_;
  std::vector<Incidence> incidences_;
  bool has_directions_ = false;
  bool has_pin_weights_ = false;
  bool has_textual_weights_ = false;
  bool had_attributes_ = false;
};

std::string json_id(const Names& names, std::size_t index) {
  const std::string name = name_or_number(names, index);
  const auto number = parse_integer(name);
  return number && std::to_string(*number) == name ? name : json_string(name);
}

}  // namespace

NamedHypergraph read_hif(const JsonValue& root, const std::string& name,
                         const GraphOptions& options) {
  return HifReader().read(root, options.directed, [&](const Warning& warning) {
    notify(options.warn, name + ": " + warning.message);
  });
}

std::string format_hif(const NamedHypergraph& named) {
  const Hypergraph& hypergraph = named.hypergraph;
  std::vector<std::string> nodes;
  nodes.reserve(hypergraph.nodes);
  for (int node = 0; node < hypergraph.nodes; ++node) {
    const std::string weight = named.node_weights.empty()
                                   ? ""
                                   : fmt::format(R"(, "weight": {})", named.node_weights[node]);
    nodes.push_back(fmt::format(R"({{"node": {}{}}})", json_id(named.node_names, node), weight));
  }

  const bool directed = !hypergraph.roles.empty();
  std::vector<std::string> edges;
  std::vector<std::string> incidences;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const std::string id = json_id(named.edge_names, edge);
    edges.push_back(fmt::format(R"({{"edge": {}, "weight": {}}})", id, hypergraph.weight_of(edge)));
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      const auto add = [&](std::string_view rest) {
        incidences.push_back(fmt::format(R"({{"edge": {}, "node": {}{}}})", id,
                                         json_id(named.node_names, hypergraph.pins[at]), rest));
      };
      if (!directed) add("");
      if (directed && hypergraph.roles[at] != PinRole::head) add(R"(, "direction": "tail")");
      if (directed && hypergraph.roles[at] != PinRole::tail) add(R"(, "direction": "head")");
    }
  }
  return fmt::format(
      "{{\"network-type\": \"{}\",\n\"nodes\": [\n{}],\n\"edges\": [\n{}],\n\"incidences\": "
      "[\n{}]}}\n",
      directed ? "directed" : "undirected", fmt::join(nodes, ",\n"), fmt::join(edges, ",\n"),
      fmt::join(incidences, ",\n"));
}

}  // namespace dsfm::io
