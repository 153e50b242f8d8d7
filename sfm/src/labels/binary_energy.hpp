// A function of sets that need not be submodular: submodular terms, and products that charge a set
// for holding two elements at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "dsfm/problem.hpp"
#include "flow/cut_solver.hpp"
#include "model/model.hpp"
#include "model/stencil.hpp"
#include "platform/compiler.hpp"
#include "support/numbers.hpp"

namespace dsfm {

class BinaryEnergy {
 public:
  /// Starts afresh, and keeps its memory. Edges whose ends are one of the reaches apart become
  /// stencils.
  void reset(int elements, std::span<const int> reaches);

  /// The sum of the sizes of all that was rounded. The difference between two sets' values is off
  /// by at most ε times this.
  [[nodiscard]] double rounded() const { return rounded_; }
  void see_rounded(double size) { rounded_ += size; }
  /// For a coefficient that is left out, as being rounding itself.
  void neglect(double coefficient) { rounded_ += std::abs(coefficient) / epsilon; }

  void add_weight(Element v, double weight) { rounded_ += std::abs(weights()[v] += weight); }
  /// Charges the weight when just one of the two is in the set.
  DSFM_ALWAYS_INLINE void add_edge(Element u, Element v, double weight) {
    for (std::size_t k = 0; k < reaches_.size(); ++k) {
      if (std::abs(u - v) == reaches_[k] && std::max(u, v) < elements_) {
        double& sum = stencil(k)[std::min(u, v)];
        if (sum != 0) rounded_ += sum + weight;
        sum += weight;
        return;
      }
    }
    if (weight > 0) edges_.push_back({u, v, weight});
  }
  /// Charges `cost`, of either sign, when both are in the set.
  void add_product(Element u, Element v, double cost) {
    if (cost > 0) return products_.push_back({u, v, cost});
    add_weight(u, cost / 2);
    add_weight(v, cost / 2);
    add_edge(u, v, -cost / 2);
  }
  /// These two leave out the value of the empty set. A table that is not submodular becomes
  /// products, with extra elements that each take their cheaper side.
  void add_table(std::span<const Element> elements, std::vector<double> values);
  void add_cardinality(std::span<const Element> elements, std::vector<double> values);

  /// For those who add in bulk, and report their own rounding. Entry v of a stencil is the edge
  /// from v to v + reaches[k].
  [[nodiscard]] std::span<double> weights() { return model_.modular; }
  [[nodiscard]] std::span<double> stencil(std::size_t k) { return stencils_[k]->weights; }

  /// Whether it has only stencils, beside its weights and its products.
  [[nodiscard]] bool is_grid() const;
  /// Minimizes a grid without its products, where its numbers lie. `flow` may be null.
  [[nodiscard]] Solution cut_grid(Minimizer side, GridFlow* flow, const Limits& limits);
  [[nodiscard]] double grid_value(const Membership& set) const;

  /// Some minimizer of the whole lies within any minimizer of this, since a product never makes an
  /// element cheaper.
  [[nodiscard]] Problem without_products() const;
  [[nodiscard]] bool pays_a_product(std::span<const Element> set) const;

  /// Roof duality's submodular problem, on two copies of the elements. The second copy stands for
  /// an element's absence, and a set that holds exactly one of each has twice the energy. There
  /// must be no stencils.
  [[nodiscard]] Problem doubled() const;
  /// With the extra ones.
  [[nodiscard]] int elements() const { return model_.elements(); }

 private:
  struct Listed {
    std::vector<Element> elements;
    std::vector<double> values;
  };

  void add_monomial(std::span<const Element> elements, double coefficient);

  int elements_ = 0;
  double rounded_ = 0;
  /// It holds only the weights.
  Model model_;
  std::vector<int> reaches_;
  std::vector<std::shared_ptr<Stencil>> stencils_;
  BigVector<Edge> edges_;
  std::vector<Edge> products_;
  std::vector<Listed> tables_;
  std::vector<Listed> cardinalities_;
};

}  // namespace dsfm
