#include "levels/level_network.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>
#include <utility>

#include "run/precision.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The label of each node between the steps below, which mark their own nodes otherwise.
constexpr std::int32_t at_rest = Pseudoflow<ArcNetwork>::retired;
constexpr std::int32_t lower_side = -1;
constexpr std::int32_t upper_side = -2;
constexpr std::int32_t in_a_piece = -3;

bool is_open_both_ways(const Arc& arc) { return (arc.residual > 0) & (arc.reverse_open != 0); }

Capacity nearest(double quanta) {
  return static_cast<Capacity>(quanta + std::copysign(0.5, quanta));
}

}  // namespace

double LevelNetwork::Piece::variance() const {
  return level == low || level == high ? 0 : (high - level) * (level - low);
}

LevelNetwork::LevelNetwork(const Model& model, const LevelWeights& weights, double largest_excess,
                           const convex::Deadline& deadline)
    : weights_(weights), elements_(model.elements()), given_(elements_), shares_(elements_) {
  Model terms = model;
  std::ranges::fill(terms.modular, 0);
  for (double& magnitude : terms.magnitudes) magnitude += largest_excess;
  NetworkBuilder builder(terms, {});
  for (const auto& family : model.families) family->flow_form()->add_to(builder.gadgets());
  // A heavy element may be given the excesses of many light ones.
  scaling_ =
      builder.choose_scaling(0, std::min<double>(weights.most() / weights.least(), elements_));
  network_ = builder.build(scaling_, {}, false, deadline);
  pseudoflow_.emplace(network_);
  levels_.resize(network_.size());
  plateaus_.resize(network_.size());
  std::fill_n(network_.labels(), network_.size(), at_rest);
  order_.reserve(network_.size());
  queue_.reserve(network_.size());

  deadline_ = &deadline;
  rounding_ = most_arcs_in_a_marginal() + 4;
  negligible_ = tolerance::tie * largest_magnitude(terms.magnitudes) / scaling_.quantum + rounding_;
}

double LevelNetwork::most_arcs_in_a_marginal() {
  std::int32_t* const labels = network_.labels();
  std::fill(labels + elements_, labels + network_.size(), lower_side);
  std::vector<double> of_term(network_.size() - elements_);
  for (NodeId first = elements_; first < network_.size(); ++first) {
    if (labels[first] == at_rest) continue;
    queue_.clear();
    flood(first, at_rest);
    double arcs = 0;
    for (const NodeId own : queue_) arcs += static_cast<double>(arcs_of(own).size() + 1);
    for (const NodeId own : queue_) of_term[own - elements_] = arcs;
  }
  double most = 0;
  for (NodeId v = 0; v < elements_; ++v) {
    double arcs = 0;
    for (const Arc& arc : arcs_of(v))
      arcs += arc.head < elements_ ? 1 : of_term[arc.head - elements_];
    most = std::max(most, arcs);
  }
  return most;
}

void LevelNetwork::set_excesses(std::span<const double> excesses,
                                const convex::Deadline& deadline) {
  deadline_ = &deadline;
  for (NodeId v = 0; v < elements_; ++v) {
    const Capacity now = scaling_(excesses[v]);
    network_.excess(v) += now - std::exchange(given_[v], now);
  }
}

template <class Joins>
void LevelNetwork::gather_pieces(std::span<const NodeId> seeds, const Joins& joins) {
  std::int32_t* const labels = network_.labels();
  order_.clear();
  open_.clear();
  for (const NodeId seed : seeds) {
    if (labels[seed] == in_a_piece) continue;
    const auto begin = static_cast<NodeId>(order_.size());
    labels[seed] = in_a_piece;
    order_.push_back(seed);
    for (std::size_t next = begin; next < order_.size(); ++next) {
      poll();
      const NodeId v = order_[next];
      for (const Arc& arc : arcs_of(v)) {
        if (!((labels[arc.head] != in_a_piece) & joins(v, arc))) continue;
        labels[arc.head] = in_a_piece;
        order_.push_back(arc.head);
      }
    }
    open_.push_back({begin, static_cast<NodeId>(order_.size())});
  }
  for (const NodeId v : order_) labels[v] = at_rest;
  for (Piece& piece : open_) even_out(piece);
  std::ranges::reverse(open_);
}

void LevelNetwork::start_afresh() {
  queue_.resize(network_.size());
  std::iota(queue_.begin(), queue_.end(), 0);
  gather_pieces(queue_, [](NodeId, const Arc&) { return true; });
  is_guess_ = false;
}

void LevelNetwork::start_from_last() {
  // By the first node of each plateau: where its next node goes.
  queue_.assign(network_.size(), 0);
  for (const NodeId first : plateaus_) ++queue_[first];
  open_.clear();
  for (NodeId v = 0, end = 0; v < network_.size(); ++v) {
    if (queue_[v] == 0) continue;
    open_.push_back({end, end + queue_[v]});
    queue_[v] = std::exchange(end, open_.back().end);
  }
  order_.resize(network_.size());
  for (NodeId v = 0; v < network_.size(); ++v) order_[queue_[plateaus_[v]]++] = v;
  for (Piece& piece : open_) even_out(piece);
  is_guess_ = true;
  guessed_nodes_ = 0;
}

void LevelNetwork::start_from(const GridDescent& descent) {
  for (NodeId v = 0; v < elements_; ++v) {
    poll();
    for (std::uint32_t a = network_.first_arcs[v]; a < network_.first_arcs[v + 1]; ++a) {
      const Arc& arc = network_.arcs[a];
      if (arc.head < v) continue;
      const Capacity total = arc.residual + network_.arcs[arc.reverse].residual;
      const double share = descent.open_share(v, arc.head);
      const Capacity open =
          share >= 1 ? total : static_cast<Capacity>(share * static_cast<double>(total));
      const Capacity flow = arc.residual - std::min(open, total);
      if (flow != 0) network_.move_along(flow > 0 ? a : arc.reverse, std::abs(flow));
      network_.excess(v) -= flow;
      network_.excess(arc.head) += flow;
    }
  }
  queue_.resize(network_.size());
  std::iota(queue_.begin(), queue_.end(), 0);
  gather_pieces(queue_, [](NodeId, const Arc& arc) { return is_open_both_ways(arc); });
  is_guess_ = true;
  guessed_nodes_ = 0;
}

void LevelNetwork::gather_violations() {
  const auto violates = [&](NodeId v, const Arc& arc) {
    return ((arc.residual > 0) & (levels_[v] > levels_[arc.head])) |
           ((arc.reverse_open != 0) & (levels_[v] < levels_[arc.head]));
  };
  queue_.clear();
  for (const NodeId v : order_) {
    poll();
    bool found = false;
    for (const Arc& arc : arcs_of(v)) found |= violates(v, arc);
    if (found) queue_.push_back(v);
  }
  const double tie = negligible_ / weights_.most();
  gather_pieces(queue_, [&](NodeId v, const Arc& arc) {
    return violates(v, arc) | (std::abs(levels_[v] - levels_[arc.head]) <= tie);
  });
}

void LevelNetwork::even_out(Piece& piece) {
  const std::span<const NodeId> nodes = nodes_of(piece);
  convex::Sum total;
  convex::Sum weight;
  // The true sum may not fit, but what is left of it below does.
  std::uint64_t wrapped = 0;
  for (const NodeId v : nodes) {
    if (v < elements_) network_.excess(v) += std::exchange(shares_[v], 0);
    total += static_cast<double>(network_.excess(v));
    wrapped += static_cast<std::uint64_t>(network_.excess(v));
    weight += weight_of(v);
  }
  piece.weight = weight.value();
  // Only rounding can part a term's own nodes from every element.
  const double mean = piece.weight > 0 ? total.value() / piece.weight : levels_[nodes.front()];
  piece.level = std::clamp(mean, piece.low, piece.high);
  for (const NodeId v : nodes) {
    levels_[v] = piece.level;
    plateaus_[v] = nodes.front();
    if (v < elements_)
      wrapped -= static_cast<std::uint64_t>(shares_[v] = nearest(mean * weights_[v]));
  }
  const double rest = static_cast<double>(static_cast<Capacity>(wrapped)) / piece.weight;
  double due = 0;
  Capacity paid = 0;
  for (const NodeId v : nodes) {
    if (v >= elements_) continue;
    due += rest * weights_[v];
    shares_[v] += nearest(due) - paid;
    paid = nearest(due);
    network_.excess(v) -= shares_[v];
  }
}

bool LevelNetwork::is_plateau(const Piece& piece) {
  double excess = 0;
  for (const NodeId v : nodes_of(piece))
    excess += static_cast<double>(std::max<Capacity>(network_.excess(v), 0));
  return excess <= negligible_ || piece.weight == 0;
}

void LevelNetwork::flow_along_trees(const Piece& piece) {
  std::int32_t* const labels = network_.labels();
  for (const NodeId v : nodes_of(piece)) labels[v] = lower_side;
  queue_.clear();
  for (const NodeId root : nodes_of(piece)) {
    if (labels[root] == at_rest) continue;
    labels[root] = at_rest;
    network_.make_root(root);
    queue_.push_back(root);
    for (std::size_t next = queue_.size() - 1; next < queue_.size(); ++next) {
      poll();
      const NodeId v = queue_[next];
      for (const Arc& arc : arcs_of(v)) {
        if (!(is_open_both_ways(arc) & (labels[arc.head] != at_rest))) continue;
        labels[arc.head] = at_rest;
        network_.set_parent(arc.head, v, arc.reverse);
        queue_.push_back(arc.head);
      }
    }
  }
  for (std::size_t j = queue_.size(); j-- > 0;) {
    const NodeId v = queue_[j];
    const Capacity excess = network_.excess(v);
    if (!network_.has_parent(v) || excess == 0) continue;
    const Link up = network_.parent_link(v);
    const std::uint32_t arc = excess > 0 ? up : network_.arcs[up].reverse;
    const Capacity amount = std::min(std::abs(excess), network_.arcs[arc].residual);
    network_.move_along(arc, amount);
    network_.excess(v) -= excess > 0 ? amount : -amount;
    network_.excess(network_.parent(v)) += excess > 0 ? amount : -amount;
  }
}

bool LevelNetwork::flood(NodeId first, std::int32_t to) {
  std::int32_t* const labels = network_.labels();
  const std::int32_t from = std::exchange(labels[first], to);
  bool has_element = false;
  queue_.push_back(first);
  for (std::size_t next = queue_.size() - 1; next < queue_.size(); ++next) {
    poll();
    has_element |= queue_[next] < elements_;
    for (const Arc& arc : arcs_of(queue_[next])) {
      if (labels[arc.head] != from) continue;
      labels[arc.head] = to;
      queue_.push_back(arc.head);
    }
  }
  return has_element;
}

void LevelNetwork::mark_sides(const Piece& piece) {
  std::int32_t* const labels = network_.labels();
  const std::span<NodeId> nodes = nodes_of(piece);
  queue_.clear();
  for (const NodeId v : nodes) {
    labels[v] = network_.excess(v) > 0 ? upper_side : lower_side;
    if (labels[v] == upper_side) queue_.push_back(v);
  }
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    for (const Arc& arc : arcs_of(queue_[next])) {
      if (!((arc.residual > 0) & (labels[arc.head] == lower_side))) continue;
      labels[arc.head] = upper_side;
      queue_.push_back(arc.head);
    }
  }
}

void LevelNetwork::split(const Piece& piece) {
  mark_sides(piece);
  std::int32_t* const labels = network_.labels();
  const std::span<NodeId> nodes = nodes_of(piece);
  queue_.clear();
  std::vector<Piece> parts;
  for (const std::int32_t side : {lower_side, upper_side}) {
    for (const NodeId v : nodes) {
      if (labels[v] != side) continue;
      const auto begin = static_cast<NodeId>(queue_.size());
      if (flood(v, at_rest) || side == upper_side) {
        parts.push_back({piece.begin + begin, piece.begin + static_cast<NodeId>(queue_.size()),
                         side == upper_side ? piece.level : piece.low,
                         side == upper_side ? piece.high : piece.level});
        continue;
      }
      // A term's own nodes have no level by themselves, and can as well be on the upper side.
      for (const NodeId own : std::span(queue_).subspan(begin)) labels[own] = upper_side;
      queue_.resize(begin);
    }
  }
  assert(queue_.size() == nodes.size());
  std::ranges::copy(queue_, nodes.begin());
  open_.pop_back();
  // As above, only rounding can leave it whole.
  if (parts.size() == 1) return;
  for (const Piece& part : parts) even_out(open_.emplace_back(part));
}

bool LevelNetwork::evens_by_flow(const Piece& piece) {
  if (is_plateau(piece)) return true;
  if (is_guess_) {
    flow_along_trees(piece);
    if (is_plateau(piece)) return true;
  }
  for (const NodeId v : nodes_of(piece)) pseudoflow_->add(v);
  pseudoflow_->solve(*deadline_);
  for (const NodeId v : nodes_of(piece)) network_.labels()[v] = at_rest;
  return is_plateau(piece);
}

void LevelNetwork::solve(double resolution) {
  // Guesses that take more than this many solves of each node are dearer than none.
  constexpr std::int64_t most_solves = 24;
  const double least_variance = std::pow(resolution / scaling_.quantum, 2);
  std::size_t waiting = 0;
  for (;;) {
    while (open_.size() > waiting) {
      const Piece piece = open_.back();
      poll();
      if (!is_guess_ && piece.variance() < least_variance) {
        std::swap(open_.back(), open_[waiting++]);
        continue;
      }
      if (evens_by_flow(piece)) {
        open_.pop_back();
      } else {
        split(piece);
      }
    }
    if (!is_guess_) return;
    // A round counts for something, however few its nodes.
    guessed_nodes_ += std::ssize(order_) + network_.size() / 64 + 1;
    gather_violations();
    if (open_.empty()) break;
    if (guessed_nodes_ > most_solves * network_.size()) start_afresh();
  }
  is_guess_ = false;
}

LevelBounds LevelNetwork::write(std::span<double> levels) const {
  for (NodeId v = 0; v < elements_; ++v) levels[v] = scaling_.quantum * levels_[v];
  double squares = is_guess_ ? infinity : 0;
  for (const Piece& piece : open_)
    squares += piece.weight > 0 ? piece.weight * piece.variance() : 0;
  return {2 * (negligible_ + rounding_) * scaling_.quantum / weights_.least(),
          squares / 2 * scaling_.quantum * scaling_.quantum};
}

}  // namespace dsfm
