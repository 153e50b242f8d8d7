#include "reference/epigraphs.hpp"

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"
#include "support/term_batch.hpp"

namespace dsfm::convex {

Epigraphs::Epigraphs(const Problem& problem, RunContext& context)
    : problem_(problem), context_(context), ball_(std::get_if<Ball>(&problem.domain())) {
  if (ball_ != nullptr) {
    start_ = ball_->centre;
    half_widths_ = Vector::Constant(start_.size(), ball_->radius);
  } else {
    const Box& box = std::get<Box>(problem.domain());
    half_widths_ = (box.upper - box.lower) / 2;
    start_ = box.lower + half_widths_;
  }
  choose_pieces();
  evaluate_start();
}

void Epigraphs::choose_pieces() {
  std::vector<bool> copied(start_.size(), false);
  for (std::size_t term = 0; term < problem_.terms().size(); ++term) {
    const std::vector<int>& support = problem_.terms()[term].support;
    Piece piece{term, {}};
    for (int place = 0; place < std::ssize(support); ++place) {
      if (half_widths_[support[place]] == 0) continue;
      piece.coordinates.push_back(support[place]);
      piece.places.push_back(place);
      copied[support[place]] = true;
    }
    if (!piece.coordinates.empty()) pieces_.push_back(std::move(piece));
  }
  // A ball ties all the coordinates together, in one more block. In a box, a coordinate that no
  // term has is a block by itself.
  for (int i = 0; i < start_.size(); ++i) {
    if (ball_ == nullptr && (copied[i] || half_widths_[i] == 0)) continue;
    if (ball_ == nullptr || i == 0) pieces_.push_back({std::nullopt, {}});
    pieces_.back().coordinates.push_back(i);
  }

  first_copy_.assign(start_.size(), -1);
  for (const Piece& piece : pieces_) {
    const auto d = static_cast<int>(piece.coordinates.size());
    Vector cost = Vector::Zero(d + (piece.term ? 1 : 0));
    const Vector reach = Vector::Ones(cost.size());
    for (int j = 0; j < d; ++j) {
      const int i = piece.coordinates[j];
      if (first_copy_[i] >= 0) continue;
      first_copy_[i] = linear_.starts.back() + j;
      cost[j] = problem_.linear()[i] * half_widths_[i];
    }
    linear_.add_block(cost, -reach, reach);
    check_reference_size(linear_);
  }
  linear_.set_equations(consistency_rows());
}

std::vector<Equation> Epigraphs::consistency_rows() const {
  std::vector<Equation> rows;
  for (std::size_t block = 0; block < pieces_.size(); ++block) {
    int copy = linear_.starts[block];
    for (const int i : pieces_[block].coordinates) {
      if (copy != first_copy_[i]) rows.push_back({{{first_copy_[i], 1}, {copy, -1}}});
      ++copy;
    }
  }
  return rows;
}

/// A term's first tangent bounds it from below on the domain. At a minimizer no term lies further
/// above that bound than the first gap of the whole sum, so no Lipschitz constant is needed.
void Epigraphs::evaluate_start() {
  TermBatch batch;
  for (std::size_t term = 0; term < problem_.terms().size(); ++term)
    batch.add(term, start_(problem_.terms()[term].support));
  context_.insist(problem_, batch.queries);

  std::vector<double> drops;
  first_gap_ = problem_.linear().cwiseAbs().dot(half_widths_);
  start_value_ = problem_.linear().dot(start_);
  double size = problem_.linear().cwiseAbs().dot(start_.cwiseAbs());
  for (const Query& query : batch.queries) {
    size += std::abs(query.value) +
            as_vector(query.subgradient).cwiseAbs().dot(as_vector(query.point).cwiseAbs());
    drops.push_back(as_vector(query.subgradient)
                        .cwiseAbs()
                        .dot(half_widths_(problem_.terms()[query.term].support)));
    first_gap_ += drops.back();
    start_value_ += query.value;
  }

  // Each piece is scaled by the first gap, and has a few roundings of that size.
  rounding_ = 4 * epsilon * (size + static_cast<double>(pieces_.size()) * first_gap_);
  constant_ = start_value_;
  faces_.resize(pieces_.size());
  for (std::size_t block = 0; block < pieces_.size() && first_gap_ > 0; ++block) {
    Piece& piece = pieces_[block];
    if (!piece.term) continue;
    // z runs from −1, at the tangent's lowest, to 1, two first gaps above it.
    const Query& query = batch.queries[*piece.term];
    piece.scale = first_gap_;
    piece.floor = query.value - drops[*piece.term] + first_gap_;
    constant_ += piece.floor - query.value;
    linear_.cost[linear_.starts[block + 1] - 1] = piece.scale;
    faces_[block].push_back(tangent(piece, query));
  }
}

Vector Epigraphs::term_point(const Piece& piece, ConstVectorRef copy) const {
  Vector point = start_(problem_.terms()[*piece.term].support);
  for (std::size_t j = 0; j < piece.places.size(); ++j) {
    point[piece.places[j]] += half_widths_[piece.coordinates[j]] *
                              std::clamp(copy[static_cast<Eigen::Index>(j)], -1.0, 1.0);
  }
  return point;
}

Face Epigraphs::tangent(const Piece& piece, const Query& query) const {
  const auto subgradient = as_vector(query.subgradient);
  const Vector moved = as_vector(query.point) - start_(problem_.terms()[query.term].support);
  Vector normal(piece.places.size() + 1);
  normal << subgradient(piece.places).cwiseProduct(half_widths_(piece.coordinates)), -piece.scale;
  const double length = normal.stableNorm();
  return {normal / length, (piece.floor - query.value + subgradient.dot(moved)) / length};
}

/// Its corners, as columns, sum to zero and lie inside the unit ball.
Matrix Epigraphs::simplex_around_start(const Piece& piece) const {
  const auto d = static_cast<Eigen::Index>(piece.coordinates.size());
  Matrix corners(d, d + 1);
  corners << Matrix::Identity(d, d), Vector::Constant(d, -1);
  return corners / (2 * std::sqrt(d));
}

std::optional<Status> Epigraphs::prepare(AlgorithmInput& input) {
  input.x = Vector::Zero(linear_.cost.size());
  for (std::size_t block = 0; block < pieces_.size(); ++block) {
    const Piece& piece = pieces_[block];
    Matrix base = simplex_around_start(piece);
    if (!piece.term) {
      input.corners.push_back(base);
      continue;
    }
    // The paper starts at (x⁰, f(x⁰)/L), which is on the epigraph's boundary. Here z starts halfway
    // up a prism over a simplex, which shrinks until the term stays well below the top on it.
    constexpr double highest_floor = 0.5;
    Vector heights(base.cols());
    for (;; base /= 4) {
      TermBatch batch;
      for (Eigen::Index c = 0; c < base.cols(); ++c)
        batch.add(*piece.term, term_point(piece, base.col(c)));
      if (const auto stop = context_.ask(problem_, batch.queries, std::ssize(problem_.terms())))
        return stop;
      for (Eigen::Index c = 0; c < base.cols(); ++c) {
        heights[c] = (batch.queries[c].value - piece.floor) / piece.scale;
        faces_[block].push_back(tangent(piece, batch.queries[c]));
      }
      if (heights.maxCoeff() <= highest_floor) break;
    }
    Matrix& prism = input.corners.emplace_back(base.rows() + 1, 2 * base.cols());
    prism << base, base, heights.transpose(), Eigen::RowVectorXd::Ones(base.cols());
    input.x[linear_.starts[block + 1] - 1] = (heights.mean() + 1) / 2;
  }
  input.linear = linear_;
  input.faces = faces_;
  return std::nullopt;
}

std::optional<Status> Epigraphs::separate(Separation& asked) {
  const Piece& piece = pieces_[asked.block];
  const auto copy = asked.point.head(std::ssize(piece.coordinates));
  if (ball_ != nullptr && copy.norm() > 1) {
    Vector normal = Vector::Zero(asked.point.size());
    normal.head(copy.size()) = copy.normalized();
    asked.cut = Face{normal, 1};
  }
  if (asked.cut || !piece.term) return std::nullopt;

  TermBatch batch;
  batch.add(*piece.term, term_point(piece, copy));
  if (const auto stop = context_.ask(problem_, batch.queries, std::ssize(problem_.terms())))
    return stop;
  const Query& query = batch.queries[0];
  if (query.value > piece.floor + piece.scale * asked.point[copy.size()])
    asked.cut = tangent(piece, query);
  return std::nullopt;
}

Vector Epigraphs::point_of(const Vector& x) const {
  Vector point = start_;
  for (int i = 0; i < point.size(); ++i) {
    if (first_copy_[i] >= 0) point[i] += half_widths_[i] * std::clamp(x[first_copy_[i]], -1.0, 1.0);
  }
  return point;
}

}  // namespace dsfm::convex
