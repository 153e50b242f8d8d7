"""Graphs, hypergraphs and grids in each form, against networkx and brute force."""

import itertools
import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import dsfm

seeds = st.integers(0, 10_000)


def random_graph(seed, directed=False, nodes=9):
    graph = nx.gnp_random_graph(nodes, 0.4, seed, directed)
    nx.add_cycle(graph, range(nodes))
    for (u, v), weight in zip(graph.edges, np.random.default_rng(seed).integers(1, 9, 99)):
        graph[u][v]["weight"] = int(weight)
    return graph


class Frame:
    """Like a data frame of pandas, it iterates over its columns' names."""

    def __init__(self, rows):
        self.values = np.array(rows)
        self.values.flags.writeable = False

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return iter("uvw")


def subsets(items):
    return [set(s) for size in range(len(items) + 1) for s in itertools.combinations(items, size)]


@given(seeds, st.booleans())
def test_every_form_of_a_graph_gives_the_cut_that_networkx_does(seed, directed):
    graph = random_graph(seed, directed)
    expected = nx.minimum_cut_value(graph, 0, 5, capacity="weight")
    triples = list(graph.edges(data="weight"))
    matrix = nx.to_scipy_sparse_array(graph)
    for form in (graph, matrix, scipy.sparse.coo_matrix(matrix), matrix.tolil(), matrix.toarray(),
                 matrix.toarray().tolist(), Frame(matrix.toarray()),
                 graph.edges(data="weight"), graph.subgraph(range(9))):
        assert dsfm.graph_cut(form, 0, 5).value == expected
    for form in (triples, iter(triples), graph.edges(data=True), np.array(triples, np.uint8),
                 np.array(triples, ">f4", order="F"), np.array(triples[::-1])[::-1], Frame(triples),
                 np.array(triples, "i4,i4,f8"), {(u, v): weight for u, v, weight in triples}):
        assert dsfm.graph_cut(form, [0], {5}, directed=directed).value == expected
    for name in (lambda v: f"node {v}", lambda v: (v, v), lambda v: 10**12 - 7 * v,
                 lambda v: v + 1):
        named = nx.relabel_nodes(graph, name)
        for form in (named, list(named.edges(data="weight"))):
            side = set(dsfm.graph_cut(form, name(0), name(5), directed=directed).set)
            assert name(0) in side and name(5) not in side
            assert sum(w for *_, w in nx.edge_boundary(named, side, data="weight")) == expected


def test_capacities_are_read_as_networkx_reads_them():
    graph = nx.DiGraph([("s", "a"), ("a", "t", {"capacity": 3, "length": 7})])
    assert dsfm.graph_cut(graph, "s", "t").set == ["s", "a"]
    assert dsfm.graph_cut(graph, "s", "t", weights="length").value == 1
    assert dsfm.graph_cut(nx.MultiGraph([(0, 1), (0, 1)]), 0, 1).value == 2


@given(seeds, st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))
def test_a_networkx_graph_keeps_the_order_of_its_nodes_and_edges(seed, kind):
    rows = np.random.default_rng(seed).integers(0, 6, (12, 3)).tolist()
    graph = kind()
    graph.add_node("alone")
    graph.add_weighted_edges_from(rows)
    for form in (graph, graph.edges(data=True)):
        read = dsfm.as_graph(form, nodes=None if form is graph else list(graph))
        assert read.names == list(graph) and (read.roles is not None) == graph.is_directed()
        assert [(read.names[u], read.names[v], weight) for (u, v), weight
                in zip(read.pins.reshape(-1, 2), read.weights)] == list(graph.edges(data="weight"))
    bare = dsfm.as_graph(graph.edges)
    assert (bare.edges, bare.weights) == (graph.size(), None)
    assert (bare.roles is not None) == graph.is_directed()


@given(seeds, st.booleans())
def test_the_largest_side_is_the_one_that_networkx_gives(seed, directed):
    graph = random_graph(seed, directed)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 2 for edge in graph.edges
                                   if 5 in edge or sum(edge) % 4}, "capacity")
    value, (side, _) = nx.minimum_cut(graph, 0, 5)
    cut = dsfm.graph_cut(graph, 0, 5, weights="capacity", minimizer="largest")
    assert (cut.value, set(cut.set)) == (value, side)


def test_nodes_are_named_as_the_caller_means_them():
    assert dsfm.graph_cut([(2.0, 1.0, 0.5), (1.0, 0.0, 0.25)], costs=[-5, 3, 3]).value == -4.75
    assert dsfm.graph_cut(np.array([(2**40, 1, 0.5), (1, 0, 2)]), 2**40, 0).set.tolist() == [2**40]
    assert dsfm.graph_cut([(1, 2), (2, 3)], costs=[-5, 1, 1]).set.tolist() == [1]
    assert dsfm.graph_cut(nx.path_graph(4), [True, False, False, False], 3).set == [0]
    path = scipy.sparse.diags([[3, 1, 5]], [1])
    assert dsfm.graph_cut(path, "a", "d", nodes=list("abcd")).set == ["a", "b"]
    assert dsfm.hypergraph_cut([[True, True, False], [False, True, True]], 0, 1).value == 1
    assert dsfm.hypergraph_cut(Frame([[0, 1, 2], [2, 3, 4]]), 0, 4).value == 1


def test_a_third_column_is_weights_only_if_it_cannot_be_nodes():
    for rows in ([[0, 1, 0.5], [1, 2, 0.75]], ((0, 1, 2.0), (1, 2, 0.5)), {(0, 1): 0.5},
                 np.array([[0, 1, 0.5], [1, 2, 2]]), [("a", "b", 0.5), ("b", "c", 7)]):
        assert dsfm.global_cut(rows).value == 0.5
    assert dsfm.global_cut([("a", "b", 5), ("b", "c", 7)]).value == 5
    assert dsfm.global_cut([["a", "b", "c"], ["b", "c", "d"]]).value == 1
    assert dsfm.global_cut([(0, 1, 2), (1, 2, 3)], weights=[4, 6]).value == 4


def test_a_loop_is_never_cut_and_adds_to_density(tmp_path):
    graph = nx.Graph([(0, 1), (1, 1, {"weight": 5})])
    (tmp_path / "loop.txt").write_text("0 1 1\n1 1 5\n")
    for form in (graph, nx.to_scipy_sparse_array(graph),
                 dsfm.io.read_hypergraph(tmp_path / "loop.txt", weighted=True)):
        assert dsfm.graph_cut(form, 0, 1, directed=True).value == 1
        assert dsfm.densest(form).density == 5
        for distance in ("potts", 1 - np.eye(2)):
            assert dsfm.label_graph(form, 3 * np.eye(2), distance=distance).value == 1


def test_an_infinite_weight_is_a_hard_constraint_in_every_cut():
    arcs = [(0, 1, math.inf), (1, 2, 4), (0, 2, 1)]
    assert dsfm.graph_cut(arcs, 0, 2).set.tolist() == [0, 1]
    assert dsfm.graph_cut(arcs, 1, 0, directed=True).value == 0
    with pytest.raises(dsfm.Infeasible):
        dsfm.graph_cut(arcs, 1, 0)
    assert dsfm.grid_cut([-9, 2, 3], [math.inf, 1]).value == -6
    assert dsfm.grid_cut([-9, 2, 3], math.inf).value == -4
    problem = dsfm.Problem(3)
    problem.add_two_way_cut([(0, 1), (1, 2)], [math.inf, 3], [2, math.inf])
    assert [problem.value([v]) for v in range(3)] == [math.inf, 5, math.inf]


def test_costs_may_name_nodes_that_have_no_edge():
    assert dsfm.graph_cut([("a", "b")], costs={"a": -3, "c": -1}).set == ["a", "b", "c"]
    assert dsfm.graph_cut([(0, 2)], costs=[-3, -1, 5, -math.inf]).mask.tolist() == [1, 1, 0, 1]


@given(seeds)
def test_a_flow_is_conserved_and_as_large_as_the_cut(seed):
    problem = dsfm.Problem(9)
    problem.add_cut(random_graph(seed, True))
    problem.include(0)
    problem.exclude(5)
    result = dsfm.minimize(problem, certificate=True)
    edges, amounts = dsfm.flows_of(problem, result.certificate)
    sent = np.bincount(edges[:, 0], amounts, 9) - np.bincount(edges[:, 1], amounts, 9)
    assert sent == pytest.approx(result.value * (np.eye(9)[0] - np.eye(9)[5]))


@given(seeds)
def test_the_global_cut_and_the_densest_set(seed):
    graph = nx.relabel_nodes(random_graph(seed), str)
    cut = dsfm.global_cut(graph)
    assert cut.value == nx.stoer_wagner(graph)[0] == nx.cut_size(graph, cut.set, weight="weight")
    assert len(dsfm.cut_edges(graph, cut.set)) == nx.cut_size(graph, cut.set)
    found = pickle.loads(pickle.dumps(dsfm.densest(graph, certificate=True)))
    best = max(graph.subgraph(s).size("weight") / len(s) for s in subsets(list(graph))[1:])
    assert found.density == pytest.approx(best)
    assert graph.subgraph(found.set).size("weight") == found.edge_weight
    assert dsfm.verify_densest(graph, found.certificate).upper_bound == pytest.approx(best)
    assert dsfm.densest(nx.to_scipy_sparse_array(graph)).density == pytest.approx(best)


def test_a_cluster_is_the_clique_around_its_seeds():
    graph = nx.relabel_nodes(nx.ring_of_cliques(5, 6), lambda v: f"v{v}")
    clustering = pickle.loads(pickle.dumps(dsfm.LocalClustering(graph)))
    cluster = clustering.find(["v8", "v9"], grow=4, certificate=True)
    assert set(cluster.set) == {f"v{v}" for v in range(6, 12)}
    assert cluster.conductance == pytest.approx(nx.conductance(graph, cluster.set))
    assert clustering.verify(["v8", "v9"], cluster.certificate, grow=4)


@given(st.lists(st.lists(st.integers(0, 5), min_size=1, max_size=4, unique=True), min_size=1,
                max_size=6),
       st.lists(st.integers(-3, 3), min_size=6, max_size=6))
def test_every_form_of_a_hypergraph_agrees_with_brute_force(edges, costs):
    weights = np.arange(len(edges)) / 2 + 0.5
    least = min(sum(costs[v] for v in s)
                + weights @ [min(len(s & set(e)), len(set(e) - s)) for e in edges]
                for s in subsets(range(6)))
    incidence = np.array([[v in edge for v in range(6)] for edge in edges])
    flat = dsfm.Hypergraph(6, np.cumsum([0, *map(len, edges)]), np.concatenate(edges))
    for form in (edges, dict(enumerate(map(set, edges))), incidence,
                 scipy.sparse.csc_matrix(incidence),
                 pickle.loads(pickle.dumps(flat))):
        assert dsfm.hypergraph_cut(form, costs=costs, weights=weights,
                                   penalty="linear").value == least
    hif = {"edges": [{"edge": i, "attrs": {"weight": w}} for i, w in enumerate(weights)],
           "incidences": [{"edge": i, "node": "abcdef"[v]} for i, e in enumerate(edges) for v in e]}
    assert dsfm.hypergraph_cut(hif, costs=dict(zip("abcdef", costs)),
                               penalty="linear").value == least


def test_hif_keeps_its_directions():
    pins = [{"edge": "e", "node": node, "direction": role}
            for node, role in (("a", "tail"), ("b", "head"), ("c", "head"))]
    assert dsfm.hypergraph_cut({"incidences": pins}, "a", "b").value == 1
    assert dsfm.hypergraph_cut({"incidences": pins}, "b", "a").value == 0
    assert dsfm.hypergraph_cut({"network-type": "undirected", "incidences": pins}, "b",
                               "a").value == 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("change", [
    {}, {"network-type": "asc"}, {"network-type": "mixed"}, {"netwrok-type": "undirected"},
    {"edges": [{"edge": 1, "weight": 2, "attrs": {"weight": 3}}]},
    {"edges": [{"edge": 1, "attrs": {"weight": 3}}]}, {"edges": [{"edge": 1, "wieght": 2}]},
    {"edges": [{"edge": 1, "attrs": {"weight": False}}]}, {"edges": [{"edge": 1, "weight": "2"}]},
    {"edges": [{"edge": 1, "weight": 2}, {"edge": 1, "weight": 5}]}, {"nodes": [{"node": 1.5}]},
    {"nodes": [{}]}, {"incidences": [{"edge": 1, "node": "a", "direction": "side"}]}])
def test_a_hif_dictionary_is_read_as_its_file_is(change, tmp_path):
    document = {"incidences": [{"edge": 1, "node": "a", "direction": "head"},
                               {"edge": 1, "node": "b"}], **change}
    (tmp_path / "one.hif.json").write_text(json.dumps(document))

    def cuts(read, source):
        try:
            return [dsfm.hypergraph_cut(read(source), *ends).value for ends in ("ab", "ba")]
        except dsfm.Error:
            return None

    assert (cuts(dsfm.as_hypergraph, document)
            == cuts(dsfm.io.read_hypergraph, tmp_path / "one.hif.json"))


def pairs_of(shape, reach):
    cells = list(np.ndindex(*shape))
    return [(u, v) for u, v in itertools.combinations(cells, 2)
            if max(steps := [abs(a - b) for a, b in zip(u, v)]) == 1 and sum(steps) <= reach]


@given(seeds, st.sampled_from([((7,), 2, 1), ((4, 5), 4, 1), ((1, 5), 8, 2), ((4, 5), 8, 2),
                               ((3, 2, 3), 6, 1), ((3, 2, 3), 18, 2), ((3, 2, 3), 26, 3)]),
       st.sampled_from(["i1", ">i4", "f2", "<f8", "g"]))
def test_a_grid_is_cut_as_networkx_cuts_it(seed, case, dtype):
    shape, neighbours, reach = case
    random = np.random.default_rng(seed)
    costs, weights = random.integers(-9, 9, shape), random.integers(0, 4, shape)
    graph = nx.Graph((u, v, {"capacity": 0.5 * weights[u]}) for u, v in pairs_of(shape, reach))
    graph.add_edges_from(("s" if costs[v] < 0 else "t", v, {"capacity": abs(costs[v])})
                         for v in np.ndindex(*shape))
    graph.add_nodes_from("st")
    strided = np.asfortranarray(np.repeat(costs.astype(dtype), 2, axis=0))[::2]
    result = dsfm.grid_cut(strided, weights.astype(dtype), smoothness=0.5, neighbours=neighbours)
    assert result.mask.shape == shape
    assert result.value == nx.minimum_cut_value(graph, "s", "t") + costs[costs < 0].sum()


def test_a_grid_takes_weights_by_axis_or_offset_and_hard_constraints():
    costs, down, right = [[0, 0, 0], [0, 0, 0]], [[5, 1, 5]], [[4, 1], [2, 6]]
    first, last = np.eye(6, dtype=bool)[[0, 5]].reshape(2, 2, 3)
    for weights in ([down, right], {(1, 0): down, (0, -1): right}):
        cut = dsfm.grid_cut(costs, weights, include=first, exclude=last)
        assert (cut.value, cut.mask.tolist()) == (4, [[1, 1, 0], [1, 0, 0]])
    assert dsfm.grid_cut([[-math.inf, 0, 0], [0, 0, math.inf]], [down, right]).value == 4
    assert dsfm.grid_cut(np.ones(4), include=[0, 0, 1, 0]).set.tolist() == [2]
    assert dsfm.grid_cut(np.zeros((0, 3))).mask.shape == (0, 3)
