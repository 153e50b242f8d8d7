// Terms that are a concave function of how many of their pins are in the set: hyperedges,
// cardinality terms, and the items of a coverage function.
#pragma once

#include <memory>
#include <vector>

#include "dsfm/penalty.hpp"
#include "families/pairs.hpp"
#include "model/concave_family.hpp"
#include "model/model.hpp"
#include "model/rows.hpp"
#include "model/term_checks.hpp"

namespace dsfm {

/// A concave function of a count.
struct Profile {
  enum class Kind : std::uint8_t {
    penalty,
    covered,  ///< min(count, 1)
    listed,
  };

  Kind kind = Kind::penalty;
  Penalty penalty = {};
  std::shared_ptr<const std::vector<double>> values = {};

  [[nodiscard]] double operator()(int count, int arity) const {
    if (kind == Kind::penalty) return penalty(count, arity);
    return kind == Kind::covered ? std::min(count, 1) : (*values)[count];
  }
  friend bool operator==(const Profile&, const Profile&) = default;
};

/// weight · profile(inside + count), for a term that had `arity` pins before `inside` of them were
/// fixed in and some others fixed out.
struct CountShape {
  double weight = 1;
  int arity = 0;
  int inside = 0;
};

class Counts : public ConcaveFamily {
 public:
  static constexpr FamilyKind tag{"counts"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(std::span<const Element> pins, const Profile& profile, CountShape shape);
  void reserve(std::size_t terms, std::size_t pins) {
    pins_.reserve_more(terms, pins);
    terms_.reserve(terms);
  }

  /// The term's value with `count` of its pins in the set.
  [[nodiscard]] double at(std::size_t term, int count) const {
    const auto& [shape, profile] = terms_[term];
    return shape.weight * profiles_[profile](shape.inside + count, shape.arity);
  }

  [[nodiscard]] double at(std::size_t term, Division division) const final {
    return at(term, static_cast<int>(division.inside));
  }
  [[nodiscard]] std::span<const double> weights(std::size_t /*term*/) const final { return {}; }
  void outline(std::size_t term, std::vector<Breakpoint>& points) const final;

  [[nodiscard]] std::size_t size() const final { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const final {
    return pins_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const final {
    return at(term, set.size());
  }
  [[nodiscard]] std::size_t pins() const final { return pins_.items().size(); }
  [[nodiscard]] TermView view(std::size_t term) const final;
  void values_along(std::size_t term, Chain chain, std::span<double> values) const final;
  [[nodiscard]] convex::Sum total(const Membership& set) const final;
  void add_marginals(Marginals& sums) const final;
  void add_magnitudes(std::span<double> sums) const final;
  void contract(Contraction& contraction) const final;
  void measure(Granularity& granularity) const final;
  [[nodiscard]] double surplus(const Membership& set) const final;
  void add_capped(double ceiling, Model& model) const final;

 private:
  struct Term {
    CountShape shape;
    int profile;
  };

  [[nodiscard]] int count_in(std::size_t term, const Membership& set) const;
  /// A concave function is least at one of its ends.
  [[nodiscard]] double least(std::size_t term) const {
    return std::min(at(term, 0), at(term, static_cast<int>(pins_[term].size())));
  }

  Rows<Element> pins_;
  BigVector<Term> terms_;
  std::vector<Profile> profiles_;  // A run of terms with the same profile shares one.
};

/// Adds terms to a model, each in the family that suits its number of kinks. The model must not be
/// copied while this lasts.
class CountWriter {
 public:
  /// About how much will be added.
  struct Room {
    std::size_t terms;
    std::size_t pins;
  };

  explicit CountWriter(Model& model, Room room = {0, 0}) : model_(&model), room_(room) {}

  [[nodiscard]] Model& model() const { return *model_; }
  void add(std::span<const Element> pins, const Profile& profile, CountShape shape);
  /// The pins are distinct, and the profile is a penalty.
  void add_hyperedge(std::span<const Element> pins, double weight, const Profile& profile);

 private:
  Model* model_;
  Room room_;
  /// Each is looked up when it is first needed.
  Edges* edges_ = nullptr;
  Counts* with_few_kinks_ = nullptr;
  Counts* with_many_kinks_ = nullptr;
};

void check_hyperedge(const TermChecks& checks, double weight, Penalty penalty);

}  // namespace dsfm
