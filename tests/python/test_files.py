"""dsfm.io, on the project's samples and on what it writes."""

import pickle

import numpy as np
import pytest

import dsfm
from dsfm import io


def test_a_hypergraph_keeps_its_names_through_a_file(root, tmp_path):
    shop = io.read_hypergraph(root / "datasets/services.txt")
    io.write_hypergraph(tmp_path / "shop.hif.json", shop)
    for graph in (shop, io.read_hypergraph(tmp_path / "shop.hif.json")):
        cut = dsfm.hypergraph_cut(graph, "checkout", "catalogue")
        assert cut.value == 2 and "checkout" in cut.set


def test_a_guess_is_a_warning_and_a_fault_names_its_line(tmp_path):
    (tmp_path / "roads").write_text("1 2 5\n2 3 1\n3 4 5\n1 3 2\n")
    with pytest.warns(io.FileWarning, match="weighted"):
        io.read_hypergraph(tmp_path / "roads")
    cut = dsfm.graph_cut(io.read_hypergraph(tmp_path / "roads", weighted=True), 1, 4)
    assert (cut.value, cut.set.tolist()) == (3, [1, 2])
    (tmp_path / "bad.hgr").write_bytes(b"2 3\n1 2\n1 9\n")
    with pytest.raises(dsfm.FileError, match="bad.hgr:3"):
        io.read_hypergraph(tmp_path / "bad.hgr")
    with pytest.raises(dsfm.FileError, match="missing"):
        io.read_problem(tmp_path / "missing")


def test_sets_become_a_coverage_term(tmp_path):
    (tmp_path / "baskets").write_text("tea milk\nmilk\nbread jam tea eggs\n")
    problem = dsfm.Problem(3)
    problem.add_coverage(range(3), io.read_sets(tmp_path / "baskets"))
    assert [problem.value(s) for s in ([1], [0, 1], [0, 2])] == [1, 2, 5]


def test_a_problem_and_its_proof_survive_their_files(root, tmp_path):
    problem, names = io.read_problem(root / "datasets/pipes.max")
    result = dsfm.minimize(problem, certificate=True)
    assert (result.value, names[result.set].tolist()) == (20, [1, 2, 3])
    io.write_problem(tmp_path / "pipes.json", problem)
    io.write_certificate(tmp_path / "proof", result.certificate)
    assert dsfm.verify(io.read_problem(tmp_path / "pipes.json").problem,
                       io.read_certificate(tmp_path / "proof"))


def test_a_model_is_read_with_its_evidence(tmp_path):
    (tmp_path / "m.uai").write_text("MARKOV\n2\n2 3\n1\n2 0 1\n6\n.1 .2 .9 .3 .5 .4\n")
    (tmp_path / "m.evid").write_text("1 0 1\n")
    assert dsfm.minimize(io.read_model(tmp_path / "m.uai")).labelling.tolist() == [0, 2]
    model = pickle.loads(pickle.dumps(io.read_model(tmp_path / "m.uai", tmp_path / "m.evid")))
    result = dsfm.minimize(model, certificate=True)
    assert result.labelling.tolist() == [1, 1] and result.value == pytest.approx(-np.log(0.5))
    io.write_certificate(tmp_path / "proof", result.certificate)
    assert dsfm.verify(model, io.read_label_certificate(tmp_path / "proof"))


@pytest.mark.parametrize("name, dtype",
                         [("a.npy", ">f4"), ("a.nii.gz", "i2"), ("a.tif", "u2"), ("a.png", "u1")])
def test_an_array_keeps_its_values_and_type(tmp_path, name, dtype):
    values = np.arange(60).reshape(4, 5, 3).astype(dtype)[::-1]
    io.write_array(tmp_path / name, values)
    read = io.read_array(tmp_path / name)
    assert read.values.dtype == values.dtype.newbyteorder("=") and np.array_equal(read, values)


def test_a_mask_takes_the_geometry_of_its_volume(tmp_path):
    volume = io.Array(np.ones((2, 3, 4)), False, np.array([0.5, 1, 2]), "mm", None, b"")
    io.write_array(tmp_path / "mask.nii", volume.values > 0, like=volume)
    assert io.read_array(tmp_path / "mask.nii").spacing.tolist() == [0.5, 1, 2]
