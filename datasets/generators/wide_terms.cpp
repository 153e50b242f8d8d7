#include "generators/wide_terms.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "support/random.hpp"

namespace dsfm::generators {
namespace {

std::vector<int> first_numbers(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// The cut function of a network whose source is node 0 and whose sink is the last. Element v is
/// node v + 1.
class CutFunction {
 public:
  explicit CutFunction(int nodes) : leaving_(nodes, 0.0), neighbours_(nodes) {}

  void add_arc(int from, int to, double capacity) {
    leaving_[from] += capacity;
    neighbours_[from].emplace_back(to, capacity);
    neighbours_[to].emplace_back(from, capacity);
  }

  void operator()(std::span<const int> order, std::span<double> values) const {
    std::vector<std::uint8_t> inside(leaving_.size(), 0);
    inside[0] = 1;
    values[0] = leaving_[0];
    for (std::size_t j = 0; j < order.size(); ++j) {
      const int node = order[j] + 1;
      double gain = leaving_[node];
      for (const auto& [other, capacity] : neighbours_[node]) gain -= inside[other] * capacity;
      inside[node] = 1;
      values[j + 1] = values[j] + gain;
    }
  }

  [[nodiscard]] WideProblem problem() && {
    std::vector modular(leaving_.size() - 2, 0.0);
    return {std::move(modular), std::move(*this), true};
  }

 private:
  std::vector<double> leaving_;
  std::vector<std::vector<std::pair<int, double>>> neighbours_;
};

WideProblem genrmf(int n, double exponent, std::uint64_t seed) {
  const auto side = static_cast<int>(std::round(std::pow(n, exponent)));
  const int area = side * side;
  const int frames = (n + area / 2) / area;
  convex::Random random(seed);
  CutFunction network(area * frames);
  const auto join = [&](int u, int v) {
    network.add_arc(u, v, 100.0 * area);
    network.add_arc(v, u, 100.0 * area);
  };
  std::vector<int> matching = first_numbers(area);
  for (int frame = 0; frame < frames; ++frame) {
    random.shuffle(matching);
    for (int place = 0, node = frame * area; place < area; ++place, ++node) {
      if (place % side + 1 < side) join(node, node + 1);
      if (place + side < area) join(node, node + side);
      if (frame + 1 < frames)
        network.add_arc(node, (frame + 1) * area + matching[place], 1 + random.below(100));
    }
  }
  return std::move(network).problem();
}

/// Half the log-determinant of each leading block of the kernel, with its rows in this order.
std::vector<double> entropies(const Eigen::MatrixXd& kernel, const std::vector<int>& order) {
  const Eigen::LLT<Eigen::MatrixXd> factor(Eigen::MatrixXd(kernel(order, order)));
  std::vector<double> sums{0};
  for (const double pivot : factor.matrixLLT().diagonal())
    sums.push_back(sums.back() + std::log(pivot));
  return sums;
}

}  // namespace

SetFunction WideProblem::function() const {
  return [along = chain](const Subset& set) {
    std::vector<double> values(set.size() + 1);
    along(std::vector(set.begin(), set.end()), values);
    return values.back();
  };
}

Problem WideProblem::problem() const {
  Problem result(elements());
  result.add_modular(modular);
  result.add_term(first_numbers(elements()), function(), {.chain = chain});
  return result;
}

WideProblem iwata(int n, std::uint64_t seed) {
  std::vector<int> ranks = first_numbers(n);
  convex::Random(seed).shuffle(ranks);
  const auto chain = [n, ranks](std::span<const int> order, std::span<double> values) {
    double reward = values[0] = 0;
    for (int size = 1; size <= std::ssize(order); ++size) {
      reward += 5.0 * (ranks[order[size - 1]] + 1) - 2.0 * n;
      values[size] = 1.0 * size * (n - size) - reward;
    }
  };
  return {std::vector(n, 0.0), chain, true};
}

WideProblem genrmf_wide(int n, std::uint64_t seed) { return genrmf(n, 0.4, seed); }
WideProblem genrmf_long(int n, std::uint64_t seed) { return genrmf(n, 0.25, seed); }

WideProblem erdos_renyi(int n, std::uint64_t seed) {
  convex::Random random(seed);
  CutFunction network(n + 2);
  for (int u = 0; u < n + 2; ++u) {
    for (int v = 0; v < u; ++v) {
      if (random.below(5) == 0) continue;
      const double capacity = 1 + random.below(100);
      network.add_arc(u, v, capacity);
      network.add_arc(v, u, capacity);
    }
  }
  return std::move(network).problem();
}

WideProblem two_moons(int n, std::uint64_t seed) {
  constexpr int labelled = 16;
  convex::Random random(seed);
  Eigen::MatrixXd kernel(n, n);
  std::vector<std::pair<double, double>> points;
  std::vector modular(n, 0.0);
  for (int i = 0; i < n; ++i) {
    const double angle = random.uniform(0, std::numbers::pi);
    const double radius = 1 + 0.1 * random.normal();
    const bool upper = i % 2 == 1;
    const double x = upper ? radius * std::cos(angle) : 1 - radius * std::cos(angle);
    const double y = upper ? radius * std::sin(angle) : 0.4 - radius * std::sin(angle);
    for (int j = 0; j < i; ++j)
      kernel(i, j) = kernel(j, i) =
          std::exp(-10 * std::pow(std::hypot(x - points[j].first, y - points[j].second), 2));
    kernel(i, i) = 1.01;
    points.emplace_back(x, y);
    if (i < labelled) modular[i] = upper ? -10 : 10;
  }
  const auto chain = [kernel, n](std::span<const int> order, std::span<double> values) {
    std::vector<int> all(order.begin(), order.end());
    std::vector<std::uint8_t> listed(n, 0);
    for (const int v : order) listed[v] = 1;
    for (int v = 0; v < n; ++v) {
      if (listed[v] == 0) all.push_back(v);
    }
    const std::vector<double> inside = entropies(kernel, all);
    std::ranges::reverse(all);
    const std::vector<double> outside = entropies(kernel, all);
    for (std::size_t j = 0; j < values.size(); ++j)
      values[j] = inside[j] + outside[n - j] - inside[n];
  };
  return {std::move(modular), chain};
}

WideProblem speech(int n, std::uint64_t seed) {
  constexpr int vocabulary = 5000;
  convex::Random random(seed);
  std::vector<double> zipf(vocabulary);
  for (int word = 0; word < vocabulary; ++word)
    zipf[word] = (word > 0 ? zipf[word - 1] : 0) + std::pow(word + 1, -1.5);
  std::vector<std::vector<int>> utterances(n);
  std::vector<double> modular;
  for (std::vector<int>& words : utterances) {
    words.resize(1 + random.below(15));
    for (int& word : words)
      word = static_cast<int>(std::ranges::lower_bound(zipf, random.uniform(0, zipf.back())) -
                              zipf.begin());
    modular.push_back(-static_cast<double>(words.size()));
  }
  const auto costs = [utterances](double price) {
    return [=](std::span<const int> order, std::span<double> values) {
      std::vector<std::uint8_t> heard(vocabulary, 0);
      int distinct = 0;
      values[0] = 0;
      for (std::size_t j = 0; j < order.size(); ++j) {
        for (const int word : utterances[order[j]]) distinct += 1 - std::exchange(heard[word], 1);
        values[j + 1] = price * std::sqrt(distinct);
      }
    };
  };
  // The whole corpus costs nine tenths of what it is worth.
  std::vector<double> values(n + 1);
  costs(1)(first_numbers(n), values);
  const double price = -0.9 * std::accumulate(modular.begin(), modular.end(), 0.0) / values.back();
  return {std::move(modular), costs(price)};
}

}  // namespace dsfm::generators
