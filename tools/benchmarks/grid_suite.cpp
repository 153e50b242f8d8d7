// Cuts of pictures and volumes beside libmaxflow, and how a grid's time and memory grow.
#include <cmath>
#include <numeric>

#include "benchmarks/public_problems.hpp"
#include "dsfm/io/arrays.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

/// With a list of weights for each axis, one shorter along it.
struct AxisGrid {
  std::vector<int> shape;
  std::vector<double> unary;
  std::vector<std::vector<double>> weights = {};
  double smoothness = 1;

  [[nodiscard]] Problem with_costs() const {
    Problem problem(static_cast<int>(unary.size()));
    problem.add_modular(unary);
    return problem;
  }

  [[nodiscard]] Problem as_stencils() const {
    Problem problem = with_costs();
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      std::vector<int> offset(shape.size(), 0);
      offset[axis] = 1;
      add_stencil_cut(problem, shape, offset, weights[axis], smoothness);
    }
    return problem;
  }

  /// Cell by cell.
  [[nodiscard]] std::vector<Edge> edges() const {
    std::vector<Edge> list;
    std::vector<std::size_t> next(shape.size(), 0);
    for (Element v = 0; v < std::ssize(unary); ++v) {
      for (int axis = static_cast<int>(shape.size()), stride = 1; axis-- > 0;
           stride *= shape[axis]) {
        if (v / stride % shape[axis] + 1 < shape[axis])
          list.push_back({v, v + stride, smoothness * weights[axis][next[axis]++]});
      }
    }
    return list;
  }
};

AxisGrid read_axis_grid(const Context& context, const std::string& unary,
                        const std::vector<std::string>& axes) {
  io::Array costs = io::read_array(context.path(unary));
  AxisGrid grid{{costs.shape.begin(), costs.shape.end()}, std::move(costs.values)};
  for (std::size_t axis = 0; axis < grid.shape.size(); ++axis)
    grid.weights.push_back(io::read_array(context.path(axes[axis])).values);
  return grid;
}

class CutTable {
 public:
  void add(const std::string& name, const AxisGrid& grid) {
    const std::vector<Edge> edges = grid.edges();
    const Timing peer = best_of_runs([&] { return libmaxflow_cut(grid.unary, edges); });
    const auto time = [&](const auto& build, int threads) {
      const Timing ours =
          best_of_runs([&] { return proved_minimum(build(), {.threads = threads}); });
      require(std::abs(ours.answer - peer.answer) <= 1e-9 * std::abs(peer.answer), name);
      return ours.seconds;
    };
    const double one = time([&] { return grid.as_stencils(); }, 1);
    const double two = time([&] { return grid.as_stencils(); }, 2);
    const double listed = time(
        [&] {
          Problem problem = grid.with_costs();
          problem.add_cut(edges);
          return problem;
        },
        1);
    print_row("{} | {:.1f} | {:.2f} | {:.2f} | {:.2f}", name, 1e3 * peer.seconds,
              one / peer.seconds, listed / peer.seconds, one / two);
    stencil_logs_ += std::log(one / peer.seconds);
    list_logs_ += std::log(listed / peer.seconds);
    ++rows_;
  }

  void finish() const {
    const auto mean = [&](double logs) { return fmt::format("{:.2f}", std::exp(logs / rows_)); };
    if (rows_ > 1)
      print_row("geometric mean |  | {} | {} | ", mean(stencil_logs_), mean(list_logs_));
  }

 private:
  double stencil_logs_ = 0;
  double list_logs_ = 0;
  int rows_ = 0;
};

void public_grid_rows(const Context& context) {
  print_header("Building and solving on one thread, as time over libmaxflow's",
               {"Problem", "libmaxflow, ms", "As stencils", "As a list of edges",
                "Speed-up of two threads"});
  CutTable table;
  for (const std::string name : {"llama", "move", "noise", "bone", "brain", "head"}) {
    const auto file = [&](const char* part) {
      return fmt::format("cuts/{}-{}.npy.gz", name, part);
    };
    if (context.wants(name, file("unary")))
      table.add(name, read_axis_grid(context, file("unary"),
                                     {file("axis0"), file("axis1"), file("axis2")}));
  }
  for (const double smoothness : {0.08, 3.0, 30.0}) {
    const std::string name = fmt::format("smallplant × {}", smoothness);
    if (!context.wants(name, smallplant_file)) continue;
    AxisGrid grid = read_axis_grid(context, smallplant_file,
                                   {"grids/smallplant-down.npy", "grids/smallplant-right.npy"});
    grid.smoothness = smoothness;
    table.add(name, grid);
  }
  table.finish();
}

/// Blobs under noise. From a smoothness of 1, no cell is decided by its own cost.
AxisGrid blobs_under_noise(const std::vector<int>& shape, bool whole, double smoothness) {
  convex::Random random(1);
  const auto number = [&](double value) { return whole ? std::round(40 * value) : value; };
  AxisGrid grid{shape,
                std::vector<double>(std::reduce(shape.begin(), shape.end(), 1, std::multiplies()))};
  std::vector<double> waves(std::ranges::max(shape));
  for (int i = 0; i < std::ssize(waves); ++i) waves[i] = std::sin(i / 23.0);
  for (int v = 0; v < std::ssize(grid.unary); ++v) {
    double blob = 1;
    for (int axis = static_cast<int>(shape.size()), rest = v; axis-- > 0; rest /= shape[axis])
      blob *= waves[rest % shape[axis]];
    grid.unary[v] = number(blob + random.uniform(-2, 2));
  }
  for (const int side : shape) {
    for (double& weight : grid.weights.emplace_back(grid.unary.size() / side * (side - 1)))
      weight = number(smoothness * random.uniform(0.75, 1.25));
  }
  return grid;
}

void generated_grid_rows(const Context& context) {
  print_header(
      "Generated grids, once each on one thread. The memory is beyond the caller's own arrays.",
      {"Problem", "Millions of cells", "Seconds", "Peak bytes a cell"});
  struct Row {
    const char* name;
    std::vector<int> shape;
    bool whole;
    double smoothness = 1;
  };
  for (const Row& row : {Row{"generated picture, integers", {3163, 3163}, true},
                         Row{"generated picture, reals", {3163, 3163}, false},
                         Row{"generated volume, integers", {215, 216, 215}, true},
                         Row{"generated volume, reals", {215, 216, 215}, false},
                         Row{"large volume, integers", {464, 465, 464}, true},
                         Row{"volume, half as smooth", {215, 216, 215}, true, 0.5},
                         Row{"large volume, half as smooth", {464, 465, 464}, true, 0.5}}) {
    if (!context.wants(row.name)) continue;
    const AxisGrid grid = blobs_under_noise(row.shape, row.whole, row.smoothness);
    const auto solve = [&] { return proved_minimum(grid.as_stencils(), {.threads = 1}); };
    const auto cells = static_cast<double>(grid.unary.size());
    const double before = peak_bytes_of([] {});
    double seconds = 0;
    const double bytes = peak_bytes_of([&] { seconds = seconds_of(solve); }) - before;
    print_row("{} | {:.0f} | {:.2f} | {:.0f}", row.name, cells / 1e6, seconds, bytes / cells);
  }
}

}  // namespace

void grid_suite(const Context& context) {
  public_grid_rows(context);
  generated_grid_rows(context);
}

}  // namespace dsfm::bench
