#include "certificate/base_vectors.hpp"

#include <algorithm>
#include <vector>

#include "certificate/formulas.hpp"
#include "model/lists.hpp"
#include "prepare/table_analysis.hpp"

namespace dsfm {
namespace {

/// For a concave function of a weight, the projection is an isotonic regression, which pools
/// adjacent entries that are out of order.
void project_concave(const TermView& term, std::span<double> vector) {
  const auto weight = [&](int j) {
    return term.kind == TermView::Kind::concave ? term.numbers[j] : 1;
  };
  const std::vector<int> order = by_falling_density(term, vector);
  const std::vector<double> values = prefix_values(term, order);
  struct Pool {
    std::size_t begin;
    double excess;
    double weight;
  };
  std::vector<Pool> pools;
  for (std::size_t place = 0; place < order.size(); ++place) {
    const int j = order[place];
    if (weight(j) == 0) {
      vector[j] = 0;
      continue;
    }
    Pool pool{place, vector[j] - (values[place + 1] - values[place]), weight(j)};
    while (!pools.empty() &&
           pools.back().excess / pools.back().weight < pool.excess / pool.weight) {
      pool = {pools.back().begin, pools.back().excess + pool.excess,
              pools.back().weight + pool.weight};
      pools.pop_back();
    }
    pools.push_back(pool);
  }
  for (std::size_t place = order.size(); !pools.empty(); pools.pop_back()) {
    for (const Pool& pool = pools.back(); place > pool.begin; --place)
      vector[order[place - 1]] -= pool.excess * (weight(order[place - 1]) / pool.weight);
  }
}

/// A base vector is a flow of at most the weight, from the tails to the heads.
void balance_directed(const TermView& term, std::span<double> vector) {
  double sent = 0;
  double received = 0;
  for (int j = 0; j < std::ssize(vector); ++j) {
    if (vector[j] > 0 ? j >= term.tails : j < std::ssize(vector) - term.heads) vector[j] = 0;
    sent += std::max(vector[j], 0.0);
    received -= std::min(vector[j], 0.0);
  }
  const double flow = std::min({sent, received, term.weight});
  for (double& entry : vector) entry *= flow > 0 ? flow / (entry > 0 ? sent : received) : 0;
}

void fit_to_table(const TermView& term, std::span<double> vector) {
  // By set: how far the table lies above the vector.
  std::vector<double> room(term.numbers.begin(), term.numbers.end());
  // A table that is only nearly submodular has no base polytope until it is repaired.
  const auto lattice = forbids_some(room) ? as_lattice(room) : std::nullopt;
  const Breach breach = worst_breach(lattice ? lattice->table : room);
  repair(room, breach.amount, 0);
  for (double& entry : room) entry -= term.numbers[0];

  const auto least_room = [&](std::size_t bit, std::size_t end) {
    double least = infinity;
    for (std::size_t set = bit; set < end; set = (set + 1) | bit)
      least = std::min(least, room[set]);
    return least;
  };
  const auto take_room = [&](std::size_t bit, double amount) {
    for (std::size_t set = bit; set < room.size(); set = (set + 1) | bit) room[set] -= amount;
  };
  // First each entry is lowered until the vector exceeds the table on no set of that position and
  // earlier ones. Then each is raised as far as every set allows, which brings their sum up to the
  // value of the whole support.
  for (std::size_t j = 0, bit = 1; j < vector.size(); ++j, bit *= 2) {
    vector[j] = std::min(vector[j], least_room(bit, 2 * bit));
    take_room(bit, vector[j]);
  }
  for (std::size_t j = 0, bit = 1; j < vector.size() && room.back() > 0; ++j, bit *= 2) {
    const double rise = least_room(bit, room.size());
    vector[j] += rise;
    take_room(bit, rise);
  }
}

}  // namespace

void move_into_base_polytope(const TermView& term, std::span<double> vector) {
  if (term.kind == TermView::Kind::table) return fit_to_table(term, vector);
  if (term.kind == TermView::Kind::directed_hyperedge) return balance_directed(term, vector);
  project_concave(term, vector);
}

}  // namespace dsfm
