#pragma once

#include <optional>

#include "model/contraction.hpp"

namespace dsfm {

/// A model's components, shared out between the engines.
struct Partition {
  /// Those whose terms all have flow forms.
  Part for_flow;
  Part for_oracle;
};

/// Returns nothing if every component needs the oracle engine. The parts may refer to the model's
/// families.
[[nodiscard]] std::optional<Partition> partition(const Model& model);

}  // namespace dsfm
