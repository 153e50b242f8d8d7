#pragma once

#include "dsfm/convex/executor.hpp"
#include "support/workers.hpp"

namespace dsfm::convex {

/// Answers a batch on this machine's threads. One term's queries run in order, on one thread.
class DSFM_API ThreadExecutor final : public Executor {
 public:
  explicit ThreadExecutor(const Workers& workers) : workers_(workers) {}

  void run(const Problem& problem, std::span<Query> batch,
           const std::function<bool()>& cancelled) override;

 private:
  const Workers& workers_;
};

}  // namespace dsfm::convex
