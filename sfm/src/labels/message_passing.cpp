#include "labels/message_passing.hpp"

#include <cassert>
#include <numeric>
#include <utility>

#include "model/gadgets.hpp"

namespace dsfm {

namespace {

/// A variable that gives away all it has is left with labels that tie, and the least of
/// many ties is lowered by their rounding. So a sweep that is recorded gives only this share.
constexpr float share_when_recording = 1 - 0x1p-20F;

/// An assertion allows each sum of a few floats this error, in units.
[[maybe_unused]] constexpr double float_noise = 1e-5;

}  // namespace

struct MessagePassing::Scratch {
  explicit Scratch(std::size_t longest)
      : memory(5 * longest, FactorGraph::no_label),
        belief(memory.data()),
        other(belief + longest),
        outgoing(other + 2 * longest) {}

  std::vector<float> memory;
  float* belief;
  float* other;
  /// With a margin on each side.
  float* outgoing;
  /// The terms that have a variable still to come.
  int later = 0;
};

MessagePassing::MessagePassing(const FactorGraph& graph, int threads)
    : graph_(graph), workers_(threads), common_length_(graph.longest) {
  const LabelTerms& terms = graph.terms;
  for (int v = 0; v < graph.variables(); ++v) {
    if (graph.length(v) != graph.longest) common_length_ = 0;
  }
  std::size_t entries = 0;
  for (std::size_t term = 0; term < terms.pairs(); ++term) {
    starts_.push_back(entries);
    entries += std::max(graph.length(terms.scope(term)[0]), graph.length(terms.scope(term)[1]));
  }
  messages_.assign(entries, 0);
  first_share_ = terms.pairs() < terms.size() ? terms.message_start(terms.pairs(), 0)
                                              : terms.message_entries();
  shares_.assign(terms.message_entries() - first_share_, 0);
  for (std::size_t term = terms.pairs(); term < terms.size(); ++term)
    extents_.emplace_back(std::ranges::min(terms.scope(term)), std::ranges::max(terms.scope(term)));
  regions_.assign(terms.data.regions.size(), {std::vector<double>(graph.longest, 0.0)});
  count_regions(1);
  plan_waves();
}

void MessagePassing::count_regions(double sign) {
  const LabelTerms& terms = graph_.terms;
  for (std::size_t region = 0; region < regions_.size(); ++region) {
    const auto term = static_cast<std::uint32_t>(terms.size() - regions_.size() + region);
    for (std::uint32_t j = 0; j < terms.scope(term).size(); ++j) count_in_region({term, j}, sign);
  }
}

/// On a grid, the runs are pieces of rows, and a wave is a diagonal of them.
void MessagePassing::plan_waves() {
  constexpr int shortest_run = 16;
  const int longest_run = std::clamp(4096 / graph_.longest, 2 * shortest_run, 128);
  std::vector<int> wave_of_variable(graph_.variables());
  std::vector<int> last_wave_of_term(extents_.size(), -1);
  std::vector<int> wave_of_run;
  for (int v = 0; v < graph_.variables();) {
    const int begin = runs_.emplace_back(v);
    const auto continues = [&] {
      return std::ranges::count(graph_.links[v], v - 1, &FactorGraph::Link::other) > 0;
    };
    int wave = 0;
    for (; v < graph_.variables() && v - begin < longest_run &&
           (v == begin || continues() || graph_.links[v].empty());
         ++v) {
      for (const FactorGraph::Link& link : graph_.links[v])
        wave = std::max(wave, link.other < begin ? wave_of_variable[link.other] + 1 : 0);
      for (const auto& place : graph_.places[v])
        wave = std::max(wave, last_wave_of_term[place.term - graph_.terms.pairs()] + 1);
    }
    for (int member = begin; member < v; ++member) {
      wave_of_variable[member] = wave;
      for (const auto& place : graph_.places[member])
        last_wave_of_term[place.term - graph_.terms.pairs()] = wave;
    }
    wave_of_run.push_back(wave);
  }
  runs_.push_back(graph_.variables());
  const std::size_t waves = wave_of_run.empty() ? 0 : std::ranges::max(wave_of_run) + 1;
  // Less would not repay the threads for meeting after each wave.
  constexpr double least_work_in_a_wave = 20'000;
  if (workers_.threads() == 1 || graph_.work < least_work_in_a_wave * static_cast<double>(waves) ||
      wave_of_run.size() < 2 * waves)
    return;
  waves_ = Rows<int>::grouped(waves, [&](const auto& emit) {
    for (int run = 0; run < std::ssize(wave_of_run); ++run) emit(wave_of_run[run], run);
  });
  assert(waves_share_no_term());
}

double MessagePassing::sweep(Outputs outputs, const convex::Deadline& deadline) {
  forward_ = !forward_;
  const auto in_order = [&](std::size_t i, std::size_t count) {
    return forward_ ? i : count - 1 - i;
  };
  std::vector<double> sums(runs_.size() - 1, 0.0);
  // With few labels, loops of unknown length would cost more than their arithmetic.
  const auto visitor = common_length_ == label_lanes ? &MessagePassing::visit_run<label_lanes>
                       : common_length_ == 2 * label_lanes
                           ? &MessagePassing::visit_run<2 * label_lanes>
                           : &MessagePassing::visit_run<0>;
  const auto visit_run = [&](std::size_t run, Scratch& scratch) {
    if (!deadline.passed()) sums[run] = (this->*visitor)(run, outputs, scratch);
  };
  if (waves_.size() == 0) {
    Scratch scratch(graph_.longest);
    for (std::size_t i = 0; i < sums.size(); ++i) visit_run(in_order(i, sums.size()), scratch);
  }
  for (std::size_t i = 0; i < waves_.size(); ++i) {
    const auto runs = waves_[in_order(i, waves_.size())];
    workers_.for_ranges(runs.size(), (runs.size() - 1) / workers_.threads() + 1,
                        [&](std::size_t begin, std::size_t end) {
                          Scratch scratch(graph_.longest);
                          for (const int run : runs.subspan(begin, end - begin))
                            visit_run(run, scratch);
                        });
  }
  is_first_ = false;
  [[maybe_unused]] const double before =
      std::exchange(estimate_, std::accumulate(sums.begin(), sums.end(), 0.0));
  assert(estimate_ >=
             before - float_noise * static_cast<double>(graph_.terms.size() + graph_.variables()) ||
         deadline.passed());
  assert(region_sums_match_messages());
  return graph_.unit * estimate_;
}

template <int Length>
double MessagePassing::visit_run(std::size_t run, Outputs outputs, Scratch& scratch) {
  double sum = 0;
  platform::with_wide_vectors([&] {
    for (int i = 0; i < runs_[run + 1] - runs_[run]; ++i)
      sum += visit<Length>(forward_ ? runs_[run] + i : runs_[run + 1] - 1 - i, outputs, scratch);
  });
  return sum;
}

template <int Length>
double MessagePassing::visit(int v, Outputs outputs, Scratch& scratch) {
  const int length = length_of<Length>(v);
  const auto links = graph_.links[v];
  float* const belief = scratch.belief;
  for_lanes(length, [=, costs = graph_.costs[v].data()](auto j) { belief[j] = costs[j]; });
  scratch.later = 0;
  for (const FactorGraph::Link& link : links) {
    for_lanes(length, [=, message = message_of<Length>(link)](auto j) { belief[j] += message[j]; });
    scratch.later += comes_before(link.other, v) ? 0 : 1;
  }
  const bool has_places = !graph_.places[v].empty();
  double sum = has_places ? take_from_places(v, scratch) : 0;
  if (outputs.labelling != nullptr)
    outputs.labelling[v] = best_label(v, outputs.labelling, scratch);

  const int terms = static_cast<int>(links.size() + graph_.places[v].size());
  const int shares = std::max({1, scratch.later, terms - scratch.later});
  const bool records = outputs.messages != nullptr;
  const float share = (records ? share_when_recording : 1) / static_cast<float>(shares);
  // If pairs take the whole belief, they count its least value too.
  if (has_places || records || scratch.later < shares) {
    const float least = lowest(belief, length);
    for_lanes(length, [=](auto j) { belief[j] -= least; });
    sum += least;
  }
  if (has_places) give_to_places(v, share, outputs, scratch);
  for (const FactorGraph::Link& link : links) {
    if (!comes_before(link.other, v)) sum += send<Length>(v, link, share, outputs, scratch);
  }
  return sum;
}

/// Turns the pair's message round. Returns the constant that it leaves out.
template <int Length>
float MessagePassing::send(int v, const FactorGraph::Link& link, float share, Outputs outputs,
                           Scratch& scratch) {
  const int own_length = length_of<Length>(v);
  const int length = length_of<Length>(link.other);
  float* const message = message_of<Length>(link);
  // On a grid, the next visits take the messages that lie beside this one.
  platform::prefetch(message + (forward_ ? 16 : -16) * length);
  float* const in = scratch.outgoing;
  for_lanes(own_length,
            [=, belief = scratch.belief](auto j) { in[j] = share * belief[j] - message[j]; });
  const auto record = [&](std::uint32_t pin) {
    return outputs.messages + graph_.terms.message_start(pin / 2, pin % 2);
  };
  if (outputs.messages != nullptr)
    std::transform(in, in + graph_.labels(v), record(link.pin), std::negate());

  float least = lowest(in, own_length);
  const FactorGraph::Kernel& kernel = graph_.kernels[link.kernel];
  if (kernel.distance) {
    if (Length == 0 && own_length < graph_.longest)
      std::fill(in + own_length, in + graph_.longest, FactorGraph::no_label);
    kernel.distance->convolve(in, least, link.weight, std::max(own_length, length), message);
  } else {
    // The best label's row goes first. A label that is dearer than all of that row cannot matter.
    const auto best = static_cast<int>(std::find(in, in + own_length, least) - in);
    for_lanes(length, [=, row = kernel.row(best), weight = link.weight](auto j) {
      message[j] = least + weight * row[j];
    });
    const float ceiling = lowest<-1>(message, length);
    for (int label = 0; label < graph_.labels(v); ++label) {
      if (in[label] >= ceiling) continue;
      for_lanes(length,
                [=, row = kernel.row(label), weight = link.weight, own = in[label]](auto j) {
                  message[j] = platform::least(message[j], own + weight * row[j]);
                });
    }
    least = lowest(message, length);
  }
  assert(is_least_sum(v, link, in, message));
  for_lanes(length, [=](auto j) { message[j] -= least; });
  if (outputs.messages != nullptr)
    std::copy_n(message, graph_.labels(link.other), record(link.pin ^ 1U));
  return least;
}

/// Adds to the belief what each table and region can give. Returns the least values of those that
/// end here.
double MessagePassing::take_from_places(int v, Scratch& scratch) {
  const int labels = graph_.labels(v);
  double sum = 0;
  for (const FactorGraph::Place place : graph_.places[v]) {
    const auto [low, high] = extents_[place.term - graph_.terms.pairs()];
    const bool is_last = v == (forward_ ? high : low);
    float* const message = message_of(place);
    const bool is_region = graph_.terms.region(place.term) != nullptr;
    if (is_region) count_in_region(place, -1);
    // The first variable was the last of the sweep before, and so has had all that there is.
    if (is_first_ || v != (forward_ ? low : high)) {
      is_region ? region_minima(place, scratch.other) : table_minima(place, nullptr, scratch);
      const float least = *std::min_element(scratch.other, scratch.other + labels);
      for (int label = 0; label < labels; ++label) message[label] = scratch.other[label] - least;
      sum += is_last ? least : 0;
    }
    for (int label = 0; label < labels; ++label) scratch.belief[label] += message[label];
    scratch.later += is_last ? 0 : 1;
  }
  return sum;
}

void MessagePassing::give_to_places(int v, float share, Outputs outputs, const Scratch& scratch) {
  for (const FactorGraph::Place place : graph_.places[v]) {
    const auto [low, high] = extents_[place.term - graph_.terms.pairs()];
    float* const message = message_of(place);
    for (int label = 0; label < graph_.labels(v) && v != (forward_ ? high : low); ++label)
      message[label] -= share * scratch.belief[label];
    if (graph_.terms.region(place.term) != nullptr) count_in_region(place, 1);
    if (outputs.messages != nullptr)
      std::copy_n(message, graph_.labels(v),
                  outputs.messages + graph_.terms.message_start(place.term, place.position));
  }
}

/// Writes to `scratch.other` the table's least value at each label of one variable, less what the
/// others have been given. With a labelling, those that came before keep their labels.
void MessagePassing::table_minima(FactorGraph::Place place, const int* labelling,
                                  Scratch& scratch) {
  const auto scope = graph_.terms.scope(place.term);
  const int v = scope[place.position];
  std::fill_n(scratch.other, graph_.labels(v), FactorGraph::no_label);
  std::array<const float*, largest_flow_table> given{};
  for (std::uint32_t j = 0; j < scope.size(); ++j)
    given[j] = message_of(FactorGraph::Place{place.term, j});
  const std::size_t last = scope.size() - 1;
  const auto taken = [&](std::size_t j, int label) {
    if (j == place.position) return 0.0F;
    const bool is_ruled_out =
        labelling != nullptr && comes_before(scope[j], v) && labelling[scope[j]] != label;
    return is_ruled_out ? FactorGraph::no_label : -given[j][label];
  };
  std::array<int, largest_flow_table> labels{};
  const int row_length = graph_.labels(scope[last]);
  const float* row = graph_.table(place.term).data();
  do {
    float others = 0;
    for (std::size_t j = 0; j < last; ++j) others += taken(j, labels[j]);
    for (labels[last] = 0; labels[last] < row_length; ++labels[last]) {
      float& least = scratch.other[labels[place.position]];
      least = std::min(least, *row++ + others + taken(last, labels[last]));
    }
  } while (next_labelling(std::span(labels).first(last),
                          [&](std::size_t j) { return graph_.labels(scope[j]); }));
}

/// Adds one variable to its region's sums, or takes it out.
void MessagePassing::count_in_region(FactorGraph::Place place, double sign) {
  RegionSums& sums = regions_[place.term + regions_.size() - graph_.terms.size()];
  const std::span<const float> given(message_of(place),
                                     graph_.labels(graph_.terms.scope(place.term)[place.position]));
  const double least = -std::ranges::max(given);
  // A weight far above its truncated cost would swamp the sums.
  const LabelData::Region& region = *graph_.terms.region(place.term);
  const double dissent = least + region.weight * std::min(1.0, region.truncation) / graph_.unit;
  sums.least += sign * least;
  for (std::size_t label = 0; label < sums.by_label.size(); ++label)
    sums.by_label[label] +=
        sign * (label < given.size() ? std::min<double>(-given[label], dissent) : dissent);
}

/// The variable must have been taken out of the sums.
void MessagePassing::region_minima(FactorGraph::Place place, float* out) const {
  const RegionSums& sums = regions_[place.term + regions_.size() - graph_.terms.size()];
  const LabelData::Region& region = *graph_.terms.region(place.term);
  const double weight = region.weight / graph_.unit;
  const double ceiling =
      std::min(sums.least + weight * region.truncation, std::ranges::min(sums.by_label) + weight);
  for (int label = 0; label < graph_.labels(region.variables[place.position]); ++label)
    out[label] = static_cast<float>(std::min(ceiling, sums.by_label[label]));
}

int MessagePassing::best_label(int v, const int* labelling, Scratch& scratch) {
  const int length = graph_.length(v);
  float* const costs = scratch.outgoing;
  for_lanes(length, [=, own = graph_.costs[v].data()](auto j) { costs[j] = own[j]; });
  for (const FactorGraph::Link& link : graph_.links[v]) {
    if (comes_before(link.other, v)) {
      graph_.add_given(link, labelling[link.other], length, costs);
    } else {
      for_lanes(length, [=, message = message_of(link)](auto j) { costs[j] += message[j]; });
    }
  }
  for (const FactorGraph::Place place : graph_.places[v]) {
    const bool is_table = graph_.terms.table(place.term) != nullptr;
    if (is_table) table_minima(place, labelling, scratch);
    const float* const minima = is_table ? scratch.other : message_of(place);
    for (int label = 0; label < graph_.labels(v); ++label) costs[label] += minima[label];
  }
  return static_cast<int>(std::find(costs, costs + graph_.labels(v) - 1, lowest(costs, length)) -
                          costs);
}

bool MessagePassing::waves_share_no_term() const {
  // The last wave and run that each term was seen in.
  std::vector<std::pair<std::size_t, int>> seen(graph_.terms.size(), {waves_.size(), 0});
  bool apart = true;
  for (std::size_t wave = 0; wave < waves_.size(); ++wave) {
    for (const int run : waves_[wave]) {
      const auto see = [&](std::size_t term) {
        const auto [last_wave, last_run] = std::exchange(seen[term], {wave, run});
        apart = apart && (last_wave == wave ? last_run == run : last_run <= run);
      };
      for (int v = runs_[run]; v < runs_[run + 1]; ++v) {
        for (const FactorGraph::Link& link : graph_.links[v]) see(link.pin / 2);
        for (const FactorGraph::Place place : graph_.places[v]) see(place.term);
      }
    }
  }
  return apart;
}

/// Otherwise costs have been lost or made, and energies have changed.
bool MessagePassing::region_sums_match_messages() {
  const std::vector<RegionSums> kept = regions_;
  count_regions(-1);
  const auto is_nothing = [](double sum) { return std::abs(sum) <= float_noise; };
  const bool match = std::ranges::all_of(regions_, [&](const RegionSums& rest) {
    return is_nothing(rest.least) && std::ranges::all_of(rest.by_label, is_nothing);
  });
  regions_ = kept;
  return match;
}

/// Whether a pair's message is the most that it can give. One label is tried, which differs from
/// pair to pair.
bool MessagePassing::is_least_sum(int v, const FactorGraph::Link& link, const float* in,
                                  const float* message) const {
  const std::size_t other_label = link.pin / 2 % graph_.labels(link.other);
  float least = FactorGraph::no_label;
  for (int label = 0; label < graph_.labels(v); ++label)
    least = std::min(least,
                     in[label] + link.weight * graph_.kernels[link.kernel].row(label)[other_label]);
  return std::abs(least - message[other_label]) <= float_noise * (1 + std::abs(least));
}

}  // namespace dsfm
