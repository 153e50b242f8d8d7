#include "tuned/rounds.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "support/gap_progress.hpp"
#include "support/hull_bound.hpp"
#include "support/known_terms.hpp"
#include "support/numbers.hpp"
#include "support/random.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"
#include "tuned/central_path.hpp"

namespace dsfm::convex {
namespace {

/// μ is chosen so that μ times the number of inequalities is this share of the proved gap. A
/// smaller share saves rounds on smooth terms, and costs evaluations on set functions.
constexpr double share_of_gap = 0.5;
/// μ falls to no less than this share in a round, or a few Newton steps would not recentre.
constexpr double fastest_fall = 0.25;
/// A cut that lifts the model by less than this many μ would barely move the centre.
constexpr double least_lift = 0.05;
/// After this many rounds without progress, the inner model's guesses are no longer trusted.
constexpr double rounds_until_no_trust = 15;

class Rounds {
 public:
  Rounds(const Problem& problem, InnerModel& inner, const RoundSettings& settings)
      : problem_(problem),
        inner_(inner),
        settings_(settings),
        outer_(problem),
        path_(problem, outer_, settings.feasibility_tolerance, settings.workers, settings.deadline),
        random_(settings.seed),
        terms_(problem.terms().size()),
        centre_slopes_(outer_.stacked_size()) {}

  std::optional<Status> advance() { return round(); }

  Status run() {
    std::optional<Status> status;
    while (!status) status = round();
    return *status;
  }

 private:
  struct TermState {
    int answers = 0;
    std::size_t first_query = 0;
    bool ask_centre = true;
    bool ask_probe = false;
    bool centre_taught_nothing = false;
    bool learned = false;  ///< Whether this round lifted its model by more than rounding.
  };

  std::optional<Status> round() {
    if (started_ || find_first_point()) {
      plan_batch();
      if (const auto stop = ask()) return stop;
      if (!std::exchange(has_absorbed_known_, true)) absorb_known();
      absorb_answers();
      if (const auto stop = reason_to_stop()) return stop;
      if (take_domain_cuts() && path_.constraints().hold_at(point_)) {
        const double before = inner_.upper_bound();
        inner_.consider(point_, outer_);
        if (!started_) start_path();
        adapt_reach(inner_.upper_bound() < before);
      }
    }
    ++round_;
    if (started_ && !inner_.finished(lower_bound_) && mu_ > 0) {
      follow_path();
      if (!settings_.deadline.passed()) raise_lower_bound();
    }
    const bool go_on = settings_.after_round(round_, lower_bound_);
    if (inner_.finished(lower_bound_)) return Status::optimal;
    if (!go_on) return Status::interrupted;
    if (stalled()) return Status::stalled;
    return settings_.deadline.reason();
  }

  [[nodiscard]] double gap() const { return inner_.upper_bound() - lower_bound_; }

  [[nodiscard]] bool asks_at_start() const { return round_ == 0 && settings_.start.size() > 0; }

  /// Far from the best point, the cuts of a term on many coordinates say little about the minimum,
  /// and the centre swings from one side to the other. So the terms are asked only part of the way
  /// from the best point to the centre (in-out separation). Nothing is lost if the value there is
  /// no better: by convexity, the new cuts then raise the model at the centre above the best value.
  void choose_point() {
    point_ = asks_at_start() ? settings_.start : path_.centre();
    if (reach_ == 1) return;
    const Vector& anchor = *inner_.anchor();
    for (Eigen::Index i = 0; i < point_.size(); ++i)
      point_[i] = std::lerp(anchor[i], point_[i], reach_);
  }

  /// Sets how far from the best point towards the centre the next round asks. Stopping short helps
  /// only if most wide terms are curved. A piecewise linear term would give the same pieces near
  /// the best point again.
  void adapt_reach(bool improved) {
    // Together these settle where about two rounds in three improve on the best point.
    constexpr double shrink = 0.6;
    constexpr double grow = 1.3;
    constexpr double least_reach = 0.03;
    int curved_less_flat = 0;
    for (std::size_t term = 0; term < terms_.size(); ++term) {
      // A term with a single kink, such as a penalty on one linear form, is known completely from
      // two cuts, wherever they were found.
      if (!is_wide(term) || outer_[term].size() <= 2) continue;
      curved_less_flat += outer_[term].looks_curved() ? 1 : -1;
    }
    const bool pays = curved_less_flat > 0 && inner_.anchor() != nullptr &&
                      std::ranges::any_of(terms_, &TermState::learned);
    reach_ = pays ? std::clamp((improved ? grow : shrink) * reach_, least_reach, 1.0) : 1;
  }

  [[nodiscard]] bool is_wide(std::size_t term) const {
    return outer_.support(term).size() > widest_hull;
  }

  /// Until some point has a value, the rounds ask at the centre of the constraints and the domain
  /// cuts. Returns whether there is a point to ask at.
  bool find_first_point() {
    if (path_.constraints().empty()) return true;
    centred_ = path_.recentre(mu_);
    return asks_at_start() || path_.constraints().hold_at(path_.centre());
  }

  [[nodiscard]] bool insists() const { return round_ == 0 && settings_.insist_on_first_batch; }

  [[nodiscard]] std::optional<Status> reason_to_stop() const {
    return insists() ? std::nullopt : settings_.deadline.reason();
  }

  /// Calls the body for each term, but skips the remaining ones once the run must stop.
  template <class Body>
  void for_terms(const Body& body) const {
    const auto& terms = problem_.terms();
    constexpr std::size_t terms_between_polls = 64;
    std::atomic<bool> stopped = false;
    settings_.workers.for_each_where_safe(
        terms.size(), [&](std::size_t term) { return terms[term].thread_safe; },
        [&](std::size_t term) {
          if (term % terms_between_polls == 0 && reason_to_stop()) stopped = true;
          if (!stopped) body(term);
        });
  }

  void plan_batch() {
    choose_point();
    outer_.stack(point_, asked_);
    outer_.stack(path_.centre(), centre_);
    if (started_) choose_terms();
    batch_.clear();
    for (std::size_t term = 0; term < terms_.size(); ++term) {
      terms_[term].first_query = batch_.size();
      if (terms_[term].ask_centre) {
        batch_.push_back({term, outer_.part(asked_, term), outer_.part(centre_slopes_, term)});
      }
      if (terms_[term].ask_probe) {
        batch_.push_back({term, outer_.part(probe_, term), outer_.part(probe_slopes_, term)});
      }
    }
  }

  /// Decides which terms are asked, and where. If all were asked only at the centre, what one term
  /// reveals would spread to only one more term in each round. So a term that gave no useful cut at
  /// the centre is also asked at a *probe*: a random point of the Dikin ellipsoid around the
  /// centre.
  void choose_terms() {
    const double distrust = static_cast<double>(progress_.idle_rounds()) / rounds_until_no_trust;
    const double root_of_trust = std::clamp(1.5 * (1 - distrust), 0.0, 1.0);
    const double trust = root_of_trust * root_of_trust * root_of_trust;
    if (inner_.probes()) {
      outer_.stack(path_.centre() + path_.dikin_offset(mu_, random_), probe_);
      probe_slopes_.resize(probe_.size());
    }
    for_terms([&](std::size_t term) {
      TermState& state = terms_[term];
      const Cuts& cuts = outer_[term];
      state.ask_centre =
          inner_.disagrees({term, outer_.part(asked_, term), true, mu_, trust}, cuts);
      state.ask_probe = inner_.probes() && gains_by_probes(term) &&
                        (!state.ask_centre || state.centre_taught_nothing);
      if (!state.ask_probe) return;
      const auto probe = outer_.part(probe_, term);
      path_.domain().pull_inside(outer_.support(term), probe);
      state.ask_probe = inner_.disagrees({term, probe, false, mu_, trust}, cuts);
    });
  }

  /// Probes help information to spread along a long sequence of overlapping terms. A term that
  /// depends on a large share of the coordinates is part of no such sequence.
  [[nodiscard]] bool gains_by_probes(std::size_t term) const {
    // A term needs no probes if this many terms of its size could cover all the coordinates. The
    // number is larger for a wide term, which needs so many rounds to collect its own cuts that
    // information has time to spread.
    constexpr std::size_t short_way = 2;
    constexpr std::size_t short_way_if_wide = 32;
    return outer_.support(term).size() * (is_wide(term) ? short_way_if_wide : short_way) <
           static_cast<std::size_t>(problem_.dimension());
  }

  std::optional<Status> ask() {
    if (const auto stop = reason_to_stop()) return stop;
    if (!insists() && !inner_.affords(batch_)) return Status::evaluation_limit;
    settings_.executor.run(problem_, batch_, [&] { return reason_to_stop().has_value(); });
    if (std::ranges::all_of(batch_, &Query::answered)) return std::nullopt;
    return settings_.deadline.reason().value_or(Status::interrupted);
  }

  /// A cut of a term's domain is left out: the path can take only those near its centre.
  void absorb_known() {
    for (const Query& query : settings_.known) {
      if (!query.outside) absorb(query, false);
    }
  }

  void absorb_answers() {
    has_room_ = path_.constraints().leave_room();
    for_terms([&](std::size_t term) {
      TermState& state = terms_[term];
      // Cuts are dropped only while the gap shrinks. Otherwise the same cuts could be dropped and
      // found again for ever.
      if (started_ && progress_.idle_rounds() <= 1) outer_[term].drop_idle();
      std::size_t next = state.first_query;
      if (state.ask_centre) state.centre_taught_nothing = !absorb(batch_[next++], true);
      if (state.ask_probe) absorb(batch_[next], false);
    });
  }

  /// Returns whether every term is finite at this round's point.
  bool take_domain_cuts() {
    bool inside = true;
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      const Query& query = batch_[i];
      if (!query.outside) continue;
      TermState& state = terms_[query.term];
      path_.constraints().add_domain_cut(outer_.support(query.term), query, mu_);
      if (state.ask_centre && state.first_query == i) inside = false;
    }
    return inside;
  }

  /// Returns whether the answer's cut was worth keeping.
  bool absorb(Query query, bool at_centre) {
    if (query.outside) {
      terms_[query.term].learned |= at_centre && has_room_;
      return true;
    }
    Cuts& cuts = outer_[query.term];
    inner_.learn(query, cuts, at_centre);
    const int answer = terms_[query.term].answers++;
    query.value -= error_of(problem_.terms()[query.term], query.value);
    double lift = query.value - cuts.value(query.point);
    const double rounding = tolerance::derived * cut_of(query).magnitude;
    if (std::abs(lift) <= rounding) cuts.note_linear_piece();
    if (at_centre && reach_ < 1) {
      const auto centre = outer_.part(centre_, query.term);
      const double tangent = cut_of(query).offset + dot(query.subgradient, centre);
      lift = std::max(lift, tangent - cuts.value(centre));
    }
    if (lift <= (started_ ? least_lift * mu_ : 0)) return false;
    cuts.add(query, answer, outer_.part(centre_, query.term), mu_);
    terms_[query.term].learned |= lift > rounding;
    return true;
  }

  /// μ starts from the first gap, which makes the run independent of the objective's scale.
  void start_path() {
    started_ = true;
    raise_lower_bound();
    mu_ = share_of_gap * (inner_.upper_bound() - path_.lower_bound()) / path_.inequalities();
    // The gap may be zero already, while the inner model still has work to do, such as settling
    // ties. μ then takes its scale from the linear term.
    if (mu_ <= 0) mu_ = problem_.linear().lpNorm<1>() / path_.inequalities();
    if (mu_ > 0) path_.start(mu_);
  }

  /// Sets μ in proportion to the proved gap, and recentres. μ must not fall faster than the cuts
  /// improve, or the Newton system becomes singular; a fixed schedule would allow that, and so
  /// would a rule that looked only at slacks and multipliers. If the last recentring failed, μ
  /// rises instead, which makes the centre easier to find.
  void follow_path() {
    // The part of the gap that is the oracles' declared error cannot be closed, so μ follows the
    // rest. That part is only an estimate, so the rest is taken to be at least this share of the
    // gap.
    constexpr double least_closable = 0.1;
    const double closable = std::max(gap() - 2 * inner_.declared_error(), least_closable * gap());
    mu_ = centred_
              ? std::clamp(share_of_gap * closable / path_.inequalities(), fastest_fall * mu_, mu_)
              : mu_ / fastest_fall;
    centred_ = path_.recentre(mu_);
  }

  void raise_lower_bound() {
    std::optional<double> bound = inner_.lower_bound(outer_);
    if (!bound) bound = path_.lower_bound();
    if (!std::isfinite(*bound) || *bound <= lower_bound_) return;
    lower_bound_ = *bound;
    if (settings_.multipliers != nullptr) *settings_.multipliers = path_.multipliers();
  }

  /// A wide term may need any number of cuts before the gap moves. So a round counts towards a
  /// stall only if rounding is what stops it: no cut raised a model by more than rounding, or the
  /// Newton steps failed.
  bool stalled() {
    constexpr int patience = 40;
    if (progress_.see(gap())) fruitless_rounds_ = 0;
    progress_.count_round();
    if (!centred_ || std::ranges::none_of(terms_, &TermState::learned)) ++fruitless_rounds_;
    for (TermState& state : terms_) state.learned = false;
    if (fruitless_rounds_ == patience / 8) path_.take_care();
    return !(mu_ > 0) || fruitless_rounds_ > patience;
  }

  const Problem& problem_;
  InnerModel& inner_;
  const RoundSettings& settings_;
  OuterModel outer_;
  CentralPath path_;
  Random random_;
  std::vector<TermState> terms_;

  std::vector<Query> batch_;
  Vector point_;                // Where this round asks: the centre, or short of it.
  double reach_ = 1;            // The share of the way from the best point to the centre.
  std::vector<double> centre_;  // Stacked, like the next four.
  std::vector<double> asked_;
  std::vector<double> centre_slopes_;
  std::vector<double> probe_;
  std::vector<double> probe_slopes_;

  int round_ = 0;
  bool started_ = false;  // Whether some point has had a value.
  bool has_absorbed_known_ = false;
  bool centred_ = true;
  bool has_room_ = true;  // Whether a further domain cut can still move the centre.
  double mu_ = 1;         // Until `start_path`, which resets the slacks of the first cuts.
  double lower_bound_ = -infinity;
  GapProgress progress_;
  int fruitless_rounds_ = 0;
};

}  // namespace

Status run_rounds(const Problem& problem, InnerModel& inner, const RoundSettings& settings) {
  return Rounds(problem, inner, settings).run();
}

NextRound start_rounds(const Problem& problem, InnerModel& inner, const RoundSettings& settings) {
  return
      [rounds = std::make_shared<Rounds>(problem, inner, settings)] { return rounds->advance(); };
}

}  // namespace dsfm::convex
