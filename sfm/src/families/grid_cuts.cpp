// The edges of grids, kept as stencils.
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <numeric>

#include "dsfm/grid.hpp"
#include "families/pairs.hpp"
#include "model/problem_data.hpp"
#include "model/stencil.hpp"
#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

/// Calls visit(first end, second end, weight) for each edge whose lower end is in [begin, end).
template <class Weights, class Visit>
DSFM_ALWAYS_INLINE void for_edges_in(const Stencil& stencil, Weights weights, std::size_t begin,
                                     std::size_t end, const Visit& visit) {
  const int to_first = std::max(0, -stencil.step);
  for (auto v = static_cast<Element>(begin); v < static_cast<Element>(end); ++v) {
    if (weights[v] > 0) visit(v + to_first, v + to_first + stencil.step, weights[v]);
  }
}

/// The same for at least those edges that have a bit of `wanted` in the one-byte flag of an end. If
/// that is 0, for at least those whose ends' flags differ. Eight edges are ruled out at a time.
template <class Flag, class Visit>
void for_edges_where(const Stencil& stencil, const Flag* flags, std::uint8_t wanted,
                     const Visit& visit) {
  using Word = std::uint64_t;
  const Word in_each_byte = ~Word{0} / UINT8_MAX * wanted;
  const Flag* const others = flags + stencil.reach();
  stencil.with_weights([&](auto weights) {
    std::size_t v = 0;
    for (; v + sizeof(Word) <= weights.size(); v += sizeof(Word)) {
      Word own = 0;
      Word other = 0;
      std::memcpy(&own, flags + v, sizeof own);
      std::memcpy(&other, others + v, sizeof other);
      if (wanted == 0 ? own != other : ((own | other) & in_each_byte) != 0)
        for_edges_in(stencil, weights, v, v + sizeof(Word), visit);
    }
    for_edges_in(stencil, weights, v, weights.size(), visit);
  });
}

template <class Visit>
void for_edges(const Stencil& stencil, const Visit& visit) {
  stencil.with_weights(
      [&](auto weights) { for_edges_in(stencil, weights, 0, weights.size(), visit); });
}

/// The sum of the weights where two lists of flags differ.
double small_total(std::span<const std::uint16_t> weights, const std::uint8_t* own,
                   const std::uint8_t* other) {
  constexpr std::size_t run_length = UINT16_MAX;
  double total = 0;
  platform::with_wide_vectors([&] {
    for (std::size_t first = 0; first < weights.size(); first += run_length) {
      std::uint32_t sum = 0;
      for (std::size_t v = first, end = std::min(weights.size(), first + run_length); v < end; ++v)
        sum += static_cast<std::uint16_t>((own[v] ^ other[v]) * weights[v]);
      total += sum;
    }
  });
  return total;
}

class GridCuts final : public Family, public FlowForm {
 public:
  static constexpr FamilyKind tag{"grid cuts"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(Stencil stencil, std::size_t edges) {
    stencils_.push_back(std::make_shared<const Stencil>(std::move(stencil)));
    size_ += edges;
    list_ = std::make_shared<LazyList>();
  }

  [[nodiscard]] std::span<const std::shared_ptr<const Stencil>> stencils() const override {
    return stencils_;
  }
  [[nodiscard]] const FlowForm* flow_form() const override { return this; }
  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::size_t pins() const override { return 2 * size_; }

  [[nodiscard]] convex::Sum total(const Membership& set) const override {
    convex::Sum sum;
    for (const auto& stencil : stencils_) {
      if (stencil->weights.empty()) {
        sum += small_total(stencil->small_weights, set.data(), set.data() + stencil->reach());
        continue;
      }
      for_edges_where(*stencil, set.data(), 0, [&](Element u, Element v, double weight) {
        if (set[u] != set[v]) sum += weight;
      });
    }
    return sum;
  }
  [[nodiscard]] double surplus(const Membership& set) const override { return total(set).value(); }

  void add_magnitudes(std::span<double> sums) const override {
    for (const auto& stencil : stencils_) stencil->add_magnitudes(0, sums);
  }

  void add_marginals(Marginals& sums) const override {
    constexpr std::size_t run_length = 1024;
    for (std::size_t first = 0; first < sums.largest.size(); first += run_length) {
      std::array<double, run_length> degrees{};
      for (const auto& stencil : stencils_)
        stencil->add_magnitudes(static_cast<Element>(first), degrees);
      for (std::size_t v = first; v < std::min(first + run_length, sums.largest.size()); ++v) {
        sums.largest[v] += degrees[v - first];
        sums.smallest[v] -= degrees[v - first];
      }
    }
  }

  void measure(Granularity& granularity) const override {
    for (const auto& stencil : stencils_) granularity.see(stencil->granularity);
  }

  void contract(Contraction& contraction) const override {
    Edges::Contractor contractor(contraction, size_);
    for (const auto& stencil : stencils_) {
      for_edges_where(*stencil, contraction.states().data(), static_cast<std::uint8_t>(State::free),
                      [&](Element u, Element v, double weight) { contractor.add(u, v, weight); });
    }
  }

  // The rest needs the edges one by one.
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return list().support(term);
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    return list().value(term, set);
  }
  void values_along(std::size_t term, Chain chain, std::span<double> values) const override {
    list().values_along(term, chain, values);
  }
  [[nodiscard]] TermView view(std::size_t term) const override { return list().view(term); }
  [[nodiscard]] std::optional<Gadgets::PairList> pair_list() const override {
    return list().pair_list();
  }
  void add_to(Gadgets& gadgets) const override { list().add_to(gadgets); }
  void add_capped(double ceiling, Model& model) const override {
    list().add_capped(ceiling, model);
  }

 private:
  struct LazyList {
    std::once_flag made;
    Edges edges;
  };

  [[nodiscard]] const Edges& list() const {
    std::call_once(list_->made, [&] {
      list_->edges.reserve_more(size_);
      for (const auto& stencil : stencils_)
        for_edges(*stencil,
                  [&](Element u, Element v, double weight) { list_->edges.add(u, v, weight); });
    });
    return list_->edges;
  }

  std::vector<std::shared_ptr<const Stencil>> stencils_;
  std::size_t size_ = 0;
  std::shared_ptr<LazyList> list_;
};

/// The pairs of cells that lie a given offset apart, as runs of consecutive lower ends.
class PairRuns {
 public:
  PairRuns(const TermChecks& checks, int elements, std::span<const int> shape,
           std::span<const int> offset) {
    checks.count("numbers in the offset", offset.size(), shape.size());
    double cells = 1;
    std::string sides;
    for (const int side : shape) {
      cells = side == 0 ? 0 : cells * side;
      sides += fmt::format("{}{}", sides.empty() ? "" : " × ", side);
    }
    if (cells > elements || std::ranges::any_of(shape, [](int side) { return side < 0; }))
      checks.fail(fmt::format("a grid of {} does not fit in {} elements", sides, elements));
    if (std::ranges::count(offset, 0) == std::ssize(offset))
      checks.fail("a pixel cannot be its own neighbour");
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      if (std::abs(std::int64_t{offset[axis]}) >= shape[axis]) return;
    }
    pairs = 1;
    for (std::size_t axis = shape.size(); axis-- > 0; cells_ *= shape[axis]) {
      axes_.push_back({shape[axis] - std::abs(offset[axis]), cells_});
      pairs *= axes_.back().extent;
      step += offset[axis] * cells_;
      first_ += std::max(0, -offset[axis]) * cells_;
    }
    first_ += std::min(0, step);
  }

  [[nodiscard]] std::size_t lower_ends() const { return cells_ - std::abs(step); }

  /// Gives `weights` an entry for each lower end. It calls fill(first pair, entries) for each run,
  /// until that returns false, and makes the other entries 0.
  template <class Weight, class Fill>
  bool spread(RawVector<Weight>& weights, const Fill& fill) const {
    weights.resize(lower_ends());
    const std::size_t length = axes_[0].extent;
    std::vector<int> place(axes_.size(), 0);
    Weight* done = weights.data();
    Weight* run = weights.data() + first_;
    for (std::size_t pair = 0; pair < pairs; pair += length) {
      for (std::size_t axis = 1; axis < axes_.size() && pair > 0; ++axis) {
        if (++place[axis] < axes_[axis].extent) {
          run += axes_[axis].stride;
          break;
        }
        run -= std::ptrdiff_t{std::exchange(place[axis], 0) - 1} * axes_[axis].stride;
      }
      std::fill(done, run, 0);
      if (!fill(pair, std::span(run, length))) return false;
      done = run + length;
    }
    std::fill(done, weights.data() + weights.size(), 0);
    return true;
  }

  std::size_t pairs = 0;
  int step = 0;

 private:
  struct Axis {
    int extent;
    int stride;
  };

  /// The last axis first.
  std::vector<Axis> axes_;
  int cells_ = 1;
  int first_ = 0;
};

/// Reads the user's weights into a stencil, and checks them on the way.
class StencilReader {
 public:
  StencilReader(const TermChecks& checks, const PairRuns& runs, std::span<const double> given,
                double scale)
      : checks_(checks), given_(given), scale_(scale) {
    stencil.step = runs.step;
    if (runs.spread(stencil.small_weights,
                    [&](std::size_t pair, auto run) { return read_small(pair, run); })) {
      stencil.largest = largest_small_;
      stencil.granularity.see(small_bits_);
      return;
    }
    stencil.small_weights = {};
    stencil.small_weights.shrink_to_fit();
    edges = 0;
    runs.spread(stencil.weights, [&](std::size_t pair, auto run) { return read(pair, run); });
  }

  Stencil stencil;
  std::size_t edges = 0;

 private:
  [[nodiscard]] const double* source(std::size_t pair, std::size_t length) {
    if (given_.empty()) ones_.resize(length, 1.0);
    return given_.empty() ? ones_.data() : &given_[pair];
  }

  /// Returns whether all are whole and small.
  bool read_small(std::size_t pair, std::span<std::uint16_t> run) {
    const double* const given = source(pair, run.size());
    std::int64_t faults = 0;
    platform::with_wide_vectors([&, scale = scale_] {
      std::int64_t count = 0;
      for (std::size_t j = 0; j < run.size(); ++j) {
        const double weight = scale * given[j];
        const auto small = static_cast<std::int32_t>(
            platform::least<double>(platform::greatest(weight, 0.0), UINT16_MAX));
        count += ((small == weight) & (given[j] >= 0) & (given[j] <= largest_number)) ? 0 : 1;
        run[j] = static_cast<std::uint16_t>(small);
      }
      faults = count;
      std::uint16_t bits = small_bits_;
      std::uint16_t most = largest_small_;
      std::uint32_t positive = 0;
      for (const std::uint16_t weight : run) {
        bits |= weight;
        most = platform::greatest(most, weight);
        positive += weight > 0 ? 1 : 0;
      }
      small_bits_ = bits;
      largest_small_ = most;
      edges += positive;
    });
    return faults == 0;
  }

  bool read(std::size_t pair, std::span<double> run) {
    const double* const given = source(pair, run.size());
    std::int64_t faults = 0;
    platform::with_wide_vectors([&, scale = scale_] {
      std::int64_t count = 0;
      std::int64_t positive = 0;
      for (std::size_t j = 0; j < run.size(); ++j) {
        const double weight = given[j];
        count += ((weight >= 0) & (weight <= largest_number)) ? 0 : 1;
        positive += scale * weight > 0 ? 1 : 0;
        run[j] = scale * weight;
      }
      faults = count;
      edges += positive;
    });
    for (std::size_t j = 0; j < run.size() && faults > 0; ++j) checks_.weight("a weight", given[j]);
    stencil.measure(run);
    return true;
  }

  const TermChecks& checks_;
  std::span<const double> given_;
  double scale_;
  std::vector<double> ones_;
  std::uint16_t small_bits_ = 0;
  std::uint16_t largest_small_ = 0;
};

}  // namespace

TermId add_stencil_cut(Problem& problem, List<int> shape, List<int> offset, List<double> weights,
                       double scale) {
  ProblemData& data = ProblemData::of(problem);
  const PairRuns runs(data.checks, problem.elements(), shape, offset);
  if (!weights.empty()) data.checks.count("weights", weights.size(), runs.pairs);
  data.checks.weight("the scale", scale);
  if (runs.pairs == 0) return data.checks.accept();

  StencilReader read(data.checks, runs, weights, scale);
  if (data.model.find<Edges>() != nullptr) {
    // A certificate lists the edges in the order that they were added, so these join the others.
    auto& edges = data.model.family<Edges>();
    edges.reserve_more(read.edges);
    for_edges(read.stencil, [&](Element u, Element v, double weight) { edges.add(u, v, weight); });
  } else if (read.edges > 0) {
    data.model.family<GridCuts>().add(std::move(read.stencil), read.edges);
  }
  return data.checks.accept();
}

TermId add_grid_cut(Problem& problem, GridShape grid, GridOffset offset, List<double> weights,
                    double scale) {
  return add_stencil_cut(problem, {grid.height, grid.width}, {offset.down, offset.right}, weights,
                         scale);
}

}  // namespace dsfm
