#include "dsfm/convex/oracle.hpp"

#include <fmt/core.h>

namespace dsfm::convex {

OutsideDomain::OutsideDomain(Halfspace halfspace)
    : std::runtime_error("the point is outside the function's domain"),
      halfspace_(std::make_shared<const Halfspace>(std::move(halfspace))) {}

OracleError::OracleError(std::size_t term, const std::string& cause,
                         std::shared_ptr<const Result> so_far)
    : std::runtime_error(fmt::format("term {}: {}", term, cause)),
      term_(term),
      prefix_(fmt::format("term {}: ", term).size()),
      so_far_(std::move(so_far)) {}

}  // namespace dsfm::convex
