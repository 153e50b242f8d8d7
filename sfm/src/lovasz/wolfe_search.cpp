#include "lovasz/wolfe_search.hpp"

#include <algorithm>
#include <iterator>

#include "lovasz/block.hpp"
#include "support/gap_progress.hpp"

namespace dsfm {
namespace {

using Stretches = std::vector<Stretch>;

std::vector<Element> elements_of(const Stretches& stretches) {
  std::vector<Element> elements;
  for (const Stretch& stretch : stretches)
    elements.insert(elements.end(), stretch.elements.begin(), stretch.elements.end());
  return elements;
}

void append(Stretches& to, Stretches more) {
  for (Stretch& stretch : more) {
    if (!stretch.elements.empty()) to.push_back(std::move(stretch));
  }
}

/// The order to ask next, and the blocks that wait for it.
struct Query {
  std::vector<Element> chain;
  std::vector<std::pair<Block*, std::size_t>> blocks;
};

/// A part of the chain: the elements decided in, those undecided, and those decided out. The
/// undecided ones are one block, or two intervals that meet at a block's best set.
class ChainInterval {
 public:
  explicit ChainInterval(Block block) : block_(std::move(block)) {}

  [[nodiscard]] bool is_solved() const { return !block_ && !lower_; }

  [[nodiscard]] double value() const {
    if (lower_) return in_value_ + std::min(lower_->value(), split_value_ + upper_->value());
    return in_value_ + (block_ ? block_->value() : 0);
  }

  /// By submodularity, the halves' bounds add up to one for the whole.
  [[nodiscard]] double gap() const {
    if (!lower_) return decided_gap_ + (block_ ? block_->gap() : 0);
    return decided_gap_ + lower_->gap() + upper_->gap() +
           std::max(0.0, std::min(-upper_->value(), split_value_ - lower_->value()));
  }

  void mark_best(Membership& set) const {
    for (const Element v : elements_of(in_)) set[v] = 1;
    if (block_) block_->mark_best(set);
    if (!lower_) return;
    if (lower_->value() < split_value_ + upper_->value()) return lower_->mark_best(set);
    for (const Element v : elements_of(lower_->stretches())) set[v] = 1;
    upper_->mark_best(set);
  }

  void append_to(Query& query) {
    for (const Element v : elements_of(in_)) query.chain.push_back(v);
    if (lower_) {
      lower_->append_to(query);
      upper_->append_to(query);
    } else if (block_) {
      query.blocks.emplace_back(&*block_, query.chain.size());
      block_->append_order(query.chain);
    }
    for (const Element v : elements_of(out_)) query.chain.push_back(v);
  }

  /// Splits, closes and joins whatever is ready. `new_block` makes one from its elements and age.
  template <class NewBlock>
  void update(double gap_for_each_element, const Run& run, const NewBlock& new_block) {
    if (block_ && !block_->is_done(gap_for_each_element * static_cast<double>(block_->size()))) {
      if (auto narrowing = block_->narrowing()) return narrow(std::move(*narrowing), new_block);
      if (!block_->is_ready_to_split()) return;
      split();
    }
    if (block_) return close(run);
    if (!lower_) return;
    lower_->update(gap_for_each_element, run, new_block);
    upper_->update(gap_for_each_element, run, new_block);
    if (lower_->is_solved() && upper_->is_solved()) join(new_block);
  }

  /// The whole interval as it stands.
  [[nodiscard]] Stretches stretches() const {
    Stretches all = in_;
    if (block_) append(all, {block_->stretch(true), block_->stretch(false)});
    if (lower_) {
      append(all, lower_->stretches());
      append(all, upper_->stretches());
    }
    append(all, out_);
    return all;
  }

 private:
  void split() {
    auto [lower, upper] = block_->split();
    split_value_ = block_->value();
    lower_ = std::make_unique<ChainInterval>(std::move(lower));
    upper_ = std::make_unique<ChainInterval>(std::move(upper));
    block_.reset();
  }

  void decide(Stretches in, Stretches out) {
    append(in_, std::move(in));
    std::swap(out, out_);
    std::erase_if(out_, [](const Stretch& stretch) { return stretch.elements.empty(); });
    append(out_, std::move(out));
  }

  template <class NewBlock>
  void narrow(Block::Narrowing narrowing, const NewBlock& new_block) {
    decide({std::move(narrowing.in)}, {std::move(narrowing.out)});
    in_value_ += narrowing.in_value;
    age_ = block_->age();
    block_.reset();
    if (!narrowing.undecided.empty()) block_ = new_block(std::move(narrowing.undecided), 0);
  }

  void close(const Run& run) {
    decide({block_->stretch(true)}, {block_->stretch(false)});
    in_value_ += block_->value();
    decided_gap_ += run.precision.rounded(block_->gap());
    age_ = block_->age();
    block_.reset();
  }

  template <class NewBlock>
  void join(const NewBlock& new_block) {
    const std::unique_ptr<ChainInterval> lower = std::move(lower_);
    const std::unique_ptr<ChainInterval> upper = std::move(upper_);
    decide(std::move(lower->in_), std::move(upper->out_));
    in_value_ += lower->in_value_;
    decided_gap_ += lower->decided_gap_ + upper->decided_gap_;
    age_ = std::max(lower->age_, upper->age_);
    if (lower->out_.empty()) {
      decide(std::move(upper->in_), {});
      in_value_ += upper->in_value_;
    } else if (upper->in_.empty()) {
      decide({}, std::move(lower->out_));
    } else {
      append(lower->out_, std::move(upper->in_));
      block_ = new_block(elements_of(lower->out_), age_);
    }
  }

  Stretches in_;
  Stretches out_;
  double in_value_ = 0;
  double decided_gap_ = 0;
  std::optional<Block> block_;
  std::unique_ptr<ChainInterval> lower_;
  std::unique_ptr<ChainInterval> upper_;
  /// The value of the set at which the block was split, which is all the lower interval's elements.
  double split_value_ = 0;
  int age_ = 0;
};

/// Joins the stretches' convex combinations of orders into one combination of orders of the whole
/// chain. Restricted to any stretch, it is that stretch's own combination.
std::vector<TermGroups::WeightedOrder> coupled(const Stretches& stretches, int group) {
  std::vector<double> ends{1};
  for (const Stretch& stretch : stretches) {
    double total = 0;
    for (const auto& part : stretch.orders[group])
      ends.push_back(std::min(total += part.weight, 1.0));
  }
  std::ranges::sort(ends);
  std::vector<TermGroups::WeightedOrder> orders;
  for (double begin = 0; const double end : ends) {
    if (end == begin) continue;
    std::vector<Element>& order =
        orders.emplace_back(TermGroups::WeightedOrder{end - begin, {}}).order;
    for (const Stretch& stretch : stretches) {
      auto part = stretch.orders[group].begin();
      for (double total = part->weight; total < end && part + 1 != stretch.orders[group].end();)
        total += (++part)->weight;
      order.insert(order.end(), part->order.begin(), part->order.end());
    }
    begin = end;
  }
  return orders;
}

class WolfeSearch final : public Search {
 public:
  WolfeSearch(const Model& model, Run& run)
      : model_(model),
        run_(run),
        groups_(model, run),
        whole_(new_block(cheapest_first(model), 0)),
        best_(model.elements(), 0) {}

  std::optional<Status> advance() override {
    if (whole_.is_solved() || is_stuck()) return Status::stalled;
    if (const auto stop = run_.limits.deadline.reason()) return stop;
    Query query;
    whole_.append_to(query);
    const auto [last, last_start] = query.blocks.back();
    query.chain.resize(last_start + last->size());
    if (const auto stop = groups_.ask(query.chain, query.blocks.front().second)) return stop;
    for (const auto& [block, first] : query.blocks) block->absorb(query.chain, first);
    keep_best();
    progress_.count_round();
    progress_.see(gap_);
    return std::nullopt;
  }

  bool settle_for(double allowed_gap) override {
    // A block that is finished is never searched again. So its tolerance is based on the smallest
    // magnitude that the final value can have.
    const double least_value = std::max(0.0, std::abs(value_) - gap_);
    allowed_gap = std::min(allowed_gap, own_allowed_gap(least_value, groups_.granularity(), run_));
    allowed_gap_ = allowed_gap;
    whole_.update(allowed_gap / model_.elements(), run_,
                  [&](std::vector<Element> elements, int age) {
                    return new_block(std::move(elements), age);
                  });
    keep_best();
    return whole_.is_solved() || (!run_.precision.is_exacting() && gap() <= allowed_gap);
  }

  [[nodiscard]] Membership set() const override { return best_; }
  [[nodiscard]] double value() const override { return value_; }
  [[nodiscard]] double gap() const override { return run_.precision.rounded(gap_); }
  [[nodiscard]] double largest_marginal() const override { return groups_.largest_marginal(); }

  Remainder finish() override {
    for (int group = 0; group < groups_.size(); ++group) {
      if (groups_.is_traced(group)) groups_.record(group, coupled(whole_.stretches(), group));
    }
    if (is_stuck() || gap() > std::max(allowed_gap_, run_.precision.outside_gap))
      return {std::vector(best_.size(), State::free), 0, true};
    Remainder rest{{}, gap()};
    for (const std::uint8_t in : best_) rest.states.push_back(in != 0 ? State::in : State::out);
    return rest;
  }

 private:
  static std::vector<Element> cheapest_first(const Model& model) {
    std::vector<Element> elements = all_positions(model.elements());
    std::ranges::stable_sort(elements, {}, [&](Element v) { return model.modular[v]; });
    return elements;
  }

  [[nodiscard]] Block new_block(std::vector<Element> elements, int age) const {
    return {std::move(elements), age, model_, groups_, run_};
  }

  /// Rounding can keep a search going for ever, with steps that gain almost nothing, or with halves
  /// of a split that undo each other. A search that is working needs only a few rounds for each
  /// element in all.
  [[nodiscard]] bool is_stuck() const {
    constexpr std::int64_t least_patience = 200;
    constexpr std::int64_t rounds_for_each_element = 10;
    return progress_.idle_rounds() > least_patience + rounds_for_each_element * model_.elements();
  }

  /// Keeps the best set and the least gap so far. The present ones can be worse, because a new
  /// block starts without what the blocks that it replaces had found.
  void keep_best() {
    const double value = whole_.value();
    if (value < value_ || whole_.is_solved()) {
      gap_ = std::max(0.0, gap_ + (value - value_)) + 4 * epsilon * std::abs(value - value_);
      value_ = value;
      std::ranges::fill(best_, 0);
      whole_.mark_best(best_);
    }
    gap_ = std::min(gap_, whole_.gap());
  }

  const Model& model_;
  Run& run_;
  TermGroups groups_;
  ChainInterval whole_;
  Membership best_;
  double value_ = 0;
  double gap_ = infinity;
  double allowed_gap_ = 0;
  convex::GapProgress progress_;
};

}  // namespace

std::unique_ptr<Search> make_wolfe_search(const Model& model, Run& run) {
  return std::make_unique<WolfeSearch>(model, run);
}

}  // namespace dsfm
