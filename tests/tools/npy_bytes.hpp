#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <vector>

namespace dsfm::test {

/// A .npy file as NumPy writes it on a little-endian machine.
template <class Number>
std::string npy_bytes(const std::string& type, const std::string& shape,
                      const std::vector<Number>& values, bool fortran = false) {
  const std::string header =
      fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': ({}), }}\n", type,
                  fortran ? "True" : "False", shape);
  std::string bytes =
      std::string("\x93NUMPY\1") + '\0' + static_cast<char>(header.size()) + '\0' + header;
  for (const Number value : values) {
    auto item = std::bit_cast<std::array<char, sizeof(Number)>>(value);
    if (type.starts_with('>')) std::ranges::reverse(item);
    bytes.append(item.data(), item.size());
  }
  return bytes;
}

}  // namespace dsfm::test
