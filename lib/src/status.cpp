#include "dsfm/convex/status.hpp"

#include <string_view>

namespace dsfm::convex {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::time_limit:
      return "time-limit";
    case Status::evaluation_limit:
      return "evaluation-limit";
    case Status::interrupted:
      return "interrupted";
    case Status::local_optimum:
      return "local-optimum";
    case Status::stalled:
      break;
  }
  return "stalled";
}

}  // namespace dsfm::convex
