// A term with no projection of its own keeps a *corral*: a few greedy vertices, on whose hull
// Wolfe's minor cycles project. When it may ask, it takes the vertex that is best for x, at the
// cost of one chain.
#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <iterator>

#include "descent/points.hpp"
#include "descent/vertices.hpp"
#include "lovasz/minor_cycles.hpp"
#include "platform/vectors.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// A corral always over-relaxes. Momentum would amplify the jolt that each new vertex gives.
constexpr double corral_relaxation = 1.5;
/// Up to this width a corral keeps all the vertices that it uses, which are at most as many.
constexpr std::size_t widest_whole_corral = 128;
/// Beyond this width, the sets of one chain are hardly ever those of a later one.
constexpr std::size_t widest_recurring = 256;

class CorralPoints final : public Points {
 public:
  CorralPoints(const Family& family, std::span<const int> order, Run& run)
      : family_(family), run_(run) {
    terms_.reserve(order.size());
    elements_.reserve(family.pins());
    orders_.reserve(family.pins());
    for (const int index : order) {
      const auto support = family.support(index);
      terms_.push_back(
          {.first = elements_.size(), .index = index, .vertices = Vertices(support.size())});
      elements_.insert(elements_.end(), support.begin(), support.end());
      for (int j = 0; j < std::ssize(support); ++j) orders_.push_back(j);
      is_thread_safe_ = is_thread_safe_ && dsfm::is_thread_safe(family, index);
    }
    entries_.resize(elements_.size(), 0.0);
  }

  void visit(std::span<const int> terms, const Pass& pass) override {
    Workspace work;
    platform::with_wide_vectors([&] {
      for (std::size_t i = 0; i < terms.size(); ++i) {
        if (i + 2 < terms.size()) {
          platform::prefetch_start(&terms_[terms[i + 2]], sizeof(Term));
          terms_[terms[i + 1]].vertices.prefetch();
          terms_[terms[i + 1]].cycles.prefetch();
        }
        // A chain is best asked where the hull has nothing more to offer.
        project(terms_[terms[i]], pass.x, pass.asks ? 1 : corral_relaxation, work);
      }
    });
    if (!pass.asks) return;
    std::vector<int> asked;
    std::ranges::copy_if(terms, std::back_inserter(asked), [&](int t) {
      return pass.asks_wide || terms_[t].vertices.width() <= widest_recurring;
    });
    ask(asked, pass, work);
  }

  void scan(int first, const std::uint8_t* marks, BlackBox::Patience patience,
            std::span<std::uint8_t> bits, std::span<double> slacks) override {
    const auto terms = std::span(terms_).subspan(first, bits.size());
    Rows<int> members;
    std::vector<int> own;
    std::vector<Term*> changed;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      Term& term = terms[i];
      bits[i] = 0;
      for (const Element v : elements_of(term)) bits[i] |= marks[v];
      slacks[i] = 0;
      if (!Mark::is_cut(bits[i])) continue;
      own.clear();
      SetKey key;
      for (int j = 0; const Element v : elements_of(term)) {
        if ((marks[v] & Mark::in_set) != 0) {
          key.flip(own.emplace_back(j));
          slacks[i] -= entries_[term.first + j];
        }
        ++j;
      }
      if (key == term.scanned && !std::isnan(term.scanned_value)) continue;
      term.scanned = key;
      term.scanned_value = unknown_value;
      members.add(own);
      changed.push_back(&term);
    }
    std::vector<ChainRequest> batch;
    for (std::size_t i = 0; i < changed.size(); ++i)
      batch.push_back({static_cast<std::size_t>(changed[i]->index),
                       {members[i], members[i].size()},
                       {&changed[i]->scanned_value, 1}});
    evaluate(batch, patience);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (Mark::is_cut(bits[i])) slacks[i] += terms[i].scanned_value - terms[i].empty_value;
    }
    for (std::size_t i = 0; i < changed.size(); ++i)
      check(*changed[i], members[i], changed[i]->scanned_value, -slacks[changed[i] - terms.data()]);
  }

  void add_to(int first, int end, double* sums, double* errors) const override {
    for (const Term& term : std::span(terms_).subspan(first, end - first)) {
      // An entry is a difference of two values, and a mean of so many vertices.
      const double error =
          static_cast<double>(term.cycles.size() + 8) * epsilon * term.largest_value;
      for (std::size_t j = term.first; const Element v : elements_of(term)) {
        sums[v] += entries_[j++];
        errors[v] += error + epsilon * std::abs(sums[v]);
      }
    }
  }

  [[nodiscard]] double work_per_pin() const override { return 30; }
  [[nodiscard]] bool evaluates() const override { return true; }
  [[nodiscard]] bool is_thread_safe() const override { return is_thread_safe_; }
  [[nodiscard]] double largest_marginal() const override { return largest_magnitude(entries_); }

  void record(ProofNotes& notes) const override {
    for (const Term& term : terms_) {
      for (std::size_t i = 0; i < term.cycles.size(); ++i) {
        std::vector<int> order = term.vertices.order(i);
        const auto id = family_.trace(term.index, order);
        if (!id) break;
        if (i == 0) notes.combinations[*id].clear();
        notes.combinations[*id].push_back({0, term.cycles.weight(i), std::move(order)});
      }
    }
  }

 private:
  struct Term {
    /// Its first pin.
    std::size_t first;
    int index;
    Vertices vertices;
    MinorCycles<false> cycles = MinorCycles<false>();
    double empty_value = 0;
    double largest_value = 0;
    /// The last set that a scan needed, and its value.
    SetKey scanned = {};
    double scanned_value = unknown_value;
  };

  struct Workspace {
    CycleWorkspace cycles;
    RawVector<double> gathered;
    RawVector<double> products;
    RawVector<double> vertex;
    std::vector<std::pair<double, int>> keyed;
  };

  [[nodiscard]] std::span<const Element> elements_of(const Term& term) const {
    return {&elements_[term.first], term.vertices.width()};
  }

  void gather(const Term& term, const double* x, RawVector<double>& own) const {
    term.vertices.size_for(own);
    std::ranges::transform(elements_of(term), own.begin(), [x](Element v) { return x[v]; });
  }

  static void multiply(const Term& term, std::span<const double> vector,
                       RawVector<double>& products) {
    products.resize(term.cycles.size());
    for (std::size_t i = 0; i < products.size(); ++i)
      products[i] = lane_dot(term.vertices[i], vector.data(), vector.size());
  }

  /// On the hull of the corral.
  void project(Term& term, double* x, double relaxation, Workspace& work) {
    if (term.cycles.size() < 2) return;
    gather(term, x, work.gathered);
    multiply(term, work.gathered, work.products);
    for (double& product : work.products) product *= relaxation;
    term.cycles.descend(work.products, work.cycles, [&](std::size_t i) { term.vertices.erase(i); });
    place_point(term, x, work);
  }

  void place_point(Term& term, double* x, Workspace& work) {
    term.cycles.normalize(work.cycles);
    RawVector<double>& point = work.gathered;
    point.resize(term.vertices.padded_width());
    for (std::size_t first = 0; first < term.vertices.width(); first += Vertices::lanes) {
      std::array<double, Vertices::lanes> sums{};
      for (std::size_t i = 0; i < term.cycles.size(); ++i) {
        for (std::size_t j = 0; j < sums.size(); ++j)
          sums[j] += term.cycles.weight(i) * term.vertices[i][first + j];
      }
      std::ranges::copy(sums, &point[first]);
    }
    double* const entries = &entries_[term.first];
    for (std::size_t j = 0; const Element v : elements_of(term)) {
      x[v] += point[j] - entries[j];
      entries[j] = point[j];
      ++j;
    }
  }

  /// The term's positions by rising x.
  std::span<const int> sorted(const Term& term, const double* x, Workspace& work) {
    constexpr std::size_t longest_insertion = 64;
    gather(term, x, work.gathered);
    const double* const own = work.gathered.data();
    const std::span<int> order(&orders_[term.first], term.vertices.width());
    if (order.size() > longest_insertion) {
      work.keyed.resize(order.size());
      std::ranges::transform(order, work.keyed.begin(),
                             [own](int j) { return std::pair(own[j], j); });
      boost::sort::pdqsort_branchless(
          work.keyed.begin(), work.keyed.end(), [](const auto& a, const auto& b) {
            return (a.first < b.first) | ((a.first == b.first) & (a.second < b.second));
          });
      std::ranges::transform(work.keyed, order.begin(), &std::pair<double, int>::second);
      return order;
    }
    for (std::size_t i = 1; i < order.size(); ++i) {
      const int moving = order[i];
      std::size_t j = i;
      for (; j > 0 && own[order[j - 1]] > own[moving]; --j) order[j] = order[j - 1];
      order[j] = moving;
    }
    return order;
  }

  void evaluate(std::span<const ChainRequest> batch, BlackBox::Patience patience) const {
    if (const BlackBox* const boxes = family_.black_box()) {
      if (boxes->ask(batch, patience)) return;
      throw convex::DeadlinePassed{run_.limits.deadline.reason().value_or(Status::interrupted)};
    }
    for (const ChainRequest& request : batch)
      family_.values_along(request.term, request.chain, request.values);
  }

  /// On no set may a point of the polytope sum to more than the set's value. Throws NotSubmodular
  /// if this excess shows that a user's term has such a vertex.
  void check(const Term& term, std::span<const int> set, double value, double excess) const {
    const BlackBox* const boxes = family_.black_box();
    if (excess <= 0 || boxes == nullptr) return;
    const double excusable =
        boxes->excusable_excess(term.index, std::max(term.largest_value, std::abs(value)));
    for (std::size_t i = 0; i < term.cycles.size() && excess > excusable; ++i) {
      double sum = term.empty_value - value;
      for (const int j : set) sum += term.vertices[i][j];
      if (sum <= excusable) continue;
      boxes->refute(term.index, {term.vertices.order(i)}, Cursor(term.vertices.width(), set));
    }
  }

  /// The same for a new vertex and the latest before it, each on the other's chain.
  void check_vertex(const Term& term, std::span<const int> order,
                    std::span<const double> vertex) const {
    const BlackBox* const boxes = family_.black_box();
    if (boxes == nullptr) return;
    const double excusable = boxes->excusable_excess(term.index, term.largest_value);
    const std::size_t last = term.cycles.size() - 1;
    const double* const old = term.vertices[last];
    double old_excess = 0;
    double new_excess = 0;
    for (std::size_t place = 0; place < order.size(); ++place) {
      const int j = term.vertices.position(last, place);
      old_excess += old[order[place]] - vertex[order[place]];
      new_excess += vertex[j] - old[j];
      if (std::max(old_excess, new_excess) <= excusable) continue;
      const std::vector<int> old_order = term.vertices.order(last);
      std::span<const int> own = old_order;
      std::span<const int> other = order;
      if (new_excess > old_excess) std::swap(own, other);
      return boxes->refute(term.index, {own}, Cursor(order.size(), other.first(place + 1)));
    }
  }

  /// One batch, with a chain of each term.
  void ask(std::span<const int> terms, const Pass& pass, Workspace& work) {
    std::size_t sets = 0;
    for (const int t : terms) sets += terms_[t].vertices.width() + 1;
    std::vector<double> values(sets, unknown_value);
    std::vector<ChainRequest> batch;
    batch.reserve(terms.size());
    for (std::span<double> left = values; const int t : terms) {
      const Term& term = terms_[t];
      const std::size_t first = term.cycles.size() > 0 ? 1 : 0;
      const std::span<double> own = left.first(term.vertices.width() + 1);
      left = left.subspan(own.size());
      batch.push_back({static_cast<std::size_t>(term.index),
                       {sorted(term, pass.x, work), first},
                       own.subspan(first),
                       own.size() <= widest_recurring});
    }
    evaluate(batch, BlackBox::Patience::until_deadline);
    if (!family_.is_black_box()) run_.statistics.evaluations += static_cast<std::int64_t>(sets);
    for (std::size_t i = 0; i < terms.size(); ++i) learn(terms_[terms[i]], batch[i], pass, work);
  }

  /// Takes in an answered chain.
  void learn(Term& term, const ChainRequest& request, const Pass& pass, Workspace& work) {
    const std::span<const int> order = request.chain.order;
    const std::span<const double> values = request.values.last(order.size());
    const bool is_first = request.chain.first == 0;
    if (is_first) term.empty_value = request.values[0];
    term.largest_value = std::max(term.largest_value, largest_magnitude(request.values));

    const double* const entries = &entries_[term.first];
    term.vertices.size_for(work.vertex);
    double gain = 0;
    double noise = 0;
    for (std::size_t place = 0; place < order.size(); ++place) {
      const int j = order[place];
      work.vertex[j] = values[place] - (place > 0 ? values[place - 1] : term.empty_value);
      const double x = pass.x[elements_[term.first + j]];
      gain += x * (entries[j] - work.vertex[j]);
      noise += std::abs(x);
    }
    if (!is_first) check_vertex(term, order, work.vertex);
    if (!is_first && gain <= 4 * epsilon * noise * term.largest_value) return;
    add_vertex(term, order, work);
    if (is_first) return place_point(term, pass.x, work);
    // The gap of one box over a picture stops falling with fewer than about this many.
    const auto needed = static_cast<std::size_t>(std::sqrt(order.size()) / 10);
    if (order.size() > widest_whole_corral &&
        term.cycles.size() > std::max(needed, pass.most_vertices)) {
      // The oldest vertex fits the present set least.
      term.cycles.drop(0, work.cycles);
      term.vertices.erase(0);
      place_point(term, pass.x, work);
    }
    project(term, pass.x, 1, work);
  }

  static void add_vertex(Term& term, std::span<const int> order, Workspace& work) {
    const std::span<const double> vertex = work.vertex;
    const double squared = lane_dot(vertex.data(), vertex.data(), vertex.size());
    if (term.cycles.size() == 1) {
      // One vertex may be near zero, so two set the scale.
      const double old_squared = lane_dot(term.vertices[0], term.vertices[0], vertex.size());
      term.cycles = MinorCycles<false>(
          1, std::max(squared, old_squared) / static_cast<double>(vertex.size()));
      term.cycles.add(0, {}, old_squared, 0, work.cycles);
      term.cycles.weight(0) = 1;
    }
    multiply(term, vertex, work.products);
    if (term.cycles.add(0, work.products, squared, tolerance::weak_pivot, work.cycles))
      term.vertices.add(vertex, order);
  }

  const Family& family_;
  Run& run_;
  bool is_thread_safe_ = true;
  std::vector<Term> terms_;
  /// By pin: its element, and its entry of the point.
  std::vector<Element> elements_;
  std::vector<double> entries_;
  /// Each term's last order, which is nearly its next.
  std::vector<int> orders_;
};

}  // namespace

std::unique_ptr<Points> make_corral_points(const Family& family, std::span<const int> order,
                                           Run& run) {
  return std::make_unique<CorralPoints>(family, order, run);
}

}  // namespace dsfm
