// Takes a Boost.Graph graph as a cut term. Only this header needs Boost.
#pragma once

#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/range/iterator_range.hpp>
#include <vector>

#include "dsfm/problem.hpp"

namespace dsfm {

/// Adds the weight of the graph's edges that the set cuts: in a directed graph, those that leave
/// it. `elements` maps each vertex to its element.
template <class Graph, class WeightMap, class ElementMap>
TermId add_graph_cut(Problem& problem, const Graph& graph, WeightMap weights, ElementMap elements) {
  using boost::get;
  std::vector<Edge> cut;
  for (const auto& edge : boost::make_iterator_range(edges(graph))) {
    cut.push_back({static_cast<Element>(get(elements, source(edge, graph))),
                   static_cast<Element>(get(elements, target(edge, graph))),
                   static_cast<double>(get(weights, edge))});
  }
  return problem.add_cut(cut,
                         boost::is_directed(graph) ? Direction::directed : Direction::undirected);
}

/// The same, with each vertex's index as its element.
template <class Graph, class WeightMap>
TermId add_graph_cut(Problem& problem, const Graph& graph, WeightMap weights) {
  return add_graph_cut(problem, graph, weights, get(boost::vertex_index, graph));
}

}  // namespace dsfm
