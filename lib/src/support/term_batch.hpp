#pragma once

#include <deque>
#include <vector>

#include "dsfm/convex/executor.hpp"
#include "support/views.hpp"

namespace dsfm::convex {

/// A batch of queries that owns its points and subgradients.
class TermBatch {
 public:
  void add(std::size_t term, Vector point) {
    const Vector& kept = vectors_.emplace_back(std::move(point));
    queries.push_back({term, as_span(kept), as_span(vectors_.emplace_back(kept.size()))});
  }

  std::vector<Query> queries;

 private:
  std::deque<Vector> vectors_;
};

}  // namespace dsfm::convex
