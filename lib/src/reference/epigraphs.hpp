// The reduction from a sum of functions to a block program. Each term gets a copy of its
// coordinates and a height z, and its block is the epigraph {(x, z) : f(x) <= L·z} inside a box.
// Rows make the copies of a coordinate agree. One subgradient answers one separation query.
#pragma once

#include <optional>
#include <vector>

#include "reference/algorithm.hpp"

namespace dsfm::convex {

class Epigraphs {
 public:
  /// Evaluates every term at the domain's centre. Throws std::length_error before that if the
  /// problem is too large.
  Epigraphs(const Problem& problem, RunContext& context);

  /// Finds the inner sets, at d + 1 more calls a term. Returns the reason to stop if a limit ends
  /// the search.
  [[nodiscard]] std::optional<Status> prepare(AlgorithmInput& input);
  [[nodiscard]] std::optional<Status> separate(Separation& asked);

  [[nodiscard]] const Vector& start() const { return start_; }
  [[nodiscard]] double start_value() const { return start_value_; }
  /// What the first subgradients prove.
  [[nodiscard]] double start_bound() const { return start_value_ - first_gap_ - rounding_; }
  /// Whether the first tangents are level, so that the start is a minimizer.
  [[nodiscard]] bool is_level() const { return first_gap_ == 0; }
  /// What a bound on the linear program must be lowered by, for the rounding of its data.
  [[nodiscard]] double rounding() const { return rounding_; }
  /// The objective, less the block program's.
  [[nodiscard]] double constant() const { return constant_; }
  /// The term to blame for a wrong cut of this block. A block without a term is cut only by the
  /// domain, so its cuts are never wrong.
  [[nodiscard]] std::size_t term_of(std::size_t block) const {
    return pieces_[block].term.value_or(0);
  }
  /// The problem's point for the block program's.
  [[nodiscard]] Vector point_of(const Vector& x) const;

 private:
  struct Piece {
    /// Nothing for a block that only keeps its coordinates in the domain.
    std::optional<std::size_t> term;
    /// The problem's coordinates that are copied, and their places in the term's support.
    std::vector<int> coordinates;
    std::vector<int> places = {};
    /// f(x) = floor + scale·z on the epigraph's boundary. The scale stands for the paper's L.
    double floor = 0;
    double scale = 1;
  };

  void choose_pieces();
  void evaluate_start();
  [[nodiscard]] std::vector<Equation> consistency_rows() const;
  [[nodiscard]] Matrix simplex_around_start(const Piece& piece) const;
  [[nodiscard]] Vector term_point(const Piece& piece, ConstVectorRef copy) const;
  [[nodiscard]] Face tangent(const Piece& piece, const Query& query) const;

  const Problem& problem_;
  RunContext& context_;
  const Ball* ball_;  // Null for a box.
  Vector start_;
  Vector half_widths_;
  std::vector<Piece> pieces_;
  /// For each of the problem's coordinates, its first copy; −1 if it cannot move.
  std::vector<int> first_copy_;
  LinearPart linear_;
  std::vector<std::vector<Face>> faces_;
  double start_value_ = 0;
  double first_gap_ = 0;
  double constant_ = 0;
  double rounding_ = 0;
};

}  // namespace dsfm::convex
