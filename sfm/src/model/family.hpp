#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "dsfm/inspect.hpp"
#include "model/big_vector.hpp"
#include "model/cursor.hpp"
#include "model/granularity.hpp"
#include "model/lists.hpp"
#include "support/sum.hpp"

namespace dsfm {

class BlackBox;
class Contraction;
class FlowForm;
struct Stencil;

/// One flag for each element: whether it is in the set.
using Membership = std::vector<std::uint8_t>;

/// The sets order[0 … j), for j from `first` to the order's end. The order lists positions in a
/// term's support, and need not list them all.
struct Chain {
  std::span<const int> order;
  std::size_t first = 0;

  [[nodiscard]] std::size_t sets() const { return order.size() - first + 1; }
};

/// Each element's largest marginal F({v}) − F(∅), and its smallest, F(V) − F(V∖v).
struct Marginals {
  BigVector<double> largest;
  BigVector<double> smallest;
};

/// Tells the classes of family apart, by a hash of a name. The address of a `typeid` would not do:
/// it differs between two shared objects that each hold a copy of the library.
class FamilyKind {
 public:
  /// `variant` tells apart the families that one template makes.
  constexpr explicit FamilyKind(std::string_view name, std::uint64_t variant = 0) : hash_(variant) {
    for (const char letter : name) hash_ = convex::scramble(hash_ + letter);
  }
  constexpr FamilyKind(std::string_view name, FamilyKind variant)
      : FamilyKind(name, variant.hash_) {}

  friend bool operator==(FamilyKind, FamilyKind) = default;

 private:
  std::uint64_t hash_;
};

/// All the terms of one kind, in flat arrays. A family must give each term's support and value;
/// everything else has a default built on those, which a family overrides where it can do better.
class Family {
 public:
  Family() = default;
  Family(const Family&) = default;
  Family& operator=(const Family&) = delete;
  virtual ~Family() = default;

  /// The class's own `static constexpr FamilyKind tag`.
  [[nodiscard]] virtual FamilyKind kind() const = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual std::span<const Element> support(std::size_t term) const = 0;
  [[nodiscard]] virtual double value(std::size_t term, const Cursor& set) const = 0;

  /// Writes the value of each set of the chain.
  virtual void values_along(std::size_t term, Chain chain, std::span<double> values) const;
  /// Writes the extreme marginals of the chain's positions from `first` on: at its first set, and
  /// at its last.
  virtual void marginals(std::size_t term, Chain chain, std::span<double> largest,
                         std::span<double> smallest) const;

  /// The sum of the terms' values, unrounded, since other families may cancel it.
  [[nodiscard]] virtual convex::Sum total(const Membership& set) const;
  virtual void add_marginals(Marginals& sums) const;
  /// Adds about the largest magnitude of each term's values to each element of its support.
  virtual void add_magnitudes(std::span<double> sums) const;
  /// Adds what is left of each term once some elements are fixed. Constants are dropped. The
  /// result may refer to this family, which must outlive it.
  virtual void contract(Contraction& contraction) const;
  virtual void measure(Granularity& granularity) const { granularity.see_anything(); }

  /// The sizes of all the supports together.
  [[nodiscard]] virtual std::size_t pins() const;

  /// For the families of a Problem.
  [[nodiscard]] virtual TermView view(std::size_t term) const {
    return {.elements = support(term)};
  }
  /// The user's term that this one is, or is left of, with the order turned into that term's
  /// positions. Nothing unless it is a logdet or a callable.
  [[nodiscard]] virtual std::optional<TermId> trace(std::size_t /*term*/,
                                                    std::vector<int>& /*order*/) const {
    return std::nullopt;
  }

  /// What else a family may be. Each is null or empty if it is not.
  [[nodiscard]] virtual std::span<const std::shared_ptr<const Stencil>> stencils() const {
    return {};
  }
  [[nodiscard]] virtual const FlowForm* flow_form() const { return nullptr; }
  [[nodiscard]] virtual const BlackBox* black_box() const { return nullptr; }
  [[nodiscard]] bool is_black_box() const { return black_box() != nullptr; }
};

}  // namespace dsfm
