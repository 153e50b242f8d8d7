// One list of ids a line: an edge list, or a list of sets.
#pragma once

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

}  // namespace dsfm::tools
