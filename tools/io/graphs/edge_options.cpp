// What the options do to the edges of any format, once they have been read.
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "io/base/messages.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/rows.hpp"

namespace dsfm::io {
namespace {

class EdgeEditor {
 public:
  EdgeEditor(NamedHypergraph& named, const Text& text, const GraphOptions& options)
      : named_(named), graph_(named.hypergraph), text_(text), options_(options) {}

  void run() {
    if (options_.weight) std::ranges::fill(graph_.weights, *options_.weight);
    named_.had_directions = !graph_.roles.empty();
    if (options_.directed == false) graph_.roles.clear();
    if (options_.directed == true && !named_.had_directions) direct();
    drop_repeated_pins();
    if (options_.simple) merge_pairs();
  }

 private:
  [[nodiscard]] std::string place(std::size_t edge) const {
    const bool has_a_row =
        named_.format == GraphFormat::graph || named_.format == GraphFormat::edges;
    return has_a_row ? place_of_edge(text_, options_, edge)
                     : fmt::format("{}: edge {}", text_.name(), edge + 1);
  }

  void direct() {
    using enum GraphFormat;
    const GraphFormat format = named_.format;
    // A symmetric matrix has each arc both ways, which costs what an edge does.
    if (format == metis || format == matrix_market || format == adjacency) return;
    if ((format == hif || format == table) && !graph_.pins.empty())
      throw FileError(text_.name(), "the file gives an edge's nodes no order, and so no direction");
    for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
      if (const std::size_t pins = graph_.pins_of(edge).size(); pins > 2) {
        throw FileError(place(edge), fmt::format("an arc has two ends, but this edge has {}", pins),
                        format != edges ? ""
                        : pins == 3     ? "weighted"
                                        : "columns");
      }
    }
    direct_pairs(graph_);
  }

  void merge_role(std::size_t kept, std::size_t other) {
    if (!graph_.roles.empty() && graph_.roles[kept] != graph_.roles[other])
      graph_.roles[kept] = PinRole::both;
  }

  void move_pin(std::size_t to, std::size_t from) {
    graph_.pins[to] = graph_.pins[from];
    if (!graph_.roles.empty()) graph_.roles[to] = graph_.roles[from];
  }

  void keep_pins(std::size_t count) {
    graph_.pins.resize(count);
    if (!graph_.roles.empty()) graph_.roles.resize(count);
    graph_.starts.back() = count;
  }

  /// The place of an earlier pin of this edge that is the same node, or `kept` if there is none.
  std::size_t find_kept(Element pin, std::size_t begin, std::size_t kept, std::size_t size) {
    // A short edge is searched, which spares a large graph a miss of the cache for each pin.
    constexpr std::size_t longest_searched = 8;
    if (size <= longest_searched) {
      while (begin < kept && graph_.pins[begin] != pin) ++begin;
      return begin;
    }
    kept_at_.resize(graph_.nodes, 0);
    std::uint32_t& at = kept_at_[pin];
    if (at < begin || at >= kept || graph_.pins[at] != pin) at = static_cast<std::uint32_t>(kept);
    return at;
  }

  /// A loop, and a member on several rows of an incidence list, are too ordinary for a warning.
  void drop_repeated_pins() {
    std::string first_repeat;
    std::size_t repeats = 0;
    std::size_t kept = 0;
    for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
      const std::size_t begin = std::exchange(graph_.starts[edge], kept);
      const std::size_t size = graph_.starts[edge + 1] - begin;
      if (kept == begin && size == 2 && graph_.pins[begin] != graph_.pins[begin + 1]) {
        kept += 2;
        continue;
      }
      for (std::size_t at = begin; at < begin + size; ++at) {
        const std::size_t earlier = find_kept(graph_.pins[at], graph_.starts[edge], kept, size);
        if (earlier == kept) {
          move_pin(kept++, at);
          continue;
        }
        merge_role(earlier, at);
        if (size > 2 && repeats++ == 0)
          first_repeat =
              fmt::format("node {} in edge {}", named_.node_names[graph_.pins[at]], edge + 1);
      }
    }
    keep_pins(kept);
    if (repeats == 0 || named_.format == GraphFormat::incidence || named_.had_directions) return;
    notify(options_.warn,
           fmt::format("{}: a pin repeated in an edge counts once ({} in all, the first {})",
                       text_.name(), repeats, first_repeat));
  }

  /// An arc and its reverse become one edge that is cut either way.
  void merge_pair(std::size_t first, std::size_t again) {
    const auto ends = graph_.pins_of(first);
    if (graph_.weights[first] != graph_.weights[again]) {
      throw FileError(place(again),
                      fmt::format("the pair of {} and {} has the weight {}, and had {} before",
                                  in_quotes(named_.node_names[ends.front()]),
                                  in_quotes(named_.node_names[ends.back()]), graph_.weights[again],
                                  graph_.weights[first]));
    }
    const bool is_reversed = graph_.pins_of(again)[0] != ends[0];
    for (std::size_t end = 0; end < ends.size(); ++end)
      merge_role(graph_.starts[first] + end, graph_.starts[again] + (is_reversed ? 1 - end : end));
  }

  void merge_pairs() {
    std::vector<std::pair<std::uint64_t, std::size_t>> pairs;
    for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
      const auto ends = graph_.pins_of(edge);
      if (ends.empty() || ends.size() > 2) continue;
      const auto [low, high] = std::minmax(ends.front(), ends.back());
      pairs.emplace_back(static_cast<std::uint64_t>(low) << 32U | high, edge);
    }
    std::ranges::sort(pairs);
    std::vector<bool> is_repeat(graph_.edges(), false);
    for (std::size_t first = 0, i = 1; i < pairs.size(); ++i) {
      if (pairs[i].first != pairs[first].first) {
        first = i;
      } else {
        merge_pair(pairs[first].second, pairs[i].second);
        is_repeat[pairs[i].second] = true;
      }
    }
    remove_edges(is_repeat);
  }

  void remove_edges(const std::vector<bool>& is_removed) {
    Names names;
    std::size_t edges = 0;
    std::size_t kept = 0;
    for (std::size_t edge = 0; edge < is_removed.size(); ++edge) {
      if (is_removed[edge]) continue;
      const std::size_t begin = graph_.starts[edge];
      graph_.starts[edges] = kept;
      graph_.weights[edges++] = graph_.weights[edge];
      for (std::size_t at = begin; at < graph_.starts[edge + 1]; ++at) move_pin(kept++, at);
      if (named_.edge_names.size() > 0) names.add(named_.edge_names[static_cast<int>(edge)]);
    }
    named_.edge_names = std::move(names);
    graph_.weights.resize(edges);
    graph_.starts.resize(edges + 1);
    keep_pins(kept);
  }

  NamedHypergraph& named_;
  Hypergraph& graph_;
  const Text& text_;
  const GraphOptions& options_;
  /// By node: where it was last kept as a pin of a long edge.
  std::vector<std::uint32_t> kept_at_;
};

}  // namespace

void apply_edge_options(NamedHypergraph& named, const Text& text, const GraphOptions& options) {
  EdgeEditor(named, text, options).run();
}

}  // namespace dsfm::io
