// XGI's own JSON, in which "edge-dict" gives each edge's nodes.
#include <fmt/core.h>

#include <string>
#include <vector>

#include "io/base/limits.hpp"
#include "io/graphs/formats.hpp"
#include "io/graphs/ids.hpp"

namespace dsfm::io {
namespace {

/// A key is always a string, so here 7 and "7" are one id.
void add_xgi_pins(NamedHypergraph& named, const std::vector<JsonValue>& ids, PinRole role) {
  for (const JsonValue& id : ids) {
    named.hypergraph.pins.push_back(add_json_id(named.node_names, id));
    named.hypergraph.roles.push_back(role);
  }
}

void read_xgi_edge_data(NamedHypergraph& named, const JsonValue& data, bool ignores_weights) {
  for (const std::string_view id : data.keys()) {
    const JsonValue attributes = data[id];
    const auto edge = named.edge_names.find(id);
    if (!edge) attributes.fail("\"edge-dict\" has no such edge");
    const auto weight = attributes.find("weight");
    if (attributes.key_count() > (weight ? 1 : 0)) named.had_attributes = true;
    if (!weight || ignores_weights) continue;
    if (weight->number() < 0 || weight->number() > limits::number)
      weight->fail(fmt::format("an edge's weight must be from 0 to {}", limits::number));
    named.hypergraph.weights[*edge] = weight->number();
  }
}

}  // namespace

NamedHypergraph read_xgi(const JsonValue& root, bool ignores_weights) {
  root.allow_keys({"type", "hypergraph-data", "node-data", "edge-data", "edge-dict"});
  NamedHypergraph named;
  named.format = GraphFormat::xgi;
  if (const auto data = root.find("hypergraph-data")) named.had_attributes = data->key_count() > 0;
  if (const auto nodes = root.find("node-data")) {
    for (const std::string_view id : nodes->keys()) {
      add_json_key(named.node_names, id, *nodes);
      if ((*nodes)[id].key_count() > 0) named.had_attributes = true;
    }
  }
  Hypergraph& hypergraph = named.hypergraph;
  bool is_directed = false;
  const JsonValue edges = root["edge-dict"];
  for (const std::string_view id : edges.keys()) {
    add_json_key(named.edge_names, id, edges);
    const std::vector<JsonValue> members = edges[id].items();
    if (members.size() == 2 && members[0].is_array()) {
      add_xgi_pins(named, members[0].items(), PinRole::tail);
      add_xgi_pins(named, members[1].items(), PinRole::head);
      is_directed = true;
    } else {
      add_xgi_pins(named, members, PinRole::both);
    }
    hypergraph.starts.push_back(hypergraph.pins.size());
  }
  if (!is_directed) hypergraph.roles.clear();
  hypergraph.nodes = named.node_names.size();
  hypergraph.weights.assign(hypergraph.edges(), 1.0);
  if (const auto data = root.find("edge-data")) read_xgi_edge_data(named, *data, ignores_weights);
  return named;
}

}  // namespace dsfm::io
