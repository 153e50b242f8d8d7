#include "families/counts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "families/pairs.hpp"
#include "model/contraction.hpp"
#include "model/problem_data.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

Granularity granularity_of(const Profile& profile) {
  Granularity result;
  if (profile.kind == Profile::Kind::listed) {
    for (const double value : *profile.values) result.see(value);
    return result;
  }
  result.see(1);
  const Penalty::Kind kind = profile.penalty.kind;
  if (kind == Penalty::Kind::delta_linear) result.see(profile.penalty.delta);
  if (kind == Penalty::Kind::sqrt || kind == Penalty::Kind::clique) result.see_anything();
  return result;
}

Profile listed_profile(std::span<const double> values) {
  return {.kind = Profile::Kind::listed,
          .values = std::make_shared<const std::vector<double>>(values.begin(), values.end())};
}

/// A term with more kinks than this is cheaper to approach by chords.
constexpr std::size_t most_kinks = 4;

/// The counts of free pins, ascending, at which a term's slope may change.
class Kinks {
 public:
  Kinks(const Profile& profile, CountShape shape, int pins) : inside_(shape.inside), pins_(pins) {
    if (profile.kind == Profile::Kind::covered) {
      add(1);
    } else if (const double ramp = ramp_of(profile, shape.arity); ramp > 0) {
      const auto low = static_cast<int>(ramp);
      const int high = low < ramp ? low + 1 : low;
      for (const int count : {low, high, shape.arity - high, shape.arity - low}) add(count);
    } else {
      for (int count = inside_ + 1; count < inside_ + pins && few(); ++count) {
        const auto at = [&](int i) { return profile(i, shape.arity); };
        if (at(count) - at(count - 1) != at(count + 1) - at(count)) add(count);
      }
    }
  }

  [[nodiscard]] static bool are_few(const Profile& profile, CountShape shape, int pins) {
    return profile.kind == Profile::Kind::covered || ramp_of(profile, shape.arity) > 0 ||
           Kinks(profile, shape, pins).few();
  }
  [[nodiscard]] bool few() const { return size_ <= most_kinks; }
  /// None, unless they are few.
  [[nodiscard]] std::span<const int> counts() const { return {counts_.data(), few() ? size_ : 0}; }

 private:
  /// Where a penalty that rises linearly and then stays level stops rising; 0 for any other.
  static double ramp_of(const Profile& profile, int arity) {
    if (profile.kind != Profile::Kind::penalty) return 0;
    switch (profile.penalty.kind) {
      case Penalty::Kind::all_or_nothing:
        return 1;
      case Penalty::Kind::linear:
        return arity / 2.0;
      case Penalty::Kind::delta_linear:
        return std::min(profile.penalty.delta, arity / 2.0);
      default:
        return 0;
    }
  }

  void add(int whole_count) {
    const int count = whole_count - inside_;
    if (count > (size_ == 0 ? 0 : counts_[size_ - 1]) && count < pins_) counts_[size_++] = count;
  }

  int inside_;
  int pins_;
  std::array<int, most_kinks + 1> counts_{};
  std::size_t size_ = 0;
};

void check_concave(const TermChecks& checks, std::span<const double> values) {
  for (std::size_t i = 1; i + 1 < values.size(); ++i) {
    const double before = values[i] - values[i - 1];
    const double after = values[i + 1] - values[i];
    if (after - before >
        tolerance::concavity * (std::abs(values[i - 1]) + std::abs(values[i + 1]))) {
      throw NotSubmodular(checks.next_term(),
                          fmt::format("not submodular: the values are not concave, since they rise "
                                      "by {} up to g({}) and by {} after it",
                                      before, i, after));
    }
  }
}

}  // namespace

void Counts::add(std::span<const Element> pins, const Profile& profile, CountShape shape) {
  if (profiles_.empty() || profiles_.back() != profile) profiles_.push_back(profile);
  pins_.add(pins);
  terms_.push_back({shape, static_cast<int>(profiles_.size()) - 1});
}

void Counts::outline(std::size_t term, std::vector<Breakpoint>& points) const {
  const auto pins = static_cast<int>(pins_[term].size());
  const auto add_point = [&](int count) {
    points.push_back(
        {{static_cast<double>(count), static_cast<double>(pins - count)}, at(term, count)});
  };
  const Kinks kinks(profiles_[terms_[term].profile], terms_[term].shape, pins);
  points.clear();
  add_point(0);
  std::ranges::for_each(kinks.counts(), add_point);
  add_point(pins);
}

TermView Counts::view(std::size_t term) const {
  const Profile& profile = profiles_[terms_[term].profile];
  TermView result{
      TermView::Kind::hyperedge, pins_[term], terms_[term].shape.weight, {}, profile.penalty};
  if (profile.kind == Profile::Kind::covered) result.kind = TermView::Kind::item;
  if (profile.kind == Profile::Kind::listed) {
    result.kind = TermView::Kind::cardinality;
    result.numbers = *profile.values;
  }
  return result;
}

void Counts::values_along(std::size_t term, Chain chain, std::span<double> values) const {
  for (std::size_t j = 0; j < chain.sets(); ++j) {
    values[j] = at(term, static_cast<int>(chain.first + j));
  }
}

int Counts::count_in(std::size_t term, const Membership& set) const {
  int count = 0;
  for (const Element pin : pins_[term]) count += set[pin];
  return count;
}

convex::Sum Counts::total(const Membership& set) const {
  convex::Sum sum;
  for (std::size_t term = 0; term < size(); ++term) sum += at(term, count_in(term, set));
  return sum;
}

double Counts::surplus(const Membership& set) const {
  double sum = 0;
  for (std::size_t term = 0; term < size(); ++term)
    sum += std::max(0.0, at(term, count_in(term, set)) - least(term));
  return sum;
}

void Counts::add_capped(double ceiling, Model& model) const {
  std::vector<double> values;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto pins = static_cast<int>(pins_[term].size());
    const double most = least(term) + ceiling;
    values.clear();
    for (int count = 0; count <= pins; ++count) values.push_back(std::min(at(term, count), most));
    if (std::ranges::max(values) < most) {
      CountWriter(model).add(pins_[term], profiles_[terms_[term].profile], terms_[term].shape);
    } else {
      CountWriter(model).add(pins_[term], listed_profile(values), {1, pins});
    }
  }
}

void Counts::add_marginals(Marginals& sums) const {
  for (std::size_t term = 0; term < size(); ++term) {
    const auto pins = static_cast<int>(pins_[term].size());
    if (pins == 0) continue;
    const double largest = at(term, 1) - at(term, 0);
    const double smallest = at(term, pins) - at(term, pins - 1);
    for (const Element pin : pins_[term]) {
      sums.largest[pin] += largest;
      sums.smallest[pin] += smallest;
    }
  }
}

void Counts::add_magnitudes(std::span<double> sums) const {
  for (std::size_t term = 0; term < size(); ++term) {
    const auto pins = static_cast<int>(pins_[term].size());
    // A concave function's maximum is within a small factor of these.
    const double largest =
        std::max({std::abs(at(term, 0)), std::abs(at(term, pins / 2)), std::abs(at(term, pins))});
    for (const Element pin : pins_[term]) sums[pin] += largest;
  }
}

void Counts::contract(Contraction& contraction) const {
  std::optional<CountWriter> writer;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto& [positions, free, inside, model] = contraction.split(pins_[term]);
    if (free.empty()) continue;
    const auto pins = static_cast<int>(free.size());
    const double base = at(term, inside);
    const double first = at(term, inside + 1) - base;
    if (first == at(term, inside + pins) - at(term, inside + pins - 1)) {
      for (const Element pin : free) model->add_weight(pin, first);
    } else if (pins == 2) {
      add_pair_function(*model, free[0], free[1], first, first, at(term, inside + 2) - base);
    } else {
      CountShape shape = terms_[term].shape;
      shape.inside += inside;
      if (!writer || &writer->model() != model) {
        writer.emplace(*model, CountWriter::Room{contraction.share_of(*model, size()),
                                                 contraction.share_of(*model, this->pins())});
      }
      writer->add(free, profiles_[terms_[term].profile], shape);
    }
  }
}

void Counts::measure(Granularity& granularity) const {
  std::vector<Granularity> weights(profiles_.size());
  for (const Term& term : terms_) weights[term.profile].see(term.shape.weight);
  for (std::size_t p = 0; p < profiles_.size(); ++p) {
    granularity.see_products(weights[p], granularity_of(profiles_[p]));
  }
}

void CountWriter::add(std::span<const Element> pins, const Profile& profile, CountShape shape) {
  const bool few = Kinks::are_few(profile, shape, static_cast<int>(pins.size()));
  Counts*& family = few ? with_few_kinks_ : with_many_kinks_;
  if (family == nullptr) {
    family = few ? &model_->family<Outlined<Counts>>() : &model_->family<Counts>();
    // Memory that stays unused is never touched.
    if (family->size() == 0) family->reserve(room_.terms, room_.pins);
  }
  family->add(pins, profile, shape);
}

void CountWriter::add_hyperedge(std::span<const Element> pins, double weight,
                                const Profile& profile) {
  const auto arity = static_cast<int>(pins.size());
  if (arity == 2) {
    if (edges_ == nullptr) (edges_ = &model_->family<Edges>())->reserve_more(room_.terms);
    edges_->add(pins[0], pins[1], weight * profile.penalty(1, 2));
  } else if (arity > 2 && weight > 0) {
    add(pins, profile, {weight, arity});
  }
}

void check_hyperedge(const TermChecks& checks, double weight, Penalty penalty) {
  checks.weight("the weight", weight);
  if (!(penalty.delta > 0)) checks.fail("the penalty's delta must be positive");
}

TermId Problem::add_hyperedge(List<Element> pins, double weight, Penalty penalty) {
  check_hyperedge(data_->checks, weight, penalty);
  CountWriter(data_->model)
      .add_hyperedge(data_->checks.distinct(pins), weight, {.penalty = penalty});
  return data_->checks.accept();
}

TermId Problem::add_cardinality(List<Element> elements, List<double> values) {
  data_->checks.support(elements);
  data_->checks.count("values", values.size(), elements.size() + 1);
  for (const double value : values) data_->checks.number("a value", value);
  check_concave(data_->checks, values);
  CountWriter(data_->model)
      .add(elements, listed_profile(values), {1, static_cast<int>(elements.size())});
  return data_->checks.accept();
}

}  // namespace dsfm
