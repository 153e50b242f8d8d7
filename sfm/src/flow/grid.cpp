#include "flow/grid.hpp"

#include <algorithm>
#include <functional>

#include "families/pairs.hpp"
#include "flow/stencil_network.hpp"

namespace dsfm {
namespace {

/// A stencil takes room for every element, so at least this share of its places must hold an edge.
constexpr double least_density = 0.2;
/// A shorter list of pairs is not worth the look.
constexpr std::size_t fewest_pairs = 256;

/// Sorts lists of pairs into stencils.
class PairSorter {
 public:
  PairSorter(Grid& grid, int elements, std::span<const State> states)
      : grid_(grid), elements_(elements), states_(states) {}

  /// Whether a sample of the pairs has so few steps that `sort` is worth trying.
  [[nodiscard]] bool looks_regular(std::span<const Pair> pairs) const {
    constexpr std::size_t samples = 509;
    std::vector<int> reaches;
    const std::size_t stride = pairs.size() / samples | 1U;
    for (std::size_t i = 0; i < pairs.size() && reaches.size() <= most_stencil_reaches;
         i += stride) {
      const auto [u, v] = pairs[i].ends;
      if (is_free(u) && is_free(v) && std::ranges::count(reaches, std::abs(v - u)) == 0)
        reaches.push_back(std::abs(v - u));
    }
    return reaches.size() <= most_stencil_reaches && is_dense(pairs.size(), reaches.size());
  }

  /// Returns false if they have too many steps.
  bool sort(std::span<const Pair> pairs, bool directed) {
    std::vector<Stencil> found;
    // Remembers, by a hash of the step, where its weights are.
    struct Place {
      int step = 0;
      double* weights = nullptr;
    };
    constexpr unsigned hash_bits = 10;
    std::array<Place, 1U << hash_bits> places{};
    for (const auto& [ends, weight] : pairs) {
      const auto [u, v] = ends;
      if (!states_.empty() && !(is_free(u) && is_free(v))) {
        fold(u, v, weight, directed);
        continue;
      }
      const int step = directed ? v - u : std::abs(v - u);
      Place& place = places[static_cast<std::uint32_t>(step) * 2654435761U >> (32 - hash_bits)];
      if (place.step != step) {
        auto stencil = std::ranges::find(found, step, &Stencil::step);
        if (stencil == found.end()) {
          if (found.size() == 2 * most_stencil_reaches || !is_dense(pairs.size(), found.size() + 1))
            return false;
          stencil = found.insert(stencil, {.step = step, .directed = directed});
          stencil->weights.assign(elements_ - stencil->reach(), 0.0);
        }
        place = {step, stencil->weights.data()};
      }
      place.weights[std::min(u, v)] += weight;
    }
    for (Stencil& stencil : found) {
      stencil.measure(stencil.weights);
      grid_.stencils.push_back(std::make_shared<const Stencil>(std::move(stencil)));
    }
    return true;
  }

  [[nodiscard]] bool is_dense(std::size_t pairs, std::size_t stencils) const {
    return static_cast<double>(pairs) >= least_density * elements_ * static_cast<double>(stencils);
  }

 private:
  [[nodiscard]] bool is_free(Element v) const {
    return states_.empty() || states_[v] == State::free;
  }

  void fold(Element u, Element v, double weight, bool directed) {
    grid_.cost_in.resize(elements_, 0.0);
    grid_.cost_out.resize(elements_, 0.0);
    const auto fold_arc = [&](Element from, Element to) {
      if (is_free(from) && states_[to] == State::out) grid_.cost_in[from] += weight;
      if (is_free(to) && states_[from] == State::in) grid_.cost_out[to] += weight;
    };
    fold_arc(u, v);
    if (!directed) fold_arc(v, u);
  }

  Grid& grid_;
  int elements_;
  std::span<const State> states_;
};

}  // namespace

void Grid::list_reaches() {
  for (const auto& stencil : stencils) reaches.push_back(stencil->reach());
  std::ranges::sort(reaches, std::greater());
  reaches.erase(std::unique(reaches.begin(), reaches.end()), reaches.end());
}

std::optional<Grid> find_grid(const Model& model, std::span<const State> states) {
  Grid grid;
  PairSorter sorter(grid, model.elements(), states);
  std::vector<std::pair<std::span<const Pair>, bool>> lists;
  for (const auto& family : model.families) {
    if (const auto stencils = family->stencils(); !stencils.empty()) {
      grid.stencils.insert(grid.stencils.end(), stencils.begin(), stencils.end());
    } else if (family->size() == 0) {
      continue;
    } else if (Model::is<Edges>(*family)) {
      lists.emplace_back(model.find<Edges>()->pairs(), false);
    } else if (Model::is<Arcs>(*family)) {
      lists.emplace_back(model.find<Arcs>()->pairs(), true);
    } else {
      return std::nullopt;
    }
  }
  for (const auto& [pairs, directed] : lists) {
    if (pairs.size() < fewest_pairs || !sorter.looks_regular(pairs) ||
        !sorter.sort(pairs, directed))
      return std::nullopt;
  }
  grid.list_reaches();
  if (grid.reaches.empty() || grid.reaches.size() > most_stencil_reaches) return std::nullopt;
  return grid;
}

}  // namespace dsfm
