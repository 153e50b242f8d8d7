// HIF, the Hypergraph Interchange Format of XGI and HyperNetX.
#pragma once

#include <string>

#include "dsfm/io/graphs.hpp"
#include "io/text/json.hpp"

namespace dsfm::io {

/// Nodes come in the order of "nodes", and then as the incidences first name them. Pins may be
/// repeated in an undirected result. Throws FileError.
[[nodiscard]] NamedHypergraph read_hif(const JsonValue& root, const std::string& name,
                                       const GraphOptions& options);

/// An id that is spelled as a whole number is written as one.
[[nodiscard]] std::string format_hif(const NamedHypergraph& named);

}  // namespace dsfm::io
