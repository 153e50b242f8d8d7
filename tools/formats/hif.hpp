// HIF, the Hypergraph Interchange Format of XGI and HyperNetX.
#pragma once

#include <string>

#include "formats/hypergraph.hpp"

namespace dsfm::tools {

/// Nodes come in the order of "nodes", and then as the incidences first name them. Pins may be
/// repeated in an undirected result. Throws FileError.
[[nodiscard]] Hypergraph read_hif(const Text& text, const Warn& warn);

/// An id that is spelled as a whole number is written as one.
[[nodiscard]] std::string format_hif(const Hypergraph& hypergraph);

}  // namespace dsfm::tools
