// Minimum cuts by Boost.Graph: the independent answer that tests and benchmarks compare with.
#pragma once

#include <memory>
#include <vector>

namespace dsfm::generators {

class BoostFlow {
 public:
  enum class Method { boykov_kolmogorov, push_relabel };

  explicit BoostFlow(int nodes);
  BoostFlow(const BoostFlow&) = delete;
  BoostFlow& operator=(const BoostFlow&) = delete;
  ~BoostFlow();

  int add_node();
  /// What the node costs on the source's side, which may be negative.
  void add_cost(int node, double cost);
  void add_edge(int from, int to, double forward, double backward);

  /// The least total of the costs on the source's side and the capacities that leave it.
  double solve(Method method = Method::boykov_kolmogorov);
  /// After `solve` by Boykov and Kolmogorov's method: the smallest source side of a minimum cut.
  [[nodiscard]] std::vector<int> source_side() const;

 private:
  struct Network;
  std::unique_ptr<Network> network_;
};

}  // namespace dsfm::generators
