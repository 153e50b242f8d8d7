#pragma once

#include <vector>

#include "arrays.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::python {

class Warnings {
 public:
  [[nodiscard]] io::Warn collector() {
    return [this](const io::Warning& warning) { all_.push_back(warning); };
  }

  /// A message and an option for each.
  [[nodiscard]] py::list list() const {
    py::list pairs;
    for (const io::Warning& warning : all_)
      pairs.append(py::make_tuple(text_of(warning.message), warning.option));
    return pairs;
  }

 private:
  std::vector<io::Warning> all_;
};

}  // namespace dsfm::python
