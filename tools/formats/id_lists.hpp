// One list of ids a line: an edge list, or a list of sets.
#pragma once

#include "dsfm/problem.hpp"
#include "formats/errors.hpp"
#include "formats/lists.hpp"
#include "formats/names.hpp"
#include "formats/text.hpp"

namespace dsfm::tools {

struct IdLists {
  Lists lists;
  Names names;
};

/// Whole numbers run from 1, or from 0 if it occurs, up to the largest, used or not. Numbers too
/// sparse for that are taken in ascending order, and any other ids in order of appearance.
[[nodiscard]] IdLists read_id_lists(const Text& text, const Warn& warn);

/// The weight of the items on the chosen lists (term 0), plus each chosen list's cost (term 1).
/// Items weigh 1 if no weights are given.
[[nodiscard]] Problem cover_problem(const Lists& lists, std::span<const double> item_weights,
                                    std::span<const double> costs);

}  // namespace dsfm::tools
