#include <memory>
#include <new>
#include <stdexcept>

#include "blocks/block_error.hpp"
#include "messages.hpp"

namespace dsfm::mpi {

Failure current_failure() {
  using Kind = Failure::Kind;
  const auto of_oracle = [](Kind kind, const convex::OracleError& error) {
    Failure failure{kind, error.term(), error.cause()};
    if (error.so_far() != nullptr) failure.so_far = *error.so_far();
    return failure;
  };
  try {
    throw;
  } catch (const NotSubmodular& error) {
    return {Kind::not_submodular, error.term(), error.cause()};
  } catch (const TermError& error) {
    return {Kind::term, error.term(), error.cause()};
  } catch (const Infeasible& error) {
    return {Kind::infeasible, 0, error.what()};
  } catch (const convex::BlockError& error) {
    return of_oracle(Kind::block, error);
  } catch (const convex::OracleError& error) {
    return of_oracle(Kind::oracle, error);
  } catch (const convex::InfeasibleProgram& error) {
    return {Kind::infeasible_program, 0, error.what()};
  } catch (const JournalError& error) {
    return {Kind::journal, 0, error.what()};
  } catch (const std::invalid_argument& error) {
    return {Kind::argument, 0, error.what()};
  } catch (const std::length_error& error) {
    return {Kind::length, 0, error.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::memory};
  } catch (const std::exception& error) {
    return {Kind::other, 0, error.what()};
  } catch (...) {
    return {Kind::other, 0, "another rank threw"};
  }
}

void throw_failure(const Failure& failure) {
  using Kind = Failure::Kind;
  const auto so_far =
      failure.so_far ? std::make_shared<const convex::Result>(*failure.so_far) : nullptr;
  switch (failure.kind) {
    case Kind::not_submodular:
      throw NotSubmodular(failure.term, failure.cause);
    case Kind::term:
      throw TermError(failure.term, failure.cause);
    case Kind::infeasible:
      throw Infeasible(failure.cause);
    case Kind::block:
      throw convex::BlockError(convex::OracleError(failure.term, failure.cause, so_far));
    case Kind::oracle:
      throw convex::OracleError(failure.term, failure.cause, so_far);
    case Kind::infeasible_program:
      throw convex::InfeasibleProgram(failure.cause);
    case Kind::journal:
      throw JournalError(failure.cause);
    case Kind::argument:
      throw std::invalid_argument(failure.cause);
    case Kind::length:
      throw std::length_error(failure.cause);
    case Kind::memory:
      throw std::bad_alloc();
    case Kind::other:
      break;
  }
  throw std::runtime_error(failure.cause);
}

}  // namespace dsfm::mpi
