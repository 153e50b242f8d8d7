#pragma once

#include "model/contraction.hpp"
#include "run/proof_notes.hpp"

namespace dsfm {

/// A model that shrinks as its elements are decided, and the way back to the whole.
class Reduction {
 public:
  /// The whole's families must outlive this object. The notes may be null. The elements that the
  /// states fix stay in the model until `decide` is called.
  Reduction(Model whole, std::span<const State> states, ProofNotes* notes);

  [[nodiscard]] Model& model() { return model_; }
  [[nodiscard]] const Model& model() const { return model_; }
  /// Of the model's elements.
  [[nodiscard]] std::span<const State> states() const { return states_; }
  [[nodiscard]] int undecided() const { return undecided_; }

  /// Contracts the model to the elements that these states leave free.
  void decide(std::span<const State> states);
  /// The whole's set: the elements decided in, and those of `own`, which may be empty.
  [[nodiscard]] Membership whole_set(const Membership& own = {}) const;

 private:
  ProofNotes* notes_;
  int stage_ = 0;
  Model model_;
  std::vector<State> states_;
  int undecided_;
  Membership whole_set_;
  /// The whole's element for each of the model's; empty while they are the same.
  BigVector<Element> origins_;
};

}  // namespace dsfm
