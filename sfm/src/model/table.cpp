#include "model/table.hpp"

#include <span>
#include <vector>

namespace dsfm {

std::vector<double> slice_table(std::span<const double> values, std::span<const int> positions,
                                unsigned fixed_bits) {
  std::vector<unsigned> indices{fixed_bits};
  indices.reserve(std::size_t{1} << positions.size());
  for (const int position : positions) {
    for (std::size_t i = 0, count = indices.size(); i < count; ++i) {
      indices.push_back(indices[i] | 1U << position);
    }
  }
  std::vector<double> slice;
  slice.reserve(indices.size());
  for (const unsigned index : indices) slice.push_back(values[index]);
  return slice;
}

}  // namespace dsfm
