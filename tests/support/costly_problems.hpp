// Small problems of each kind whose oracles are watched, for the journal's tests and MPI's.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsfm/convex/block_program.hpp"
#include "dsfm/dsfm.hpp"
#include "support/random.hpp"

namespace dsfm::test {

/// Is called with the term's number, at the start of each call of an oracle.
using Watch = std::function<void(int)>;

/// Functions on overlapping runs. Every third has a chain function, if `chains`.
/// `change(term, function, options)` may alter each before it is added.
template <class Change>
Problem watched_sets(int terms, int width, bool chains, const Watch& watch, const Change& change) {
  Problem problem((terms + 1) * (width / 2) + 1);
  convex::Random random(terms);
  std::vector<Element> support(width);
  for (int term = 0; term < terms; ++term) {
    std::iota(support.begin(), support.end(), term * (width / 2));
    const auto of_sum = [=](int sum) {
      return std::sqrt(sum * (width * (width + 1) / 2 - sum)) / 4;
    };
    SetFunction function = [=](const Subset& set) {
      watch(term);
      return of_sum(std::accumulate(set.begin(), set.end(), set.size()));
    };
    TermOptions options;
    if (chains && term % 3 == 0) {
      options.chain = [=](std::span<const int> order, std::span<double> values) {
        watch(term);
        values[0] = 0;
        for (int j = 0, sum = 0; j < std::ssize(order); ++j)
          values[j + 1] = of_sum(sum += order[j] + 1);
      };
    }
    change(term, function, options);
    problem.add_term(support, function, options);
  }
  for (Element v = 0; v < problem.elements(); ++v)
    problem.add_modular({v}, {random.uniform(-1.5, 1.5) + std::sin(v / 3.0)});
  return problem;
}

inline Problem watched_sets(int terms, int width, bool chains, const Watch& watch) {
  return watched_sets(terms, width, chains, watch, [](int, SetFunction&, TermOptions&) {});
}

/// A chain of curved terms with a kink, whose domains end at x₀ = 0.9.
template <class Change>
convex::Problem watched_convex(int terms, const Watch& watch, const Change& change) {
  using convex::Vector;
  convex::Problem problem(
      convex::Box{Vector::Constant(terms + 1, -2), Vector::Constant(terms + 1, 3)});
  for (int term = 0; term < terms; ++term) {
    convex::Term made{{term, term + 1}, [=](convex::ConstVectorRef x, convex::VectorRef slope) {
                        watch(term);
                        if (x[0] > 0.9) throw convex::OutsideDomain({Vector::Unit(2, 0), 0.9});
                        const double miss = x[0] - 1.2 * std::sin(term + 1);
                        const double kink = x[0] > x[1] ? 0.2 : -0.2;
                        slope << 2 * miss + kink, -kink;
                        return 1 + miss * miss + kink * (x[0] - x[1]);
                      }};
    change(term, made);
    problem.add_term(std::move(made));
  }
  return problem;
}

inline convex::Problem watched_convex(int terms, const Watch& watch) {
  return watched_convex(terms, watch, [](int, convex::Term&) {});
}

/// Unit discs, each of which shares a coordinate with the next.
template <class Change>
convex::BlockProgram watched_blocks(int blocks, const Watch& watch, const Change& change) {
  convex::BlockProgram program;
  for (int block = 0; block < blocks; ++block) {
    convex::Block made{convex::Vector::LinSpaced(2, 1, std::cos(block)),
                       [=](convex::ConstVectorRef x) -> std::optional<convex::Halfspace> {
                         watch(block);
                         if (x.norm() <= 1) return std::nullopt;
                         return convex::Halfspace{x, x.norm()};
                       },
                       1.5, 1};
    change(block, made);
    const int first = program.add_block(std::move(made));
    if (block > 0) program.add_equation({{{first - 1, 1}, {first, -1}}, 0});
  }
  return program;
}

inline convex::BlockProgram watched_blocks(int blocks, const Watch& watch) {
  return watched_blocks(blocks, watch, [](int, convex::Block&) {});
}

inline bool same_answer(const Result& a, const Result& b) {
  return a.status == b.status && a.set == b.set && a.value == b.value &&
         a.lower_bound == b.lower_bound && a.evaluations == b.evaluations && a.calls == b.calls;
}

inline bool same_answer(const convex::Result& a, const convex::Result& b) {
  return a.status == b.status && std::ranges::equal(a.point, b.point) && a.value == b.value &&
         a.lower_bound == b.lower_bound && a.rounds == b.rounds && a.calls == b.calls;
}

template <class AnyResult>
std::int64_t total_calls(const AnyResult& result) {
  return std::accumulate(result.calls.begin(), result.calls.end(), std::int64_t{0});
}

}  // namespace dsfm::test
