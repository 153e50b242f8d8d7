// The UAI competition's model, evidence and result files.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/models.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// With `logarithms`, or if the file is named *.LG, the entries are the natural logarithms of
/// probabilities.
[[nodiscard]] DSFM_API GraphicalModel read_uai(const Text& text, bool logarithms = false,
                                               const Warn& warn = {});
/// Takes the form with a leading number of samples too, if that is 1, and refuses several samples.
[[nodiscard]] DSFM_API std::vector<Observation> parse_evidence(const Text& text,
                                                               const GraphicalModel& model);
[[nodiscard]] DSFM_API std::string format_uai_result(std::span<const int> labelling);

}  // namespace dsfm::io
