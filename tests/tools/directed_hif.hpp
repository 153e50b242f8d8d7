#pragma once

#include <string_view>

namespace dsfm::test {

/// Cutting {a} off costs 5, {a, b} 7, {a, c} 5 + 1 and {a, b, c} 2 + 1. The edge back from d is
/// free.
inline constexpr std::string_view directed_hif =
    R"({"network-type": "directed", "nodes": [{"node": "alone"}],
  "edges": [{"edge": 1, "weight": 5}, {"edge": 2, "attrs": {"weight": 2}}, {"edge": 4, "weight": 9}],
  "incidences": [
    {"edge": 1, "node": "a", "direction": "tail"}, {"edge": 1, "node": "b", "direction": "head"},
    {"edge": 1, "node": "c", "direction": "head"}, {"edge": 2, "node": "b", "direction": "tail"},
    {"edge": 2, "node": "d", "direction": "head"}, {"edge": 3, "node": "c", "direction": "tail"},
    {"edge": 3, "node": "d", "direction": "head"}, {"edge": 4, "node": "d", "direction": "tail"},
    {"edge": 4, "node": "a", "direction": "head"}]})";

}  // namespace dsfm::test
