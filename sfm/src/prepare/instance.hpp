#pragma once

#include <map>
#include <utility>
#include <vector>

#include "black_boxes/evaluator.hpp"
#include "model/contraction.hpp"
#include "model/problem_data.hpp"
#include "prepare/table_lowering.hpp"
#include "run/run.hpp"

namespace dsfm {

/// A problem made ready for the engines.
class Instance {
 public:
  /// Records the problem's granularity in the run. The problem must outlive this object,
  /// and so must the run if there are black boxes. Throws NotSubmodular and Infeasible, and
  /// TermError if the flow engine is asked for and cannot take a term.
  Instance(const Problem& given, Run& run);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() = default;

  /// Every term is submodular, and finite unless it is an implication.
  [[nodiscard]] Model model() const;
  /// The same, with magnitudes that leave out the terms, to be measured after a contraction.
  [[nodiscard]] Model unmeasured_model() const;
  /// With the problem's own terms, which may forbid sets and be only nearly submodular.
  [[nodiscard]] Model original_model() const;
  /// The Problem's own, with no copy.
  [[nodiscard]] const Model& given_model() const { return problem_.model; }
  [[nodiscard]] const convex::Sum& constant() const { return problem_.constant; }
  /// With the errors that black boxes have declared.
  [[nodiscard]] const Repairs& repairs() const { return repairs_; }
  [[nodiscard]] bool has_declared_errors() const { return has_declared_errors_; }
  /// What the hard constraints decide. It is closed under the implications.
  [[nodiscard]] const std::vector<State>& states() const { return states_; }
  /// Under the problem's own terms.
  [[nodiscard]] convex::Sum total(const Membership& set) const;
  [[nodiscard]] double value(const Membership& set) const { return total(set).value(); }
  /// A copy of the problem, to be changed and solved in the same run. Its black boxes are behind
  /// this object's memory, and have no views.
  [[nodiscard]] Problem as_problem() const;
  /// Of any term that is not a black box. It looks no further than 1, as the tolerance does not.
  [[nodiscard]] double largest_marginal() const;
  /// Of logdets and callables, by the numbers that the user knows them by. Each term has at most
  /// one request. Only if the run keeps notes.
  void values_along(std::span<const ChainRequest> batch) const;

 private:
  void hide_black_boxes(const Options& options);
  void charge_declared_errors();
  void measure_granularity(Run& run) const;

  const ProblemData& problem_;
  Evaluator evaluator_;
  std::vector<State> states_;
  /// The engines' families, and the problem's own, with no modular part. A black box is behind the
  /// same memory in both.
  Model prepared_;
  Model original_;
  Repairs repairs_;
  bool has_declared_errors_ = false;
  std::map<TermId, std::pair<const Family*, std::size_t>> traceable_;
};

}  // namespace dsfm
