// What a user writes to supply a term of their own.
#pragma once

#include <functional>
#include <span>

#include "dsfm/basics.hpp"
#include "dsfm/export.hpp"

namespace dsfm {

/// A subset of one term's support. Its members are *positions* in the support, from 0, so that one
/// function can serve many supports. It is valid only during the call that receives it.
class Subset {
 public:
  [[nodiscard]] int size() const { return static_cast<int>(members_.size()); }
  [[nodiscard]] bool empty() const { return members_.empty(); }
  [[nodiscard]] int support_size() const { return static_cast<int>(places_.size()); }
  [[nodiscard]] bool contains(int position) const {
    return places_[static_cast<std::size_t>(position)] >= 0;
  }
  /// The members, in no particular order.
  [[nodiscard]] auto begin() const { return members_.begin(); }
  [[nodiscard]] auto end() const { return members_.end(); }

 private:
  friend class Cursor;
  Subset(std::span<const int> members, std::span<const int> places)
      : members_(members), places_(places) {}

  std::span<const int> members_;
  std::span<const int> places_;
};

/// A term's value on a set. It must be finite, submodular, and the same on every call.
using SetFunction = std::function<double(const Subset&)>;

/// Calls the function on the subset with these positions. Throws std::invalid_argument for one that
/// is out of range, or listed twice.
[[nodiscard]] DSFM_API double evaluate(const SetFunction& function, int support_size,
                                       List<int> positions);

/// Writes values[j], the value of the first j positions of `order`, for j from 0 to order.size().
/// The order may cover only part of the support.
using ChainFunction = std::function<void(std::span<const int> order, std::span<double> values)>;

struct TermOptions {
  /// For a function that can compute a chain of nested sets faster than one set at a time.
  ChainFunction chain = {};
  /// Different terms are normally evaluated at the same time, though one term never is twice. If
  /// false, the term is evaluated on the thread that called `minimize`, while no other term is.
  bool thread_safe = true;
  /// Promises that every value is a multiple of this, such as 1 for integers. If the other terms
  /// are such multiples too, a smaller gap proves the optimum and ends the run. A value that breaks
  /// the promise is a TermError.
  double granularity = 0;
  /// The most by which a value may differ from that of a function that is truly submodular, as when
  /// it is computed in `float`. Breaches that this explains are accepted, and the lower bound is
  /// lowered by what they could hide.
  double error = 0;
};

}  // namespace dsfm
