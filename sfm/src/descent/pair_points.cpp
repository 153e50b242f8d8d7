// The point of an edge, an arc or an implication is a flow from its first end to its second.
#include <algorithm>

#include "descent/points.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

class PairPoints final : public Points {
 public:
  PairPoints(const Gadgets::PairList& list, std::span<const int> order)
      : back_(list.directed ? 0 : 1) {
    flows_.reserve(order.size());
    for (const int term : order) flows_.push_back({list.pairs[term]});
  }

  void lead(std::span<const int> terms, const Pass& pass) override {
    for (const int term : terms) {
      const double lead = pass.momentum * flows_[term].step;
      pass.x[flows_[term].pair.ends[0]] += lead;
      pass.x[flows_[term].pair.ends[1]] -= lead;
    }
  }

  void visit(std::span<const int> terms, const Pass& pass) override {
    double* const x = pass.x;
    const double step = pass.relaxation / 2;
    const double back = back_;
    for (const int term : terms) {
      auto& [pair, flow, last_step] = flows_[term];
      const double led = flow + pass.momentum * last_step;
      const auto [u, v] = pair.ends;
      const double wanted = led + step * (x[v] - x[u]);
      const double next =
          platform::least(platform::greatest(wanted, back == 0 ? 0 : -pair.weight), pair.weight);
      x[u] += next - led;
      x[v] -= next - led;
      last_step = next - flow;
      flow = next;
    }
  }

  void scan(int first, const std::uint8_t* marks, BlackBox::Patience /*patience*/,
            std::span<std::uint8_t> bits, std::span<double> slacks) override {
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const auto& [pair, flow, step] = flows_[first + i];
      const std::uint8_t own = marks[pair.ends[0]];
      const std::uint8_t both = own | marks[pair.ends[1]];
      bits[i] = both;
      slacks[i] = !Mark::is_cut(both)         ? 0
                  : (own & Mark::in_set) != 0 ? pair.weight - flow
                                              : (back_ == 0 ? 0 : pair.weight) + flow;
    }
  }

  void add_to(int first, int end, double* sums, double* errors) const override {
    for (const auto& [pair, flow, step] : std::span(flows_).subspan(first, end - first)) {
      sums[pair.ends[0]] += flow;
      sums[pair.ends[1]] -= flow;
      for (const Element v : pair.ends) errors[v] += epsilon * (std::abs(flow) + std::abs(sums[v]));
    }
  }

  [[nodiscard]] double work_per_pin() const override { return 1; }

 private:
  struct Flow {
    Pair pair;
    double amount = 0;
    double step = 0;
  };

  /// 1 if flow may also go from the second end to the first.
  int back_;
  BigVector<Flow> flows_;
};

}  // namespace

std::unique_ptr<Points> make_pair_points(const Gadgets::PairList& list,
                                         std::span<const int> order) {
  return std::make_unique<PairPoints>(list, order);
}

}  // namespace dsfm
