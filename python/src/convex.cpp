// Convex problems. Python calls its oracles itself, wherever its executor says. It then hands each
// reply to the library through an oracle that only repeats it, so that the library checks it and
// keeps it in the journal as it would any other.
#include <algorithm>
#include <stdexcept>
#include <string>

#include "dsfm/convex/block_program.hpp"
#include "module.hpp"
#include "records.hpp"
#include "session.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

using SharedConvex = Shared<convex::Problem>;
using SharedBlocks = Shared<convex::BlockProgram>;

convex::Vector point_of(List<double> entries) {
  convex::Vector point(entries.size());
  std::ranges::copy(entries, point.data());
  return point;
}

/// A value and a subgradient, or a halfspace's offset and normal.
struct Reply {
  bool is_halfspace = false;
  std::optional<double> number;
  List<double> vector;
};

thread_local Reply last_reply;

double repeat_value(convex::ConstVectorRef /*x*/, convex::VectorRef subgradient) {
  if (last_reply.is_halfspace)
    throw convex::OutsideDomain({point_of(last_reply.vector), last_reply.number});
  if (std::ssize(last_reply.vector) != subgradient.size())
    throw std::invalid_argument("its subgradient has the wrong length");
  std::ranges::copy(last_reply.vector, subgradient.data());
  return last_reply.number.value();
}

std::optional<convex::Halfspace> repeat_halfspace(convex::ConstVectorRef /*x*/) {
  if (!last_reply.is_halfspace) return std::nullopt;
  return convex::Halfspace{point_of(last_reply.vector), last_reply.number};
}

/// A batch of queries. It is empty once the batch is over.
class PointRound {
 public:
  PointRound(const convex::Problem& problem, std::span<convex::Query> batch,
             const std::function<bool()>& cancelled)
      : problem_(&problem), batch_(batch), cancelled_(&cancelled) {}

  void close() {
    batch_ = {};
    cancelled_ = nullptr;
  }
  [[nodiscard]] bool cancelled() const { return cancelled_ == nullptr || (*cancelled_)(); }

  /// Each query's term, and its point.
  [[nodiscard]] py::list questions() const {
    py::list all;
    for (const convex::Query& query : batch_)
      all.append(py::make_tuple(query.term, copy_as<double>(query.point)));
    return all;
  }

  void give(std::size_t place, bool is_halfspace, std::optional<double> number,
            List<double> vector) {
    if (place >= batch_.size()) throw std::out_of_range("the round has no such query");
    last_reply = {is_halfspace, number, vector};
    answer(*problem_, batch_[place]);
  }

 private:
  const convex::Problem* problem_;
  std::span<convex::Query> batch_;
  const std::function<bool()>* cancelled_;
};

class ConvexRun final : public Session, private convex::Executor {
 public:
  explicit ConvexRun(const py::dict& settings)
      : options{.engine = static_cast<convex::Engine>(settings["engine"].cast<int>()),
                .absolute_tolerance = settings["absolute_tolerance"].cast<double>(),
                .relative_tolerance = settings["relative_tolerance"].cast<double>(),
                .feasibility_tolerance = settings["feasibility_tolerance"].cast<double>(),
                .time_limit = settings["time_limit"].cast<double>(),
                .max_calls = settings["max_calls"].cast<std::int64_t>(),
                .threads = settings["threads"].cast<int>(),
                .seed = settings["seed"].cast<std::uint64_t>(),
                .skip_known_terms = settings["skip_known_terms"].cast<bool>(),
                .interrupt = &interrupt(),
                .executor = this,
                .start = point_of(vector_of<double>(settings["start"])),
                .journal = settings["journal"].cast<std::string>()},
        answer_(settings["answer"].ptr()) {
    const py::handle report = settings["progress"].ptr();
    if (report.is_none()) return;
    options.progress = [this, report](const convex::Progress& now) {
      return ask([&] {
        return call(report, now.value, now.lower_bound, now.calls, now.seconds, now.round,
                    copy_as<double>(now.point));
      });
    };
  }

  using Session::run;

  convex::Options options;

 private:
  void run(const convex::Problem& problem, std::span<convex::Query> batch,
           const std::function<bool()>& cancelled) override {
    in_python([&] { answer_round(answer_, PointRound(problem, batch, cancelled)); });
  }

  py::handle answer_;
};

template <class Stated>
py::dict minimize_convex(const Shared<Stated>& problem, const py::dict& settings) {
  const auto session = std::make_shared<ConvexRun>(settings);
  return fields_of(session->run(
      [problem, &options = session->options] { return convex::minimize(problem.get(), options); }));
}

struct SparseRow {
  std::vector<convex::Coefficient> coefficients;
  double side = 0;
};

/// From a sparse matrix's starts, columns and entries, and a number for each row.
std::vector<SparseRow> rows_of(const py::tuple& fields) {
  const auto starts = vector_of<std::size_t>(fields[0]);
  const auto columns = vector_of<int>(fields[1]);
  const auto entries = vector_of<double>(fields[2]);
  const auto sides = vector_of<double>(fields[3]);
  check_starts(starts, std::min(columns.size(), entries.size()));
  if (sides.size() + 1 != starts.size()) throw std::invalid_argument("each row needs one number");
  std::vector<SparseRow> rows(sides.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row].side = sides[row];
    for (std::size_t i = starts[row]; i < starts[row + 1]; ++i)
      rows[row].coefficients.push_back({columns[i], entries[i]});
  }
  return rows;
}

template <class Stated>
void add_equations(Shared<Stated>& problem, const py::tuple& fields) {
  for (auto& [row, side] : rows_of(fields)) problem.change().add_equation({std::move(row), side});
}

void add_inequalities(SharedConvex& problem, const py::tuple& fields) {
  for (auto& [row, side] : rows_of(fields)) problem.change().add_inequality({std::move(row), side});
}

void add_absolute_values(SharedConvex& problem, const py::tuple& fields, py::handle weights) {
  const auto own_weights = vector_of<double>(weights);
  for (std::size_t i = 0; auto& [row, side] : rows_of(fields))
    problem.change().add_absolute_value({std::move(row), side, own_weights.at(i++)});
}

std::size_t add_oracle_term(SharedConvex& problem, List<int> support, double absolute_error,
                            double relative_error) {
  return problem.change().add_term(
      {{support.begin(), support.end()}, repeat_value, true, absolute_error, relative_error});
}

void add_quadratic(SharedConvex& problem, List<int> support, List<double> matrix) {
  if (matrix.size() != support.size() * support.size())
    throw std::invalid_argument("the matrix needs a row and a column for each coordinate");
  convex::Quadratic quadratic{{support.begin(), support.end()}, {}};
  quadratic.matrix.resize(std::ssize(support), std::ssize(support));
  std::ranges::copy(matrix, quadratic.matrix.data());
  problem.change().add_quadratic(std::move(quadratic));
}

}  // namespace

void bind_convex(py::module_& core) {
  py::class_<PointRound>(core, "PointRound")
      .def("cancelled", &PointRound::cancelled)
      .def("questions", &PointRound::questions)
      .def("give", &PointRound::give);

  py::class_<SharedConvex>(core, "ConvexProblem")
      .def("copy", [](const SharedConvex& problem) { return problem; })
      .def("dimension", reading(&convex::Problem::dimension))
      .def("add_term", add_oracle_term)
      .def("add_linear",
           [](SharedConvex& problem, List<double> weights) {
             problem.change().add_linear(point_of(weights));
           })
      .def("add_quadratic", add_quadratic)
      .def("add_absolute_values", add_absolute_values)
      .def("add_equations", add_equations<convex::Problem>)
      .def("add_inequalities", add_inequalities)
      .def("minimize", minimize_convex<convex::Problem>);
  core.def("in_box",
           [](List<double> lower, List<double> upper) {
             return SharedConvex(convex::Problem(convex::Box{point_of(lower), point_of(upper)}));
           })
      .def("in_ball", [](List<double> centre, double radius) {
        return SharedConvex(convex::Problem(convex::Ball{point_of(centre), radius}));
      });

  py::class_<SharedBlocks>(core, "BlockProgram")
      .def(py::init([] { return SharedBlocks(convex::BlockProgram()); }))
      .def("copy", [](const SharedBlocks& program) { return program; })
      .def("dimension", reading(&convex::BlockProgram::dimension))
      .def("add_block",
           [](SharedBlocks& program, List<double> cost, double outer_radius, double inner_radius) {
             return program.change().add_block(
                 {point_of(cost), repeat_halfspace, outer_radius, inner_radius});
           })
      .def("add_equations", add_equations<convex::BlockProgram>)
      .def("minimize", minimize_convex<convex::BlockProgram>);
}

}  // namespace dsfm::python
