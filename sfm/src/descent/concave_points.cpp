// The projection on the base polytope of g(w(S)), for a concave g, in the norm Σ s_j² / w_j. Sort
// the pins by falling t_j / w_j, for the target t. Then s = t − w·ℓ, where ℓ is the slope of the
// least concave curve above the points (w(prefix), t(prefix) − g(w(prefix))). That is one pass of
// pooling adjacent violators.
//
// With unequal weights this norm is not the Euclidean one. So a pin aims only w_j / max w of the
// way, which still lowers ‖x‖², and comes to rest at the same x.
#include <algorithm>
#include <cmath>

#include "descent/points.hpp"
#include "platform/compiler.hpp"

namespace dsfm {
namespace {

template <bool Weighted>
class ConcavePoints final : public Points {
 public:
  ConcavePoints(const ConcaveFamily& family, std::span<const int> order) : family_(family) {
    terms_.reserve(order.size() + 1);
    pins_.reserve(family.pins());
    for (const int index : order) {
      const auto support = family.support(index);
      const auto weights = family.weights(index);
      terms_.push_back({.first = pins_.size(), .index = index});
      for (std::size_t j = 0; j < support.size(); ++j) {
        // A pin of no weight gets nothing from the term.
        if (Weighted && !(weights[j] > 0)) continue;
        Pin& pin = pins_.emplace_back(Pin{.element = support[j]});
        if constexpr (Weighted)
          terms_.back().heaviest = std::max(terms_.back().heaviest, pin.weight = weights[j]);
      }
    }
    terms_.push_back({.first = pins_.size()});
    rises_.resize(pins_.size());
  }

  void lead(std::span<const int> terms, const Pass& pass) override {
    for (const int term : terms) {
      for (std::size_t j = terms_[term].first; j < terms_[term + 1].first; ++j)
        pass.x[pins_[j].element] += pass.momentum * pins_[j].step;
    }
  }

  void visit(std::span<const int> terms, const Pass& pass) override {
    RawVector<Entry> entries;
    RawVector<Corner> corners;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      fetch_ahead(terms.subspan(i), pass.x);
      const int term = terms[i];
      const std::size_t size = terms_[term + 1].first - terms_[term].first;
      if (size == 0) continue;
      if (entries.size() < size) {
        entries.resize(size);
        corners.resize(size + 1);
      }
      project(terms_[term], {entries.data(), size}, corners.data(), pass);
    }
  }

  void scan(int first, const std::uint8_t* marks, BlackBox::Patience /*patience*/,
            std::span<std::uint8_t> bits, std::span<double> slacks) override {
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const Term& term = terms_[first + i];
      const std::span<const Pin> pins(pins_.data() + term.first, (&term)[1].first - term.first);
      std::uint8_t all = 0;
      for (const Pin& pin : pins) all |= marks[pin.element];
      bits[i] = all;
      slacks[i] = 0;
      if (!Mark::is_cut(all)) continue;
      Division division;
      double sum = 0;
      for (const Pin& pin : pins) {
        const double in = marks[pin.element] & Mark::in_set;
        division.inside += in * weight_of(pin);
        division.outside += (1 - in) * weight_of(pin);
        sum += in * pin.entry;
      }
      slacks[i] = family_.at(term.index, division) - term.empty_value - sum;
    }
  }

  void add_to(int first, int end, double* sums, double* errors) const override {
    for (int t = first; t < end; ++t) {
      const std::size_t size = terms_[t + 1].first - terms_[t].first;
      // A sum of the targets is rounded once for each pin, and a value a few times.
      const double share =
          static_cast<double>(size + 16) * epsilon * terms_[t].size / static_cast<double>(size);
      for (const Pin& pin : std::span(pins_).subspan(terms_[t].first, size)) {
        sums[pin.element] += pin.entry;
        errors[pin.element] += share + epsilon * std::abs(sums[pin.element]);
      }
    }
  }

  [[nodiscard]] double work_per_pin() const override { return 8; }

 private:
  /// A step only gives the next lead, so a float will do. One that is too large for that gives
  /// none.
  static constexpr double largest_step = 1e38;

  struct Unweighted {};
  /// A term's pins stay in the order of its last visit, which is nearly that of the next.
  struct Pin {
    double entry = 0;
    [[no_unique_address]] std::conditional_t<Weighted, double, Unweighted> weight = {};
    Element element = 0;
    /// What its last visit added to the entry.
    float step = 0;
  };

  struct Term {
    std::size_t first;
    int index = 0;
    bool has_point = false;
    double heaviest = Weighted ? 0 : 1;
    double empty_value = 0;
    /// Of the numbers in the last projection.
    double size = 0;
  };

  struct Entry {
    double key;
    Pin pin;
  };

  /// Of the concave curve, after so many pins.
  struct Corner {
    double weight;
    double excess;
    std::size_t count;
  };

  [[nodiscard]] static double weight_of([[maybe_unused]] const Pin& pin) {
    if constexpr (Weighted)
      return pin.weight;
    else
      return 1;
  }

  /// Each step needs what the one before it has fetched: a later term, then its pins, then their x.
  void fetch_ahead(std::span<const int> terms, const double* x) const {
    constexpr std::size_t stride = 2;
    constexpr std::size_t most_pins = 32;
    if (terms.size() <= 3 * stride) return;
    platform::prefetch(&terms_[terms[3 * stride]]);
    platform::prefetch(&pins_[terms_[terms[2 * stride]].first]);
    platform::prefetch(&rises_[terms_[terms[2 * stride]].first]);
    const Term* const soon = &terms_[terms[stride]];
    for (std::size_t j = soon->first; j < std::min(soon[1].first, soon->first + most_pins); ++j)
      platform::prefetch(x + pins_[j].element);
  }

  /// By falling key. Returns the first and the last place that have changed.
  static std::pair<std::size_t, std::size_t> sort(std::span<Entry> entries) {
    // Beyond so many moves for each entry, insertion is the slower way.
    constexpr std::size_t most_moves = 24;
    std::size_t first = entries.size();
    std::size_t last = 0;
    for (std::size_t i = 1, moves = 0; i < entries.size(); ++i) {
      if (entries[i - 1].key >= entries[i].key) continue;
      const Entry moving = entries[i];
      std::size_t j = i;
      do entries[j] = entries[j - 1];
      while (--j > 0 && entries[j - 1].key < moving.key);
      entries[j] = moving;
      first = std::min(first, j);
      last = i;
      if ((moves += i - j) <= most_moves * (i + 16)) continue;
      std::ranges::stable_sort(entries, std::greater(), &Entry::key);
      return {0, entries.size()};
    }
    return {first, last};
  }

  /// Of the prefixes that end at the places from `first` to before `end`.
  void compute_rises(Term& term, std::span<const Entry> entries, std::size_t first,
                     std::size_t end) {
    double* const rises = &rises_[term.first];
    double outside = 0;
    for (std::size_t j = entries.size(); j-- > first;) {
      if (j < end) rises[j] = outside;
      outside += weight_of(entries[j].pin);
    }
    if (!term.has_point) term.empty_value = family_.at(term.index, {0, outside});
    double inside = 0;
    for (std::size_t j = 0; j < end; ++j) {
      inside += weight_of(entries[j].pin);
      if (j >= first) rises[j] = family_.at(term.index, {inside, rises[j]}) - term.empty_value;
    }
  }

  void project(Term& term, std::span<Entry> entries, Corner* corners, const Pass& pass) {
    Pin* const pins = &pins_[term.first];
    double* const x = pass.x;
    const double step = pass.relaxation / term.heaviest;
    for (std::size_t j = 0; j < entries.size(); ++j)
      entries[j] = {(pins[j].entry + pass.momentum * pins[j].step) / weight_of(pins[j]) -
                        step * x[pins[j].element],
                    pins[j]};
    const auto [first_moved, last_moved] = sort(entries);
    if (!term.has_point) {
      compute_rises(term, entries, 0, entries.size());
    } else if (Weighted && first_moved < last_moved) {
      compute_rises(term, entries, first_moved, last_moved);
    }
    term.has_point = true;

    const double* const rises = &rises_[term.first];
    Corner* top = corners;
    *top = {0, 0, 0};
    double weight = 0;
    double target = 0;
    double size = std::abs(term.empty_value);
    for (std::size_t j = 0; j < entries.size(); ++j) {
      weight += weight_of(entries[j].pin);
      target += weight_of(entries[j].pin) * entries[j].key;
      size += weight_of(entries[j].pin) * std::abs(entries[j].key);
      const double excess = target - rises[j];
      while (top > corners && (top->excess - top[-1].excess) * (weight - top->weight) <=
                                  (excess - top->excess) * (top->weight - top[-1].weight))
        --top;
      *++top = {weight, excess, j + 1};
    }
    for (const Corner* corner = corners; corner < top; ++corner) {
      const double level =
          (corner[1].excess - corner->excess) / (corner[1].weight - corner->weight);
      for (std::size_t j = corner->count; j < corner[1].count; ++j) {
        Pin pin = entries[j].pin;
        const double entry = weight_of(pin) * (entries[j].key - level);
        x[pin.element] += entry - pin.entry - pass.momentum * pin.step;
        pin.step =
            static_cast<float>(std::abs(entry - pin.entry) < largest_step ? entry - pin.entry : 0);
        size += std::abs(entry);
        pin.entry = entry;
        pins[j] = pin;
      }
    }
    term.size = size;
  }

  const ConcaveFamily& family_;
  /// With one more, where the last one's pins end.
  BigVector<Term> terms_;
  BigVector<Pin> pins_;
  /// By pin: the term's value on its pins up to this one, less that on none.
  BigVector<double> rises_;
};

}  // namespace

std::unique_ptr<Points> make_concave_points(const ConcaveFamily& family,
                                            std::span<const int> order) {
  if (std::ranges::any_of(order, [&](int term) { return !family.weights(term).empty(); }))
    return std::make_unique<ConcavePoints<true>>(family, order);
  return std::make_unique<ConcavePoints<false>>(family, order);
}

}  // namespace dsfm
