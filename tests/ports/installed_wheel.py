"""Uses an installed wheel where there is only Python and NumPy: installed_wheel.py README."""

import doctest
import re
import sys
from pathlib import Path

import numpy as np

import dsfm

session = "\n".join(re.findall(r"```pycon\n(.*?)```", Path(sys.argv[1]).read_text(), re.DOTALL))
example = doctest.DocTestParser().get_doctest(session, {}, "README", "README", 0)
failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
assert failed == 0 and tried > 0

volume = np.arange(60, dtype=np.uint16).reshape(3, 4, 5)
for name in ("a.nii", "a.nii.gz", "a.tif", "a.png"):
    array = volume[1] if name == "a.png" else volume
    dsfm.io.write_array(name, array)
    assert np.array_equal(dsfm.io.read_array(name).values, array), name
