"""The pickles that release 1.2.0 wrote under NumPy 1, of each class that pickles.

All files but `added` hold the same objects as those of 1.1.0, and so pass the same tests.
"""

from pathlib import Path

import pytest
import test_pickles_1_1 as earlier
from test_pickles_1_1 import check, opened

import dsfm

globals().update({name: test for name, test in vars(earlier).items() if name.startswith("test_")})


@pytest.fixture(autouse=True)
def files_of_this_release(monkeypatch):
    monkeypatch.setattr(earlier, "FILES", Path(__file__).parent / "v1.2")


def test_what_the_release_added():
    stored = opened("added")
    check(stored["layers"], dsfm.DenseLayers, status="optimal", densities=[1.5, 1],
          layers=[0, 0, 0, 0, 1], names=list("abcde"))
    check(stored["point"], dsfm.Point, x=[1, 1, 7], value=7, lower_bound=pytest.approx(7))
    check(stored["result"].routing, dsfm.Routing, by_descent=3)
    check(stored["options"], dsfm.Options, call_seconds=0.5)
    check(stored["array"], dsfm.io.Array, values=[[2**63 + 1]], axes="XY", step=0)
    check(stored["classes"], dsfm.LabelResult, labelling=[[3, 3, 5, 5, 9, 9]], smoothness=2)
