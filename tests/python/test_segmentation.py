"""Segmentation of drawn objects of known shape, with no setting given."""

import json
import os
import subprocess

import dsfm
import numpy as np
import pytest
import scipy.ndimage


def overlap(found, truth):
    return (found & truth).sum() / (found | truth).sum()


def thin_tube(seed, step):
    """It winds along the second axis, and is marked on every eighth millimetre of that."""
    random = np.random.default_rng(seed)
    x, y, z = np.indices((32, 48 // step + 2, 32))
    distance = np.hypot(x - 16 - 4 * np.sin(y * step / 13), z - 16 - 3 * np.cos(y * step / 9))
    truth = distance < 3
    marks = np.where(distance < 1.5, 1, 2 * (abs(distance - 6.5) < 0.6)) * (y * step % 8 == 0)
    return 500.5 + 50 * truth + random.normal(0, 18, truth.shape), marks, truth


def drawn_classes(seed, shape, count, channels):
    random = np.random.default_rng(seed)
    centres = random.random((count, len(shape))) * shape
    places = np.moveaxis(np.indices(shape), 0, -1)
    truth = np.linalg.norm(places[..., None, :] - centres, axis=-1).argmin(-1) + 1
    means = np.stack([random.permutation(count) for _ in range(channels)], 1) * 120 / count
    marks = np.zeros(shape, np.uint8)
    for own in range(1, count + 1):
        depth = scipy.ndimage.distance_transform_edt(np.pad(truth == own, 1))
        marks[depth[(slice(1, -1),) * len(shape)] > 0.7 * depth.max()] = own
    return means[truth - 1] + random.normal(0, 12, (*shape, channels)), marks, truth


@pytest.mark.parametrize("step", [1, 4])
def test_a_thin_tube_stays_whole_between_its_marks(step):
    volume, marks, truth = thin_tube(step, step)
    found = dsfm.segment(volume, marks, spacing=[1, step, 1])
    assert found.status == "optimal" and overlap(found.mask, truth) > 0.8
    again = dsfm.segment(volume, marks, spacing=[1, step, 1], smoothness=found.smoothness)
    assert again.value == found.value
    shrunk = dsfm.segment(volume, marks, spacing=[1, step, 1], smoothness=400)
    assert shrunk.smoothness == 400 and overlap(shrunk.mask, truth) < 0.5


def test_the_marks_lower_the_smoothness_for_a_faint_thin_line():
    y, x = np.indices((40, 240))
    distance = abs(y - 20 - 8 * np.sin(x / 25))
    picture = 100.5 + 30 * (distance < 2) + np.random.default_rng(0).normal(0, 12, y.shape)
    marks = np.where(distance < 1, x % 30 < 4, 2 * (y % 39 == 0))
    found = dsfm.segment(picture, marks, region_weight=0)
    fixed = dsfm.segment(picture, marks, region_weight=0, smoothness=25)
    assert found.smoothness < 25
    assert overlap(found.mask, distance < 2) > overlap(fixed.mask, distance < 2) + 0.3


@pytest.mark.parametrize("shape, count, channels", [
    ((60, 70), 3, 1), ((60, 70), 8, 3), ((50, 50), 5, 6), ((16, 18, 20), 4, 2)])
def test_several_classes_are_found_with_a_bound(shape, count, channels):
    picture, marks, truth = drawn_classes(count, shape, count, channels)
    found = dsfm.segment(picture, classes=marks * 10)
    assert (found.labelling[marks > 0] == 10 * marks[marks > 0]).all()
    assert np.mean([overlap(found.labelling == 10 * own, truth == own)
                    for own in range(1, count + 1)]) > 0.9
    assert 0.99 * found.value <= found.lower_bound <= found.value


@pytest.mark.parametrize("marks, words", [
    ({"classes": [[1, 0, 1]]}, "not 1"), ({"classes": [[1, -1, 2]]}, "negative"),
    ({"classes": [[1, 0, 2]], "marks": [[1, 0, 2]]}, "not both"),
    ({"foreground": [[1, np.nan, 0]], "background": [[0, 0, 1]]}, "NaN")])
def test_bad_marks_are_refused(marks, words):
    with pytest.raises(dsfm.Error, match=words):
        dsfm.segment([[1, 2, 3]], **marks)


def test_the_command_writes_classes_an_overlay_and_a_proof(tmp_path):
    picture, marks, truth = drawn_classes(1, (40, 50), 4, 3)
    for name, array in ("picture", picture), ("marks", marks), ("truth", truth.astype(np.uint8)):
        np.save(tmp_path / name, array)

    def run(line):
        done = subprocess.run([os.environ["DSFM"], *line.split()], cwd=tmp_path, check=True,
                              capture_output=True)
        return done.stdout

    question = "segment picture.npy --scribbles marks.npy --marks classes"
    report = json.loads(run(f"{question} --truth truth.npy --output found.npy --overlay look.png "
                            "--certificate proof.json --json"))
    found = np.load(tmp_path / "found.npy")
    assert (found == dsfm.segment(picture, classes=marks).labelling).all()
    assert report["iou"] == pytest.approx(np.mean([overlap(found == own, truth == own)
                                                   for own in range(1, 5)]))
    assert report["smoothness"] > 0 and b"accepted" in run(f"verify proof.json {question}")
    look = dsfm.io.read_image(tmp_path / "look.png").astype(int)
    tints = look - look.min(-1, keepdims=True)
    assert len({tuple(tints[found == own].mean(0).round(-1)) for own in range(1, 5)}) == 4
