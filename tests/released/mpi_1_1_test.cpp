// A program written against release 1.1, which uses each name of dsfm::mpi. Every later release
// must compile it as it stands. It runs on several ranks.
#include <doctest/doctest.h>

#include <dsfm/mpi.hpp>

namespace dsfm::released_1_1 {
namespace {

TEST_CASE("the names of release 1.1 serve each kind of problem") {
  int own_rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  const bool is_owner = own_rank == 1;
  const mpi::Elsewhere absent = mpi::elsewhere;

  const SetFunction gain = [](const Subset& set) { return -1.0 * set.size(); };
  const ChainFunction gains = [](std::span<const int> order, std::span<double> values) {
    for (std::size_t j = 0; j <= order.size(); ++j) values[j] = -static_cast<double>(j);
  };
  Problem sets(2);
  sets.add_term({0, 1}, is_owner ? gain : absent, {.chain = is_owner ? gains : absent});
  CHECK(mpi::minimize(MPI_COMM_WORLD, sets, Options()).value == -2);

  const convex::Oracle rising = [](convex::ConstVectorRef x, convex::VectorRef subgradient) {
    subgradient[0] = 1;
    return x[0];
  };
  convex::Problem sum(convex::Ball{convex::Vector::Zero(1), 1});
  sum.add_term({{0}, is_owner ? rising : absent});
  CHECK(mpi::minimize(MPI_COMM_WORLD, sum, convex::Options()).value == doctest::Approx(-1));

  const convex::SeparationOracle interval = [](convex::ConstVectorRef x) {
    return x[0] * x[0] <= 1 ? std::nullopt : std::optional(convex::Halfspace{x});
  };
  convex::BlockProgram program;
  program.add_block({convex::Vector::Ones(1), is_owner ? interval : absent, 2, 1});
  CHECK(mpi::minimize(MPI_COMM_WORLD, program, convex::Options()).value == doctest::Approx(-1));
}

}  // namespace
}  // namespace dsfm::released_1_1
