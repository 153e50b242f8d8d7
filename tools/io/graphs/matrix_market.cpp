// A square Matrix Market file, as the adjacency matrix of a graph.
#include <fmt/core.h>

#include <string>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

constexpr std::string_view banner_word = "matrixmarket";

/// Where the banner's first word ends, or null. Some collections write one % before it.
const char* after_banner_word(const Text& text) {
  for (Scanner scanner(text); !scanner.finished() && !scanner.has_field();) {
    std::string_view line = scanner.skip_line();
    line.remove_prefix(std::min(line.find_first_not_of("% \t"), line.size()));
    if (lower_case(line.substr(0, banner_word.size())) == banner_word)
      return line.data() + banner_word.size();
  }
  return nullptr;
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(const Text& text, bool ignores_weights)
      : text_(text), scanner_(text), ignores_weights_(ignores_weights) {}

  NamedHypergraph read() {
    read_banner();
    read_size();
    if (is_array_) {
      read_array();
    } else {
      read_coordinates();
    }
    if (scanner_.seek_field()) scanner_.fail("more entries than the header promises");
    if (symmetry_ == "general") direct_pairs(graph_);
    const int nodes = graph_.nodes;
    return {.hypergraph = std::move(graph_),
            .node_names = Names(1, nodes),
            .format = GraphFormat::matrix_market};
  }

 private:
  std::string keyword(std::string_view what, std::initializer_list<std::string_view> words) {
    std::string word = lower_case(scanner_.field(what));
    if (!is_one_of(word, words))
      scanner_.fail(fmt::format("{} cannot be {}", what, in_quotes(word)));
    return word;
  }

  void read_banner() {
    const char* const banner = after_banner_word(text_);
    if (banner == nullptr) scanner_.fail("a Matrix Market file starts with \"%%MatrixMarket\"");
    scanner_.move_to(banner);
    keyword("the kind of object", {"matrix"});
    is_array_ = keyword("the matrix's layout", {"coordinate", "array"}) == "array";
    field_ = keyword("the kind of entry",
                     {"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
    symmetry_ = keyword("the symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
    if (is_array_ && field_ == "pattern") scanner_.fail("an array cannot be a pattern");
    if ((field_ == "complex" || symmetry_ == "skew-symmetric") && !ignores_weights_) {
      text_.fail(banner, "a complex or skew-symmetric matrix has entries that can be no weights",
                 "weight");
    }
    scanner_.skip_line();
  }

  void read_size() {
    scanner_.seek_field();
    const std::int64_t rows = scanner_.integer("the number of rows, in a file of this size,", 0,
                                               limits::elements_in(scanner_.bytes_left()));
    const std::int64_t columns = scanner_.integer("the number of columns", 0, limits::elements);
    if (rows != columns) {
      scanner_.fail(fmt::format("a graph's matrix is square, but this has {} rows and {} columns",
                                rows, columns));
    }
    graph_.nodes = static_cast<int>(rows);
    if (!is_array_) entries_ = scanner_.integer("the number of entries", 0, limits::pins / 2);
    scanner_.end_line("the matrix's size");
  }

  void read_coordinates() {
    for (std::int64_t entry = 0; entry < entries_; ++entry) {
      if (!scanner_.seek_field()) {
        scanner_.fail(
            fmt::format("the header promises {} entries, but the file has {}", entries_, entry));
      }
      const auto row = static_cast<int>(scanner_.integer("the row", 1, graph_.nodes));
      const auto column = static_cast<int>(scanner_.integer("the column", 1, graph_.nodes));
      read_value(row - 1, column - 1);
    }
  }

  /// Column by column. A symmetric array has only its lower triangle.
  void read_array() {
    for (int column = 0; column < graph_.nodes; ++column) {
      const int first = symmetry_ == "general"          ? 0
                        : symmetry_ == "skew-symmetric" ? column + 1
                                                        : column;
      for (int row = first; row < graph_.nodes; ++row) {
        scanner_.seek_field();
        read_value(row, column);
      }
    }
  }

  void read_value(int row, int column) {
    double weight = 1;
    if (field_ != "pattern") {
      const std::string_view value = scanner_.field("the entry's value");
      weight = ignores_weights_ && parse_number(value)
                   ? *parse_number(value)
                   : scanner_.to_weight("the entry's value", value, "weight");
    }
    if (field_ == "complex" && scanner_.number("the imaginary part") != 0) weight = 1;
    if (weight != 0) add_pair(graph_, {row, column, weight});
    scanner_.end_line("the entry");
  }

  const Text& text_;
  Scanner scanner_;
  bool ignores_weights_;
  bool is_array_ = false;
  std::string field_;
  std::string symmetry_;
  std::int64_t entries_ = 0;
  Hypergraph graph_;
};

}  // namespace

bool is_matrix_market(const Text& text) { return after_banner_word(text) != nullptr; }

NamedHypergraph read_matrix_market(const Text& text, bool ignores_weights) {
  return MatrixMarketReader(text, ignores_weights).read();
}

}  // namespace dsfm::io
