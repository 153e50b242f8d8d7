// The small types that every other header uses.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <stdexcept>
#include <string>

#include "dsfm/export.hpp"

namespace dsfm {

/// A member of the ground set. Elements count from 0.
using Element = int;

/// Terms count from 0, in the order they were added.
using TermId = std::size_t;

/// A parameter that takes a vector, an array, a span or a braced list. It owns nothing.
template <class T>
class List : public std::span<const T> {
 public:
  using std::span<const T>::span;
  List() = default;
  List(std::span<const T> items) : std::span<const T>(items) {}
  List(std::initializer_list<T> items) : std::span<const T>(items.begin(), items.size()) {}
};

/// A term is malformed, or its callable failed. An exception from the callable is nested in this.
class DSFM_API TermError : public std::invalid_argument {
 public:
  TermError(TermId term, const std::string& cause);

  [[nodiscard]] TermId term() const { return term_; }
  /// The message without the term's number, for a caller with its own names for terms.
  [[nodiscard]] const char* cause() const { return what() + prefix_; }

 private:
  TermId term_;
  std::size_t prefix_;
};

/// A term's values contradict submodularity.
class DSFM_API NotSubmodular : public TermError {
 public:
  using TermError::TermError;
};

/// No set meets the hard constraints.
class DSFM_API Infeasible : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace dsfm
