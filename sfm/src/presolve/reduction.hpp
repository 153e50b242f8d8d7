#pragma once

#include "certificate/trail.hpp"
#include "model/contraction.hpp"

namespace dsfm {

/// A model that shrinks as its elements are decided, and the way back to the whole.
class Reduction {
 public:
  /// The whole's families must outlive this object. The trail may be null.
  Reduction(Model whole, std::span<const State> states, Trail* trail);

  /// The undecided elements, and what is left of the terms on them.
  [[nodiscard]] Model& model() { return model_; }
  [[nodiscard]] const Model& model() const { return model_; }

  void decide(std::span<const State> states);
  /// The whole's set: the elements decided in, and those of `own`, which may be empty.
  [[nodiscard]] Membership whole_set(const Membership& own = {}) const;

 private:
  Trail* trail_;
  int stage_ = 0;
  Model model_;
  Membership whole_set_;
  /// The whole's element for each of the model's; empty while they are the same.
  BigVector<Element> origins_;
};

}  // namespace dsfm
