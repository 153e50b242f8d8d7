#include "exact/drivers.hpp"

#include "dsfm/dsfm.hpp"

namespace dsfm::test {

void drive_minimize(Trial& trial) {
  Problem problem(1);
  const double cost = trial.cost();
  problem.add_modular({cost});
  const Result result = minimize(problem);
  trial.expect_optimal(result.status);
  trial.expect(result.value == std::min(cost, 0.0), "the value is the least");
}

}  // namespace dsfm::test
