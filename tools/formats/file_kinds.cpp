#include "formats/file_kinds.hpp"

#include <string>

#include "formats/errors.hpp"
#include "formats/scanner.hpp"
#include "formats/words.hpp"

namespace dsfm::tools {

void refuse_other_formats(const Text& text) {
  if (lower_case(text.content().substr(0, 14)) == "%%matrixmarket") {
    throw FileError(text.name(), "this is a Matrix Market file, which dsfm does not read");
  }
  for (Scanner scanner(text); scanner.seek_field(); scanner.skip_line()) {
    const std::string first = lower_case(scanner.field(""));
    if (first == "c") continue;  // A DIMACS comment.
    const std::string second = scanner.seek_field() ? lower_case(scanner.field("")) : "";
    if (first == "p" && second == "max" && scanner.has_field()) {
      throw FileError(text.name(), "this is a DIMACS network; use dsfm solve");
    }
    if ((first == "markov" || first == "bayes") && parse_integer(second)) {
      throw FileError(text.name(), "this is a UAI model; use dsfm map");
    }
    return;
  }
}

}  // namespace dsfm::tools
