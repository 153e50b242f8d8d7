#include "lovasz/reference_search.hpp"

#include <algorithm>
#include <cmath>

#include "dsfm/convex/minimize.hpp"
#include "lovasz/incumbent.hpp"

namespace dsfm {

Solution search_by_reference(const Model& model, double offset, Run& run) {
  TermOracles oracles(model, run);
  std::int64_t widest = 1;
  for (std::size_t term = 0; term < oracles.size(); ++term)
    widest = std::max(widest, std::ssize(oracles.support(term)));

  bool close = false;
  const convex::Options options{
      .engine = convex::Engine::reference,
      .absolute_tolerance = 0,
      .relative_tolerance = 0,
      .time_limit = std::max(0.0, run.options.time_limit - run.limits.deadline.elapsed()),
      .max_calls =
          std::max<std::int64_t>(0, run.options.max_evaluations - run.statistics.evaluations) /
          widest,
      .threads = run.options.threads,
      .seed = run.options.seed,
      // The best level set is at least as good as the point, so the point's gap is enough. Even on
      // integer data it is closed to the tolerance, for only then do the level sets tell ties
      // apart.
      .progress =
          [&](const convex::Progress& progress) {
            const double gap = progress.value - progress.lower_bound;
            const double least_magnitude = std::max(0.0, std::abs(offset + progress.value) - gap);
            run.precision.see_marginal(oracles.largest_rise());
            close = gap <= run.precision.allowed_search_gap(least_magnitude);
            return run.report(offset + progress.value, gap) && !close;
          },
      .interrupt = run.options.interrupt};
  const convex::Result relaxed = convex::minimize(oracles.relaxation(), options);

  // Every term's last chain is that of the result's point.
  const Components components = find_components(model, std::vector(model.elements(), State::free));
  Incumbent incumbent(model, components, oracles, run);
  incumbent.consider(relaxed.point, Membership(components.count(), 1));
  const bool finished = close || relaxed.status == Status::optimal;
  return {incumbent.set(), std::max(0.0, incumbent.value() - relaxed.lower_bound),
          finished ? std::nullopt : std::optional(relaxed.status)};
}

}  // namespace dsfm
