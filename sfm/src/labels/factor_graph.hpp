// A label problem in floats, by variable, for the methods that only search. Each term's least value
// is left out, the costs are in units of about the most that one variable can change, and a
// forbidden choice costs one unit. Nothing is proved from these numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "labels/label_terms.hpp"
#include "labels/lanes.hpp"

namespace dsfm {

struct FactorGraph {
  static constexpr float no_label = 1e30F;

  explicit FactorGraph(const LabelTerms& given);

  /// A pair cost, from one end.
  struct Kernel {
    /// The costs at each label of the other end.
    [[nodiscard]] const float* row(int own_label) const {
      return entries.data() + first + own_label * stride;
    }

    std::vector<float> entries;
    std::ptrdiff_t first = 0;
    std::ptrdiff_t stride = 0;
    std::optional<DistanceSteps<float>> distance = std::nullopt;
  };

  /// A pair, from one end. The other end's kernel and position differ in their last bit.
  struct Link {
    int other;
    std::uint32_t kernel;
    float weight;
    /// Twice the term, plus this end's position.
    std::uint32_t pin;
  };

  /// A variable's place in a table or a region.
  struct Place {
    std::uint32_t term;
    std::uint32_t position;
  };

  [[nodiscard]] int variables() const { return terms.data.variables(); }
  [[nodiscard]] int labels(int v) const { return terms.data.labels[v]; }
  [[nodiscard]] int length(int v) const { return padded(labels(v)); }
  [[nodiscard]] std::span<const float> table(std::size_t term) const {
    return tables[term - terms.pairs()];
  }

  /// Adds a pair's cost at each label of the link's own end, given the other's.
  DSFM_ALWAYS_INLINE void add_given(const Link& link, int other_label, int own_length,
                                    float* sums) const {
    for_lanes(own_length,
              [=, weight = link.weight, row = kernels[link.kernel ^ 1U].row(other_label)](auto j) {
                sums[j] += weight * row[j];
              });
  }

  const LabelTerms& terms;
  double unit = 1;
  int longest = label_lanes;
  /// About the operations in one visit to every term.
  double work = 0;
  Rows<float> costs;
  std::vector<Kernel> kernels;
  Rows<Link> links;
  Rows<Place> places;
  Rows<float> tables;
};

}  // namespace dsfm
