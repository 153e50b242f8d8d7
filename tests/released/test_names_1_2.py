"""The public names that release 1.2 added, as test_names_1_1.py writes them."""

import re

import pytest
import test_names_1_1 as earlier

import dsfm

RELEASE_1_2 = """
DenseLayers: status densities layers names
LabelResult: smoothness
Options: call_seconds
Point: value lower_bound
Proximal(problem, *, weights=, **)
Proximal.solve(point, step=)
Result: smoothness
Routing: by_descent
dense_layers(graph, *, weights=, **)
io.Array: axes name step
io.read_array(path, *, channels=)
isotonic(values, order=, *, weights=, increasing=, **)
proximal(problem, point, step=, *, weights=, **)
shrink_groups(values, groups, strength=, *, weights=, group_weights=, **)
total_variation(values, strength=, graph=, *, weights=, **)
vision.denoise(picture, smoothness=, *, channels=, **)
vision.segment(picture, marks=, *, channels=, classes=, **)
"""
ENTRIES = [re.fullmatch(r"([\w.]+)(?:\((.*)\))?(?:: (.*))?", line).groups()
           for line in RELEASE_1_2.strip().splitlines()]


@pytest.mark.parametrize("entry", ENTRIES, ids=[own[0] for own in ENTRIES])
def test_a_released_name_is_still_there(entry):
    earlier.test_a_released_name_is_still_there(*entry)


def test_the_engine_is_still_there():
    assert dsfm.grid_cut([-3, 1], smoothness=0.5, engine="descent").value == -2.5
