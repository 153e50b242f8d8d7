#include "dsfm/grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "families/counts.hpp"
#include "families/tables.hpp"
#include "model/dense_numbers.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

void check_grid(const ProblemData& data, GridShape grid) {
  if (grid.height < 0 || grid.width < 0 ||
      std::int64_t{grid.height} * grid.width > data.model.elements()) {
    data.checks.fail(fmt::format("a grid of {} × {} does not fit in {} elements", grid.height,
                                 grid.width, data.model.elements()));
  }
}

}  // namespace

TermId add_regions(Problem& problem, List<int> labels, double weight, Penalty penalty) {
  ProblemData& data = ProblemData::of(problem);
  data.checks.count("labels", labels.size(), problem.elements());
  check_hyperedge(data.checks, weight, penalty);
  const auto for_labels = [&](const auto& visit) {
    for (Element v = 0; v < std::ssize(labels); ++v) {
      if (labels[v] >= 0) visit(labels[v], v);
    }
  };
  const DenseNumbers numbers(for_labels);
  const auto regions = Rows<Element>::grouped(numbers.count(), [&](const auto& emit) {
    for_labels([&](int label, Element v) { emit(numbers.number(label), v); });
  });
  for (std::size_t region = 0; region < regions.size(); ++region) {
    CountWriter(data.model).add_hyperedge(regions[region], weight, {.penalty = penalty});
  }
  return data.checks.accept();
}

TermId add_patches(Problem& problem, GridShape grid, GridShape window, List<double> table) {
  ProblemData& data = ProblemData::of(problem);
  check_grid(data, grid);
  if (window.height < 1 || window.width < 1) data.checks.fail("a window needs at least one pixel");
  check_table(data.checks, static_cast<std::size_t>(window.height) * window.width, table);
  if (window.height > grid.height || window.width > grid.width) return data.checks.accept();

  auto& tables = data.model.family<Tables>();
  const int shared = tables.add_table(table);
  std::vector<Element> pixels(window.height * window.width);
  tables.reserve_more(static_cast<std::size_t>(grid.height) * grid.width, pixels.size());
  for (int row = 0; row + window.height <= grid.height; ++row) {
    for (int j = 0; j < std::ssize(pixels); ++j)
      pixels[j] = (row + j / window.width) * grid.width + j % window.width;
    for (int column = 0; column + window.width <= grid.width; ++column) {
      tables.add(data.checks.next_term(), pixels, shared);
      for (Element& pixel : pixels) ++pixel;
    }
  }
  return data.checks.accept();
}

}  // namespace dsfm
