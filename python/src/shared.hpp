#pragma once

#include <memory>
#include <utility>

namespace dsfm::python {

/// A problem as Python holds it, copied on write. A solve keeps a copy of this, so a callable or
/// another thread can change the problem without harm: the change goes to a new one. Use it only
/// with the GIL held.
template <class T>
class Shared {
 public:
  explicit Shared(T value) : value_(std::make_shared<T>(std::move(value))) {}

  /// It stays unchanged as long as a copy of this object lives, and may be read without the GIL.
  [[nodiscard]] const T& get() const { return *value_; }
  [[nodiscard]] T& change() {
    if (value_.use_count() > 1) value_ = std::make_shared<T>(*value_);
    return *value_;
  }

 private:
  std::shared_ptr<T> value_;
};

/// A member function of T, as a method of Shared<T>.
template <class T, class Returned, class... Arguments>
auto changing(Returned (T::*member)(Arguments...)) {
  return [member](Shared<T>& shared, Arguments... arguments) {
    return (shared.change().*member)(arguments...);
  };
}

template <class T, class Returned>
auto reading(Returned (T::*member)() const) {
  return [member](const Shared<T>& shared) { return (shared.get().*member)(); };
}

}  // namespace dsfm::python
