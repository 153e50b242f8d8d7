// What standard libraries do in different ways.
#include <doctest/doctest.h>

#include <cstdint>
#include <limits>

#include "platform/number_text.hpp"
#include "platform/product_error.hpp"
#include "support/random.hpp"

namespace dsfm::platform {
namespace {

TEST_CASE("a word is read as a number in the same way with every standard library") {
  double number = 0;
  for (const auto& [word, value] : {std::pair("0.1", 0.1),
                                    {"-1e3", -1e3},
                                    {".5", 0.5},
                                    {"5e-324", 0x1p-1074},
                                    {"9007199254740993", 0x1p53},
                                    {"-inf", -std::numeric_limits<double>::infinity()}}) {
    CHECK(read_number(word, number) == std::errc());
    CHECK(number == value);
  }
  for (const char* const word : {"", " 1", "1 ", "+1", "1,5", "0x1p3", "1e", "-", "--1", "one"})
    CHECK(read_number(word, number) == std::errc::invalid_argument);
  for (const char* const word : {"1e309", "-1e-400"})
    CHECK(read_number(word, number) == std::errc::result_out_of_range);
  CHECK(read_number("-1.8p1", number, std::chars_format::hex) == std::errc());
  CHECK(number == -3);

  float single = 0;
  CHECK(read_number("1e39", single) == std::errc::result_out_of_range);
  // Rounding to a double first would give 1.
  CHECK(read_number("1.00000005960464477539062501", single) == std::errc());
  CHECK(single == 1 + 0x1p-23F);
}

TEST_CASE("the error of a product is exact") {
  convex::Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const std::uint64_t a = random.bits() >> 11U;
    const std::uint64_t b = random.bits() >> 11U;
    const double rounded = static_cast<double>(a) * static_cast<double>(b);
    // The error is below 2^53, so the low 64 bits of the two products give it.
    const auto error =
        static_cast<std::int64_t>(a * b - static_cast<std::uint64_t>(std::fmod(rounded, 0x1p64)));
    REQUIRE(product_error(static_cast<double>(a), static_cast<double>(b)) == error);
  }
}

}  // namespace
}  // namespace dsfm::platform
