#include "support/thread_executor.hpp"

#include <algorithm>
#include <vector>

namespace dsfm::convex {

void ThreadExecutor::run(const Problem& problem, std::span<Query> batch,
                         const std::function<bool()>& cancelled) {
  std::vector<std::span<Query>> concurrent;
  std::vector<std::span<Query>> exclusive;
  for (std::size_t begin = 0, end = 0; begin < batch.size(); begin = end) {
    const std::size_t term = batch[begin].term;
    while (end < batch.size() && batch[end].term == term) ++end;
    (problem.terms()[term].thread_safe ? concurrent : exclusive)
        .push_back(batch.subspan(begin, end - begin));
  }

  const auto answer_all = [&](std::span<Query> queries) {
    for (Query& query : queries) {
      if (!cancelled()) answer(problem, query);
    }
  };
  workers_.for_each(concurrent.size(), Workers::grain_for(concurrent.size()),
                    [&](std::size_t i) { answer_all(concurrent[i]); });
  std::for_each(exclusive.begin(), exclusive.end(), answer_all);
}

}  // namespace dsfm::convex
