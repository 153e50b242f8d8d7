#include "certificate/identity.hpp"

#include <utility>

#include "certificate/statement.hpp"
#include "families/callables.hpp"
#include "model/problem_data.hpp"
#include "support/fingerprint.hpp"

namespace dsfm {
namespace {

/// Null unless their answers go to a journal.
const Callables* journalled_functions(const Problem& problem, const Options& options) {
  return options.journal.empty() ? nullptr : ProblemData::of(problem).model.find<Callables>();
}

std::uint64_t identity_of(const Problem& problem) {
  const auto& original = ProblemData::of(problem).original_fingerprint;
  return original ? *original : Statement(problem).fingerprint;
}

}  // namespace

std::unique_ptr<SetJournal> open_journal(const Problem& problem, const Options& options) {
  const Callables* const functions = journalled_functions(problem, options);
  if (functions == nullptr) return nullptr;
  // A record names its term by number, which a certificate's fingerprint leaves out.
  convex::Fingerprint print{identity_of(problem)};
  std::map<TermId, std::size_t> widths;
  for (std::size_t term = 0; term < functions->size(); ++term) {
    print.add_bits(functions->id(term));
    print.add_all(functions->support(term));
    widths[functions->id(term)] = functions->support(term).size();
  }
  return std::make_unique<SetJournal>(options.journal, print.value, std::move(widths));
}

Problem with_same_journal(Problem problem, const Options& options) {
  if (journalled_functions(problem, options) != nullptr)
    ProblemData::of(problem).original_fingerprint = identity_of(problem);
  return problem;
}

}  // namespace dsfm
