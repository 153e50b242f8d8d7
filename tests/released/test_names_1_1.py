"""The public names of each release. A later one may add to them, and never take away.

An entry is name(parameters): attributes. A parameter with "=" has a default, those after "*" are
keywords, and "**" stands for the fields of Options.
"""

import dataclasses
import inspect
import re
from functools import reduce

import pytest

import dsfm

RELEASE_1_1 = """
Certificate: set value lower_bound fingerprint starts entries orderings multiplier
Cluster: members shape names status ratio conductance reference_conductance locality edges_touched
    evaluations certificate mask set
Counterexample: smaller larger added gain_on_smaller gain_on_larger
DensestSet: members shape names status density upper_bound edge_weight evaluations certificate mask
    set
Error
FileError
Flows: edges amounts
GlobalCut: members shape names status value lower_bound mask set
Hypergraph(nodes, starts, pins, weights=, roles=, names=, edge_names=): nodes starts pins weights
    roles names edge_names edges
Hypergraph.numbers_of(nodes)
Infeasible
JournalError
LabelCertificate: labelling value lower_bound messages unit
LabelProblem(variables, labels=): shape terms variables
LabelProblem.add_costs(costs)
LabelProblem.add_pair_tables(edges, table, weights=)
LabelProblem.add_pairs(edges, weights=, distance=)
LabelProblem.add_region(variables, weight=, truncation=)
LabelProblem.add_table(variables, values)
LabelProblem.add_targets(targets, weights=, distance=)
LabelProblem.copy()
LabelProblem.fix(variables, labels)
LabelProblem.value(labelling)
LabelResult: status value lower_bound labels moves bounded_moves evaluations passes certificate
    names labelling
LevelSet: members shape names value mask set
LocalClustering(graph, penalty=, *, weights=)
LocalClustering.find(seeds, *, grow=, locality=, keep_seeds=, **)
LocalClustering.verify(seeds, certificate, *, grow=, locality=, keep_seeds=)
NotSubmodular
Options(*, engine=, tolerance=, absolute_tolerance=, minimizer=, time_limit=, max_evaluations=,
    threads=, seed=, presolve=, black_box=, certificate=, memory_budget=, progress=, executor=,
    journal=)
OracleError: so_far
Path: status order breakpoints sizes values weights evaluations
Path.set_of(step)
Point: status x
Problem(elements): elements shape terms
Problem.add_cardinality(elements, values)
Problem.add_concave(elements, weights=, function=, *, scale=, cap=)
Problem.add_constant(value)
Problem.add_coverage(elements, covers, item_weights=)
Problem.add_cut(edges, weights=, *, directed=)
Problem.add_directed_hyperedge(tails, heads, weight=)
Problem.add_grid_cut(offset, weights=, scale=, *, shape=)
Problem.add_hyperedge(pins, weight=, penalty=)
Problem.add_hyperedges(hypergraph, weights=, penalty=)
Problem.add_logdet(elements, matrix, scale=)
Problem.add_modular(elements=, weights=)
Problem.add_patches(window, table)
Problem.add_regions(labels, weight=, penalty=)
Problem.add_table(elements, values)
Problem.add_term(elements, function, *, batched=, chain=, thread_safe=, granularity=, error=)
Problem.add_terms(supports, function, *, thread_safe=, granularity=, error=)
Problem.add_two_way_cut(edges, forward, backward)
Problem.copy()
Problem.exclude(elements)
Problem.include(elements)
Problem.require(element, required)
Problem.value(set)
Progress: value lower_bound evaluations seconds gap
Result: members shape names status value lower_bound evaluations routing certificate calls
    from_journal mask set
RoofDual: status lower_bound labelling
Routing: forced presolved by_flow by_oracle
Solver(problem, **): problem
Solver.add_modular(elements, weights)
Solver.set_modular(elements, weights)
Solver.set_time_limit(seconds)
Solver.solve()
TermError
Verdict: accepted fault value lower_bound assumes_submodularity upper_bound
as_graph(graph, weights=, *, directed=, nodes=)
as_hypergraph(hypergraph, weights=, *, nodes=)
best_level_set(problem, x)
certify_step(problem, weights, path, step, **)
cut_edges(graph, set)
denoise(picture, smoothness=, *, data_cost=, pair_cost=, known=, colour=, spacing=, effort=, **)
densest(graph, *, weights=, **)
find_counterexample(support_size, function, *, evaluations=, seed=)
flows_of(problem, certificate)
global_cut(graph, *, weights=, **)
graph_cut(graph, source=, sink=, *, costs=, weights=, directed=, nodes=, **)
greedy_vertex(problem, x)
grid_cut(costs, weights=, *, smoothness=, neighbours=, include=, exclude=, **)
hypergraph_cut(hypergraph, source=, sink=, *, costs=, weights=, penalty=, nodes=, **)
label_graph(graph, costs, *, smoothness=, distance=, weights=, nodes=, **)
label_grid(costs, weights=, *, smoothness=, distance=, neighbours=, **)
least_ratio(problem, weights=, **)
lovasz_extension(problem, x)
minimize(problem, **)
minimum_norm_base(problem, **)
parametric_path(problem, weights=, **)
proximal(problem, point, step=, **)
roof_dual(problem, **)
segment(picture, marks=, *, foreground=, background=, likely_foreground=, likely_background=,
    spacing=, rounds=, smoothness=, neighbours=, region_weight=, region_penalty=, superpixel_size=,
    regions=, **)
stereo(left, right, disparities, *, smoothness=, truncation=, **)
verify(problem, certificate)
verify_densest(graph, certificate, *, weights=)
verify_step(problem, weights, certificate)
convex.Ball(centre, radius=): centre radius
convex.BlockProgram(): dimension
convex.BlockProgram.add_block(cost, oracle, *, outer_radius=, inner_radius, thread_safe=)
convex.BlockProgram.add_equation(coefficients, right_side=)
convex.BlockProgram.copy()
convex.Box(lower, upper): lower upper
convex.Halfspace(normal, offset=): normal offset
convex.OracleError: so_far
convex.OutsideDomain(normal, offset=)
convex.Problem(domain): dimension
convex.Problem.add_absolute_value(coefficients, target=, weight=)
convex.Problem.add_equation(coefficients, right_side=)
convex.Problem.add_inequality(coefficients, right_side=)
convex.Problem.add_linear(weights)
convex.Problem.add_quadratic(support, matrix)
convex.Problem.add_term(support, oracle, *, thread_safe=, absolute_error=, relative_error=)
convex.Problem.copy()
convex.Progress: value lower_bound calls seconds round point gap
convex.Result: status value lower_bound point rounds calls from_journal equation_multipliers
    inequality_multipliers
convex.minimize(problem, *, engine=, absolute_tolerance=, relative_tolerance=,
    feasibility_tolerance=, time_limit=, max_calls=, threads=, seed=, skip_known_terms=, start=,
    progress=, executor=, journal=)
io.Array: values has_channels spacing unit to_world nifti_header
io.FileWarning
io.NamedProblem: problem names
io.read_array(path)
io.read_certificate(path)
io.read_hypergraph(path, *, format=, weighted=, columns=, directed=, weight=, simple=, encoding=)
io.read_image(path)
io.read_label_certificate(path)
io.read_model(path, evidence=, *, logarithms=)
io.read_problem(path)
io.read_sets(path, *, format=, columns=, encoding=)
io.write_array(path, values, *, like=, has_channels=)
io.write_certificate(path, certificate)
io.write_hypergraph(path, hypergraph, *, format=)
io.write_problem(path, problem)
vision.Denoised: status value lower_bound smoothness samples
vision.Mark: BACKGROUND FOREGROUND LIKELY_BACKGROUND LIKELY_FOREGROUND NONE
vision.denoise
vision.segment
vision.stereo
vision.stereo_problem(left, right, disparities, *, smoothness=, truncation=)
"""
ENTRIES = [re.fullmatch(r"([\w.]+)(?:\((.*)\))?(?:: (.*))?", line).groups()
           for line in RELEASE_1_1.replace("\n    ", " ").strip().splitlines()]


def check_parameters(function, released):
    """Every call that the release took must still bind, to the same parameters."""
    signature = inspect.signature(function)
    words = re.findall(r"[^, ]+", released)
    names = [word.rstrip("=") for word in words if word not in ("*", "**")]
    by_place = names[:words.index("*")] if "*" in words else names
    own = {"self": "self"} if "self" in signature.parameters else {}
    assert set(names) <= set(signature.parameters)
    assert list(signature.bind_partial(*own, *by_place).arguments) == [*own, *by_place]
    signature.bind(**own, **dict.fromkeys(names))
    signature.bind(**own, **{word: None for word in words if word.isidentifier()})
    if "**" in words:
        signature.bind_partial(**vars(dsfm.Options()))


@pytest.mark.parametrize("name, parameters, attributes", ENTRIES, ids=[own[0] for own in ENTRIES])
def test_a_released_name_is_still_there(name, parameters, attributes):
    *path, last = name.split(".")
    owner = reduce(getattr, path, dsfm)
    found = getattr(owner, last)
    assert inspect.isclass(owner) or last in owner.__all__
    if parameters is not None:
        check_parameters(found, parameters)
    fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
    assert set((attributes or "").split()) <= {*dir(found), *(field.name for field in fields)}


def test_what_signatures_do_not_show_is_still_there():
    assert [mark.value for mark in dsfm.vision.Mark][:5] == [0, 1, 2, 3, 4]
    assert (dsfm.TermError("", 3).term, dsfm.FileError("", "format").option) == (3, "format")
    result = dsfm.label_grid([[0, 1]], method="swap", start=[1], effort=1)
    assert result.labelling.tolist() == [0]
