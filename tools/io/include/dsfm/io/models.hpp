// Problems with many labels: graphical models in the formats of the UAI competition, and graphs
// with costs.
#pragma once

#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/io/arrays.hpp"
#include "dsfm/io/basics.hpp"
#include "dsfm/io/graphs.hpp"
#include "dsfm/labels.hpp"

namespace dsfm::io {

struct GraphicalModel {
  /// The number of labels of each variable.
  std::vector<int> labels;
  /// The variables of each factor.
  Lists scopes;
  /// −ln of each factor's entries, and +∞ for a probability of zero. The *last* variable of the
  /// scope changes fastest.
  std::vector<std::vector<double>> energies;
};

struct Observation {
  int variable = 0;
  int label = 0;
};

struct ModelOptions {
  /// Whether the entries are natural logarithms of probabilities. In a file named *.LG they are.
  bool logarithms = false;
  Warn warn = {};
};

[[nodiscard]] DSFM_API GraphicalModel read_model(const std::string& path,
                                                 const ModelOptions& options = {});

/// The file must hold one sample.
[[nodiscard]] DSFM_API std::vector<Observation> read_evidence(const std::string& path,
                                                              const GraphicalModel& model);

/// For a model with at most two labels a variable. The set is the variables with label 1, and
/// factor i is term i.
[[nodiscard]] DSFM_API Problem to_problem(const GraphicalModel& model,
                                          List<Observation> evidence = {});

/// For any model. Factor i is term i.
[[nodiscard]] DSFM_API LabelProblem to_label_problem(const GraphicalModel& model,
                                                     List<Observation> evidence = {});

/// A row of costs for each node, with one cost for each label, and +∞ for a label that is
/// forbidden. The file is .npy or text. The rows are in the order of the names, or in text each
/// starts with its node's name. If `may_be_longer`, rows beyond the names are returned. Of the
/// options it heeds only `encoding` and `warn`.
[[nodiscard]] DSFM_API Array read_node_costs(const std::string& path, const Names& names,
                                             bool may_be_longer = false,
                                             const GraphOptions& options = {});

/// Each edge of two nodes costs smoothness · its weight · the distance of their labels. A larger
/// edge costs smoothness · its weight unless all its nodes agree, and needs the Potts distance. An
/// infinite weight makes the nodes agree. Directions play no part.
[[nodiscard]] DSFM_API LabelProblem to_label_problem(const Hypergraph& graph, const Array& costs,
                                                     double smoothness = 1, Distance distance = {});

}  // namespace dsfm::io
