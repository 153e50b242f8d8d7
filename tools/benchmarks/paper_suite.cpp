// The paper's claims, measured in oracle calls. It prints tables, and writes a plot beside each.
#include <cmath>
#include <numeric>

#include "benchmarks/baselines.hpp"
#include "benchmarks/public_problems.hpp"
#include "cli/outputs/svg_plot.hpp"
#include "dsfm/convex/minimize.hpp"
#include "generators/windows.hpp"
#include "io/files/output_file.hpp"

namespace dsfm::bench {
namespace {

using convex::Engine;
using generators::KnownProblem;

/// A table whose first column is a plot's x, and whose other columns are its series.
class Figure {
 public:
  Figure(const std::string& title, const cli::Axis& x, const cli::Axis& y,
         const std::vector<std::string>& series, const std::string& formula = "") {
    plot_.title = title;
    plot_.x = x;
    plot_.y = y;
    std::vector<std::string> columns = {plot_.x.label};
    for (const std::string& name : series) plot_.series.push_back({columns.emplace_back(name), {}});
    if (!formula.empty()) plot_.series.push_back({columns.emplace_back(formula), {}, true});
    print_header(plot_.title, columns);
  }

  /// 0 stands for a run that was not made.
  void add(double x, const std::vector<double>& ys) {
    std::vector<std::string> cells = {fmt::format("{:.4g}", x)};
    for (std::size_t i = 0; i < ys.size(); ++i) {
      cells.push_back(ys[i] > 0 ? fmt::format("{:.0f}", ys[i]) : "");
      if (ys[i] > 0) plot_.series[i].points.emplace_back(x, ys[i]);
    }
    print_row("{}", fmt::join(cells, " | "));
  }

  void write(const Context& context, const std::string& name) const {
    io::write_file(context.plots / (name + ".svg"), cli::format_svg(plot_));
  }

 private:
  cli::Plot plot_;
};

double calls(const KnownProblem& known, Engine engine, double gap, bool skip = true) {
  const convex::Result result = convex::minimize(known.problem, {.engine = engine,
                                                                 .absolute_tolerance = gap,
                                                                 .relative_tolerance = 0,
                                                                 .skip_known_terms = skip});
  const double rounding = 1e-12 * (1 + std::abs(known.optimum));
  require(result.status == convex::Status::optimal &&
              result.lower_bound <= known.optimum + rounding && result.value <= known.optimum + gap,
          "a known optimum was missed");
  return std::accumulate(result.calls.begin(), result.calls.end(), 0.0);
}

std::vector<double> kinked_chain_calls(int m, double gap) {
  constexpr int largest_reference = 48;
  constexpr int largest_whole_sum = 192;
  const KnownProblem chain = generators::kinked_chain(m / 3, 1);
  return {m <= largest_reference ? calls(chain, Engine::reference, gap) : 0,
          calls(chain, Engine::tuned, gap),
          m <= largest_whole_sum
              ? static_cast<double>(whole_sum_cutting_plane_calls(chain.problem, gap))
              : 0,
          2 * m * std::log(m / gap)};
}

const std::vector<std::string> kinked_methods = {"Reference engine", "Tuned engine",
                                                 "Cutting planes on the whole sum"};
const cli::Axis calls_axis{"Oracle calls", true};

void against_size(const Context& context) {
  Figure figure("Non-smooth chain, to a proved gap of ε = 0.001", {"m", true}, calls_axis,
                kinked_methods, "2·m·ln(m/ε)");
  for (const int m : {6, 12, 24, 48, 192, 768, 3072}) figure.add(m, kinked_chain_calls(m, 1e-3));
  figure.write(context, "calls-by-size");
}

void against_accuracy(const Context& context) {
  Figure figure("Non-smooth chain with m = 24", {"ln(1/ε)"}, {"Oracle calls"}, kinked_methods,
                "2·m·ln(m/ε)");
  for (const double gap : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7})
    figure.add(-std::log(gap), kinked_chain_calls(24, gap));
  figure.write(context, "calls-by-accuracy");
}

void smooth_chain(const Context& context) {
  Figure figure("The paper's smooth chain, to a relative gap of 0.001", {"Variables", true},
                calls_axis,
                {"Reference engine", "Tuned engine", "Cutting planes on the whole sum",
                 "Accelerated gradient"});
  for (const int n : {4, 8, 16, 64, 256, 1024}) {
    const KnownProblem chain = generators::smooth_chain(n);
    const double gap = 1e-3 * chain.optimum;
    figure.add(
        n, {n <= 16 ? calls(chain, Engine::reference, gap) : 0, calls(chain, Engine::tuned, gap),
            n <= 64 ? static_cast<double>(whole_sum_cutting_plane_calls(chain.problem, gap)) : 0,
            static_cast<double>(accelerated_gradient_calls(chain, gap))});
  }
  figure.write(context, "smooth-chain");
}

void skipping(const Context& context) {
  Figure figure("Five curved terms among easy ones, to a proved gap of 1e-6", {"Easy terms", true},
                calls_axis, {"Tuned engine, asking every term", "With the inner model's skipping"});
  for (const int easy : {50, 200, 800, 3200}) {
    const KnownProblem known = generators::few_curved_terms(5, easy, 1);
    figure.add(easy, {calls(known, Engine::tuned, 1e-6, false), calls(known, Engine::tuned, 1e-6)});
  }
  figure.write(context, "skipping");
}

/// By dsfm with its default options, and by Wolfe's algorithm.
std::vector<double> evaluations(const BlackBoxSum& sum) {
  const WolfeResult baseline = wolfe(sum);
  const Result result = minimize(sum.problem());
  require(result.status == Status::optimal && std::abs(result.value - baseline.value) <=
                                                  2e-6 * std::max(1.0, std::abs(result.value)),
          "Wolfe disagrees");
  return {static_cast<double>(result.evaluations), static_cast<double>(baseline.evaluations)};
}

BlackBoxSum black_box_windows(int count, int side) {
  generators::Windows windows = generators::window_data(count, side, 1);
  BlackBoxSum sum{std::move(windows.evidence), {}};
  for (const auto& window : windows.windows) {
    sum.terms.push_back({window.pixels, [weights = window.weights](const Subset& set) {
                           std::array<double, 2> sides{};
                           for (int j = 0; j < set.support_size(); ++j)
                             sides.at(set.contains(j) ? 1 : 0) += weights[j];
                           return generators::Windows::scale * std::sqrt(sides[0] * sides[1]);
                         }});
  }
  return sum;
}

const std::vector<std::string> set_methods = {"dsfm", "Wolfe on the whole sum"};

void against_arity(const Context& context) {
  constexpr int count = 7;
  Figure figure("n = 49 black-box windows of k elements, to a relative gap of ε = 1e-6",
                {"k", true}, {"Evaluations", true}, set_methods, "n·k²·ln(nk/ε)");
  for (const int side : {2, 4, 6, 8, 10}) {
    const double k = side * side;
    std::vector<double> counts = evaluations(black_box_windows(count, side));
    counts.push_back(count * count * k * k * std::log(count * count * k / 1e-6));
    figure.add(k, counts);
  }
  figure.write(context, "evaluations-by-arity");
}

void easy_inputs(const Context& context) {
  print_header("Evaluations for each pin, on black-box hyperedges",
               {"Problem", set_methods[0], set_methods[1]});
  const auto row = [&](const std::string& name, const std::string& file, const std::string& penalty,
                       double evidence) {
    const std::string label = fmt::format("{}, {}, evidence × {}", name, penalty, evidence);
    if (!Context{context.data, "", ""}.wants(label, "hypergraphs/" + file)) return;
    const HypergraphCase source = read_hypergraph_case(context, file, name + ".unary", penalty);
    BlackBoxSum sum{source.unary, {}};
    for (double& weight : sum.modular) weight *= evidence;
    const Hypergraph& hypergraph = source.hypergraph;
    for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
      const auto pins = hypergraph.pins_of(edge);
      sum.terms.push_back({{pins.begin(), pins.end()}, [&](const Subset& set) {
                             return source.penalty(set.size(), set.support_size());
                           }});
    }
    std::vector<std::string> cells = {label};
    for (const double count : evaluations(sum))
      cells.push_back(fmt::format("{:.2f}", count / static_cast<double>(hypergraph.pins.size())));
    print_row("{}", fmt::join(cells, " | "));
  };
  const std::string house = "hyperedges-house-committees.txt";
  row("house", house, "all-or-nothing", 1);
  row("house", house, "sqrt", 1);
  row("house", house, "sqrt", 4);
  row("house", house, "sqrt", 16);
  row("house", house, "clique", 1);
  row("school", "hyperedges-contact-high-school-classes.txt", "sqrt", 1);
  row("school", "hyperedges-contact-high-school-classes.txt", "sqrt", 16);
  row("school", "hyperedges-contact-high-school-classes.txt", "all-or-nothing", 4);
  row("house", house, "all-or-nothing", 16);
  row("house", house, "sqrt", 128);
}

}  // namespace

void paper_suite(const Context& context) {
  std::filesystem::create_directories(context.plots);
  if (context.wants("size")) against_size(context);
  if (context.wants("accuracy")) against_accuracy(context);
  if (context.wants("smooth")) smooth_chain(context);
  if (context.wants("skipping")) skipping(context);
  if (context.wants("arity")) against_arity(context);
  if (context.wants("easy")) easy_inputs(context);
}

}  // namespace dsfm::bench
