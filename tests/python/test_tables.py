"""Graphs and tables as people hold them: one answer in every form, and no silent misreading."""

import bz2
import itertools
import lzma
import pickle
import re
import subprocess
import sys

import dsfm
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def barbell():
    """Two triangles of weight 5, joined by an edge of weight 2 from node 2 to node 3."""
    return nx.Graph((u, v, {"weight": 2 if (u, v) == (2, 3) else 5})
                    for u, v in [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)])


def read(name, text, **options):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    return dsfm.io.read_hypergraph(name, **options)


def forms_of(graph, key, random):
    """Each is read with the graph's own directions."""
    directed = graph.is_directed()
    rows = list(graph.edges(data=key))
    frame = nx.to_pandas_edgelist(graph).assign(colour="red")
    frame = frame[random.permutation(frame.columns)].sample(frac=1, random_state=0)
    matrix = nx.to_pandas_adjacency(graph, weight=key)
    yield from (graph, matrix[random.permutation(matrix.columns)], nx.to_dict_of_dicts(graph))
    yield dsfm.as_graph(nx.to_scipy_sparse_array(graph, weight=key), nodes=list(graph))
    for listed in rows, frame, {(u, v): weight for u, v, weight in rows}:
        yield dsfm.as_graph(listed, directed=directed)
    nx.write_graphml(graph, "g.graphml")
    yield dsfm.io.read_hypergraph("g.graphml")
    nx.write_edgelist(graph, "g.edges")
    frame.to_csv("g.csv", sep=";", decimal=",", index=False)
    yield from (dsfm.io.read_hypergraph(name, directed=directed) for name in ("g.edges", "g.csv"))
    matrix.to_csv("m.csv")
    yield dsfm.io.read_hypergraph("m.csv", format="adjacency")
    dsfm.io.write_hypergraph("g.hif.json", graph)
    yield dsfm.io.read_hypergraph("g.hif.json")
    if list(graph) == list(range(1, len(graph) + 1)):
        scipy.io.mmwrite("g.mtx", nx.to_scipy_sparse_array(graph, weight=key))
        yield dsfm.io.read_hypergraph("g.mtx")
        yield read("g.gr", f"p {'sp' if directed else 'edge'} {len(graph)} {len(rows)}\n" + "".join(
            f"{'a' if directed else 'e'} {u} {v} {float(weight).hex()}\n" for u, v, weight in rows))


@pytest.mark.parametrize("seed", range(24))
def test_a_random_graph_has_one_cut_in_every_form(seed):
    random = np.random.default_rng(seed)
    size, key = int(random.integers(5, 10)), ["weight", "capacity"][seed % 2]
    names = [f"node{i}x" for i in range(size)] if seed % 3 else list(range(1, size + 1))
    graph = nx.path_graph(names, nx.DiGraph if seed % 4 < 2 else nx.Graph)
    graph.add_edges_from(pair for pair in itertools.permutations(names, 2) if random.random() < 0.3)
    for _, _, data in graph.edges(data=True):
        data[key] = int(random.integers(1, 99)) / 8
    expected = nx.minimum_cut_value(graph, names[0], names[-1], capacity=key)
    for number, form in enumerate(forms_of(graph, key, random)):
        assert dsfm.graph_cut(form, names[0], names[-1]).value == expected, number


def test_frames_go_by_their_names(barbell):
    frame = nx.to_pandas_edgelist(barbell)
    assert dsfm.global_cut(frame.assign(colour="red")).value == 2
    assert dsfm.graph_cut(frame.assign(flow=3), 0, 5, weights="flow").value == 3
    assert dsfm.graph_cut(frame[["source", "target"]], 0, 5, weights=frame.weight[::-1]).value == 2
    assert dsfm.graph_cut(frame.set_axis([0, 1, 2], axis=1), 0, 5).value == 2
    with pytest.warns(UserWarning, match="length.*weights="):
        assert dsfm.global_cut(frame.rename(columns={"weight": "length"}).assign(n=1)).value == 1
    baskets = {"x": ["tea", "jam", "ham"], "y": ["ham", "egg"]}
    pins = pd.DataFrame([(item, key) for key in baskets for item in baskets[key]],
                        columns=["product", "order_id"])
    for form in (pins, pd.crosstab(pins.order_id, pins["product"]) > 0,
                 pd.DataFrame({"order": list(baskets), "items": list(baskets.values())}),
                 pd.DataFrame(baskets.values(), columns=["item1", "item2", "item3"])):
        assert dsfm.hypergraph_cut(form, "tea", "egg").value == 1
        assert dsfm.as_hypergraph(form).edges == 2


def test_series_go_by_their_labels(barbell):
    graph = nx.relabel_nodes(barbell, dict(enumerate("abcdef")))
    costs = pd.Series({"f": 9, "e": 0, "d": 0, "c": 0, "b": 0, "a": -9})
    for given in costs, costs.rename_axis("node").reset_index():
        assert dsfm.graph_cut(graph, costs=given).set == ["a", "b", "c"]
    assert dsfm.graph_cut(graph, costs < 0, costs > 0).set == ["a", "b", "c"]
    assert dsfm.graph_cut(graph, costs=pd.Series([-9, 0, 0, 0, 0, 9])).set == ["a", "b", "c"]
    labelled = dsfm.label_graph(graph, pd.DataFrame({"in": costs, "out": 0}), start=costs * 0)
    assert labelled.labelling == dict(zip("abcdef", [0, 0, 0, 1, 1, 1]))
    problem = dsfm.Problem(3)
    problem.add_modular(pd.Series({2: -1, 0: 1, 1: 1}))
    assert dsfm.minimize(problem).set.tolist() == [2]


@pytest.mark.parametrize("call", [
    lambda: dsfm.graph_cut(pd.DataFrame({"from": ["a", "b"], "to": ["b", None]}), "a", "b"),
    lambda: dsfm.graph_cut(pd.DataFrame({"u": [1, 2], "v": [2, None]}, dtype="Int64"), 1, 2),
    lambda: dsfm.global_cut([("a", "b"), ("b", float("nan"))]),
    lambda: dsfm.global_cut(np.array([[0, 1], [1, 2], [2, np.nan]])),
    lambda: dsfm.grid_cut([[0, 5, 5]], include=np.array([[1, np.nan, np.nan]]))])
def test_what_is_missing_is_refused(call):
    with pytest.raises(dsfm.Error, match="missing|NaN"):
        call()


def test_a_dictionary_of_dictionaries_is_a_graph():
    graph = {"a": {"b": 7, "c": 4}, "b": {"a": 7, "c": 9}, "c": {"a": 4, "b": 9}}
    assert dsfm.global_cut(graph).value == 11
    assert dsfm.graph_cut({"s": {"a": 3, "t": 1}, "a": {"t": 2}}, "s", "t").value == 3
    assert dsfm.global_cut(dsfm.as_graph(nx.to_dict_of_lists(nx.cycle_graph(6)))).value == 2


@pytest.mark.parametrize("call, words", [
    (lambda: dsfm.global_cut(nx.to_dict_of_lists(nx.cycle_graph(6))), "as_graph"),
    (lambda: dsfm.densest(np.array([[0, 1, 2, 3], [1, 2, 3, 0]])), "transpose"),
    (lambda: dsfm.graph_cut(np.array([[0, 2, 1], [0, 0, 3], [0, 0, 1]]), 0, 2), "sparse matrix"),
    (lambda: dsfm.grid_cut(np.uint8([5, 200]) - np.uint8([10, 100])), "wraps round"),
    (lambda: dsfm.global_cut([("ann", "bob"), ("Bob", "joe")]), "letter case"),
    (lambda: dsfm.global_cut([("Zo\u00eb", "ann"), ("ZOE\u0308", "joe")]), "Unicode form"),
    (lambda: dsfm.global_cut(nx.Graph([(1, 2, {"weight": 2, "capacity": 5})])), "capacity"),
    (lambda: dsfm.global_cut(nx.Graph([(1, 2, {"cost": 2})])), "cost"),
    (lambda: read("g.csv", "source,target\nann,Zo\u00eb\nZoe\u0308,joe\n"), "Unicode form"),
    (lambda: read("g.tsv", "ann\tbob\nbob\t#cats\n"), "g.tsv:2.*comment"),
    (lambda: read("g.txt", "ann bob\n#cats #dogs\n"), "g.txt:2.*comment"),
    (lambda: read("g.col", "p edge 2 2\ne 1 2\ne 2 1\n"), "both ways")])
def test_input_with_two_readings_gets_a_warning(call, words):
    with pytest.warns(UserWarning, match=words) as caught:
        call()
    assert caught[0].filename == __file__


def test_a_missing_capacity_has_no_limit_in_a_file_either():
    graph = nx.DiGraph([("s", "a"), ("a", "t", {"capacity": 7})])
    nx.write_graphml(graph, "g.graphml")
    nx.write_edgelist(graph, "g.edges")
    for form in graph, dsfm.io.read_hypergraph("g.graphml"), dsfm.io.read_hypergraph("g.edges"):
        assert dsfm.graph_cut(form, "s", "t").value == 7


@pytest.mark.parametrize("text, weight", [
    ("source;target;weight\n1;2;1,250\n", 1.25), ("source\ttarget\tweight\n1\t2\t0,250\n", 0.25),
    ('source,target,weight\n1,2,"2,5"\n', 2.5), ("c roads\np sp 2 1\na 1 2 0x1.4p+1\n", 2.5),
    ("p tw 2 1\n1 2\n", 1)])
def test_other_spellings_of_a_weight(text, weight):
    assert read("g.txt", text).weights.tolist() == [weight]


@pytest.mark.parametrize("content, words", [
    (b"source\ttarget\tweight\n1\t2\t1,250\n", "thousands"), (b"p sp 2 3\na 1 2 1\n", "promises 3"),
    (b"p edge 2 1\ne 1 3\n", "from 1 to 2"), (bz2.compress(b"1 2\n"), "bzip2"),
    (lzma.compress(b"1 2\n"), "xz"), (b"\x28\xb5\x2f\xfd....", "Zstandard")])
def test_a_file_that_cannot_be_read_says_why(content, words, tmp_path):
    (tmp_path / "g.txt").write_bytes(content)
    with pytest.raises(dsfm.FileError, match=words):
        dsfm.io.read_hypergraph("g.txt")


def test_a_label_problem_holds_its_costs_once_and_pickles_them():
    script = ("import dsfm, numpy as np, tracemalloc; costs = np.ones((100_000, 10));"
              "problem = dsfm.LabelProblem(100_000, 10); tracemalloc.start();"
              "problem.add_costs(costs); assert tracemalloc.get_traced_memory()[0] < 10_000")
    subprocess.run([sys.executable, "-c", script], check=True)
    problem = dsfm.LabelProblem(2, 2)
    for costs in [[1e18, 1], [2, 3]], [[1, 0], [0, 0]], [[-1e18, 0], [0, 0]]:
        problem.add_costs(costs)
        problem = pickle.loads(pickle.dumps(problem))
    assert (problem.value([0, 1]), problem.terms) == (4, 3)


def recipes(root, package):
    """The code in the right column of the manual's table for those who come from a package."""
    table = (root / "docs/python.md").read_text().split(f"| {package} | dsfm |")[1].split("\n\n")[0]
    return [re.findall("`(.*?)`", row.split(" | ")[-1]) for row in table.splitlines()[2:]]


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.uint16, np.int32, np.float32, bool])
def test_the_recipes_for_pymaxflow_and_pygco(kind, root):
    random = np.random.default_rng(0)
    most = 2 if kind is bool else 128 if kind is np.int8 else 256
    source_caps, sink_caps, weights = random.integers(0, most, (3, 3, 4)).astype(kind)
    names = {**vars(dsfm), "np": np, **locals()}
    tedges, edges, structure, two_way, flow, segments, _, expansion = recipes(root, "PyMaxflow")
    exec(f"{tedges[0]}; {edges[0]}", names)
    graph = nx.DiGraph()
    for u, v in nx.grid_2d_graph(3, 4).edges:
        graph.add_edges_from([(u, v), (v, u)], capacity=float(weights[u]))
    for v in np.ndindex(3, 4):
        graph.add_edges_from([("s", v, {"capacity": float(source_caps[v])}),
                              (v, "t", {"capacity": float(sink_caps[v])})])
    value, (side, _) = nx.minimum_cut(graph, "s", "t")
    assert eval(flow[0], names) == value
    exec(f"cut = grid_cut(costs, weights, {segments[1]})", names)
    assert eval(segments[0], names).tolist() == [[(y, x) not in side for x in range(4)]
                                                 for y in range(3)]
    assert eval(f"grid_cut(costs, {structure[0]})", names).status == "optimal"
    names.update(Problem=dsfm.Problem(2), edges=[(0, 1)], caps=source_caps[0, :1],
                 rev_caps=sink_caps[0, :1])
    eval(two_way[0], names)
    assert names["Problem"].value([1]) == sink_caps[0, 0]

    unary = random.integers(0, most, (2, 2, 3)).astype(kind)
    pairwise = ((1 - np.eye(3)) * (most // 2)).astype(kind)
    pairs = np.array([(0, 1), (2, 3), (0, 2), (1, 3)])

    def energy(labels):
        return (sum(map(float, unary.reshape(4, 3)[range(4), labels]))
                + sum(float(pairwise[labels[u], labels[v]]) for u, v in pairs))

    least = min(map(energy, itertools.product(range(3), repeat=4)))
    names.update(D=unary, V=pairwise, unary=unary, pairwise=pairwise, edges=pairs,
                 v=np.ones((2, 2), kind), h=np.ones((2, 2), kind))
    simple, with_vh, from_graph, swap, _ = recipes(root, "pygco")
    for code in simple[0], with_vh[0], from_graph[0].replace("unary", "unary.reshape(4, 3)"):
        assert energy(eval(code, names).ravel()) == least
    for code in expansion[0], f"label_grid(D, distance=V, {swap[0]})":
        found = eval(code, names)
        assert least <= found.value == energy(found.labels.ravel()) <= 2 * least


def test_the_recipes_for_networkx(root, barbell):
    nx.set_edge_attributes(barbell, nx.get_edge_attributes(barbell, "weight"), "capacity")
    names = {**vars(dsfm), "G": barbell, "s": 0, "t": 5}
    cut, flows, whole, dense = recipes(root, "networkx")
    assert eval(cut[0], names).value == nx.minimum_cut_value(barbell, 0, 5)
    problem = names["problem"] = dsfm.Problem(6)
    problem.add_cut(barbell, "capacity")
    problem.include(0)
    problem.exclude(5)
    names["certificate"] = dsfm.minimize(problem, certificate=True).certificate
    assert eval(flows[0], names).amounts.max() == 2
    assert eval(dense[0], names).density == pytest.approx(7 / 6)
    names["G"] = nx.Graph((u, v, {"weight": own}) for u, v, own in barbell.edges(data="weight"))
    assert eval(whole[0], names).value == nx.stoer_wagner(barbell)[0]
