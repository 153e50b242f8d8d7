// Prints a line for each of many solves: its name, its status, its value to four digits, and a
// digest of every bit of the answer. tools/scripts/check-ports compares those of several builds.
// Usage: answers THREADS
#include <fmt/core.h>

#include <bit>
#include <string>
#include <vector>

#include "dsfm/convex/minimize.hpp"
#include "dsfm/dsfm.hpp"
#include "dsfm/vision/denoise.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "dsfm/vision/stereo.hpp"
#include "generators/convex_problems.hpp"
#include "generators/large_sums.hpp"
#include "generators/networks.hpp"
#include "generators/wide_terms.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

template <class Answer>
void print(std::string_view name, Status status, double value, double bound, const Answer& answer) {
  std::uint64_t digest = 0;
  const auto add = [&](double number) {
    digest = convex::scramble(digest + 1 + std::bit_cast<std::uint64_t>(number));
  };
  add(value);
  add(bound);
  for (const double number : answer) add(number);
  fmt::print("{}\t{}\t{:.4g}\t{:016x}\n", name, to_string(status), value, digest);
}

void print(std::string_view name, const Result& result) {
  print(name, result.status, result.value, result.lower_bound, result.set);
}

void print(std::string_view name, const LabelResult& result) {
  print(name, result.status, result.value, result.lower_bound, result.labelling);
}

void print(std::string_view name, const convex::Result& result) {
  print(name, result.status, result.value, result.lower_bound, result.point);
}

constexpr int side = 96;

/// A bright square under noise.
vision::Picture square(int shift) {
  convex::Random random(1);
  vision::Picture picture{{side, side}};
  for (int pixel = shift; pixel < side * side + shift; ++pixel) {
    const bool inside = pixel / side / (side / 3) == 1 && pixel % side / (side / 3) == 1;
    picture.samples.push_back((inside ? 120 : 60) + random.below(80));
  }
  return picture;
}

void print_all(int threads) {
  using namespace generators;
  const Options options{.threads = threads};
  for (const std::string_view kind : network_kinds)
    print(fmt::format("network {}", kind), minimize(network(kind, 40'000, 1).problem(), options));
  for (const std::string_view kind : large_sum_kinds)
    print(fmt::format("sum {}", kind),
          minimize(large_sum(kind, kind == "hyper-boxes" ? 100 : 2000, 1), options));
  for (const WideKind& kind : wide_kinds)
    print(fmt::format("wide {}", kind.name), minimize(kind.make(60, 1).problem(), options));

  print("convex smooth", convex::minimize(smooth_chain(50).problem, {.threads = threads}));
  print("convex kinked", convex::minimize(kinked_chain(50, 1).problem, {.threads = threads}));
  print("convex hinge", convex::minimize(sparse_hinge(30, 200, 1).problem, {.threads = threads}));

  std::vector marks(side * side, vision::Mark::none);
  for (int column = side / 3; column < 2 * side / 3; ++column) {
    marks[column] = vision::Mark::background;
    marks[side / 2 * side + column] = vision::Mark::foreground;
  }
  print("segment", vision::segment(square(0), marks, {.solver = options}).result);
  print("stereo", minimize(vision::stereo_problem(square(0), square(3), 6), {.solver = options}));
  print("labels", minimize(vision::denoise_problem(square(0), {.pair_cost = {}, .smoothness = 900},
                                                   {60, 20, 8}),
                           {.solver = options}));
  const vision::Denoised smooth = vision::total_variation(square(0), {}, options);
  print("total variation", smooth.status, smooth.value, 0, smooth.samples);
}

}  // namespace
}  // namespace dsfm::test

int main(int count, char** arguments) try {
  dsfm::test::print_all(count > 1 ? std::stoi(arguments[1]) : 0);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
