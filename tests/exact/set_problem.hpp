// A random sum of terms of every family, with its exact value.
#pragma once

#include <vector>

#include "dsfm/dsfm.hpp"
#include "exact/trial.hpp"

namespace dsfm::test {

/// Brute force sees only a few *atoms*. Where costs cancel, an atom may be many elements, which are
/// tied by terms that no good set cuts and carry large costs of both signs.
class ExactProblem {
 public:
  struct Shape {
    int most_atoms = 7;
    bool black_boxes = false;
    bool hard_constraints = true;
    /// A larger problem that gets the same terms, on its elements from `first` on.
    Problem* host = nullptr;
    Element first = 0;
  };

  ExactProblem(Trial& trial, Shape shape);

  [[nodiscard]] int atoms() const { return static_cast<int>(atoms_.size()); }
  /// Bit j stands for atom j.
  [[nodiscard]] std::vector<Element> set_of(unsigned atoms) const;
  /// +∞ for a set that breaks a hard constraint.
  [[nodiscard]] Exact value(List<Element> set) const;
  /// Of every union of atoms.
  [[nodiscard]] std::vector<Exact> values() const;
  /// For a weight that has been added to the problem elsewhere.
  void note_weight(Element element, double weight) { modular_[element] += weight; }

  Problem problem{0};

 private:
  template <class Add>
  void add(const std::vector<Element>& support, const Add& add_to);
  void add_weight(Element element, double weight);
  void add_term(int family, const std::vector<Element>& support);
  void tie(const std::vector<Element>& atom);
  [[nodiscard]] std::vector<Element> some_elements(int most);
  [[nodiscard]] std::vector<double> table(std::size_t size);

  /// Alone in a problem, where nothing is summed, a term gives the double that is its value.
  struct Term {
    std::vector<Element> support;
    Problem alone;
  };

  Trial& trial_;
  Shape shape_;
  std::vector<std::vector<Element>> atoms_;
  std::vector<Exact> modular_;
  Exact constant_ = 0;
  std::vector<Term> terms_;
};

/// Any engine, side and presolve.
[[nodiscard]] Options random_options(Trial& trial);

/// What two doubles that hold a sum may lose of it, beside the trial's large numbers.
[[nodiscard]] inline Exact sum_rounding(const Trial& trial) {
  return trial.scale() == Scale::huge || trial.scale() == Scale::ties ? 0 : 0x1p-90 * trial.heavy();
}

}  // namespace dsfm::test
