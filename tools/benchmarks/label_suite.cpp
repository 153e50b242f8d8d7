// Many labels, beside the textbook's expansion on libmaxflow.
#include <algorithm>

#include "benchmarks/public_problems.hpp"

namespace dsfm::bench {
namespace {

/// Builds a network for every move, and goes on until a whole round gains nothing. The distance is
/// a metric.
double textbook_expansion(const LabelProblem& problem, std::span<const double> costs,
                          std::span<const Edge> edges, Distance distance) {
  const std::size_t variables = problem.variables();
  const auto labels = static_cast<int>(costs.size() / variables);
  std::vector<double> by_difference(labels);
  for (int difference = 0; difference < labels; ++difference)
    by_difference[difference] = distance(difference);
  std::vector<int> now(variables, 0);
  std::vector<double> unary(variables);
  std::vector<Edge> arcs(edges.size());
  for (int alpha = 0, failures = 0; failures < labels; alpha = (alpha + 1) % labels) {
    for (std::size_t v = 0; v < variables; ++v)
      unary[v] = costs[v * labels + alpha] - costs[v * labels + now[v]];
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const Edge& edge = edges[e];
      const auto cost = [&](int a, int b) { return edge.weight * by_difference[std::abs(a - b)]; };
      const double neither = cost(now[edge.from], now[edge.to]);
      const double only_to = cost(now[edge.from], alpha);
      unary[edge.from] -= only_to;
      unary[edge.to] += only_to - neither;
      arcs[e] = {edge.from, edge.to, cost(alpha, now[edge.to]) + only_to - neither};
    }
    std::vector<Element> set;
    const bool gains = libmaxflow_cut(unary, arcs, Direction::directed, &set) < -0.5;
    if (!gains) set.clear();
    for (const Element v : set) now[v] = alpha;
    failures = gains ? 1 : failures + 1;
  }
  return problem.value(now);
}

void label_row(const Context& context, const std::string& name, double smoothness,
               Distance distance) {
  const auto file = [&](const char* part) {
    return fmt::format("energies/{}-{}.npy.gz", name, part);
  };
  if (!context.wants(name, file("unary"))) return;
  const io::Array costs = io::read_array(context.path(file("unary")));
  const io::Array down = io::read_array(context.path(file("down")));
  const io::Array right = io::read_array(context.path(file("right")));
  const auto width = static_cast<int>(costs.shape[1]);
  const auto pixels = static_cast<int>(costs.shape[0]) * width;
  std::vector<Edge> edges;
  for (int v = 0; v < pixels; ++v) {
    if (v % width + 1 < width)
      edges.push_back({v, v + 1, smoothness * right.values[v - v / width]});
    if (v + width < pixels) edges.push_back({v, v + width, smoothness * down.values[v]});
  }
  LabelProblem problem(pixels, static_cast<int>(costs.shape[2]));
  problem.add_costs(costs.values);
  problem.add_pairs(edges, distance);

  const Timing peer =
      best_of_runs([&] { return textbook_expansion(problem, costs.values, edges, distance); });
  print_row("{} | textbook expansion | {:.0f} |  | {:.1f} | ", name, peer.answer, peer.seconds);
  for (const LabelMethod method : {LabelMethod::expansion, LabelMethod::automatic}) {
    LabelResult result;
    const LabelOptions options{.method = method, .solver = {.threads = 1}};
    const double seconds =
        best_of_runs([&] { return (result = minimize(problem, options)).value; }).seconds;
    require(result.lower_bound <= peer.answer, name);
    print_row("{} | {} | {:.0f} | {:.0f} | {:.1f} | {:.2f}", name,
              method == LabelMethod::automatic ? "default" : "expansion", result.value,
              result.lower_bound, seconds, seconds / peer.seconds);
  }
}

}  // namespace

void label_suite(const Context& context) {
  print_header("Stereo energies, on one thread",
               {"Energy", "Method", "Value", "Bound", "Seconds", "Over the textbook's"});
  label_row(context, "tsukuba", 20, {Distance::Kind::linear, 2});
  label_row(context, "teddy", 10, {Distance::Kind::potts});
}

}  // namespace dsfm::bench
