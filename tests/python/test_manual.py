"""The examples in the manual and in the docstrings."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import pytest

import dsfm


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/costly-oracles.md",
                                  "docs/proximal.md"])
def test_the_examples_of_a_page_print_what_it_says(page, root, tmp_path, monkeypatch):
    (tmp_path / "datasets").symlink_to(root / "datasets")
    monkeypatch.chdir(tmp_path)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 and tried > 0


def test_the_examples_in_docstrings_print_what_they_say():
    failed, tried = zip(*(doctest.testmod(importlib.import_module(f"dsfm.{found.name}"))
                          for found in pkgutil.iter_modules(dsfm.__path__)))
    assert sum(failed) == 0 and sum(tried) > 0


def test_every_public_name_has_a_docstring_and_only_numpy_is_needed():
    for module in (dsfm, dsfm.io, dsfm.convex, dsfm.vision):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
    check = "import dsfm, sys; assert not {'scipy', 'networkx'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
