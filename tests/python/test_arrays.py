"""Arrays as people hold them, against nibabel, tifffile and files that are written by hand."""

import gzip
import itertools
import os
import subprocess
import sys
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings, strategies as st

import dsfm
from dsfm.io import Array, read_array, write_array

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STACK = np.arange(5 * 6 * 7, dtype=np.uint16).reshape(5, 6, 7)
VOLUME_FORMATS = ["nii", "nii.gz", "nrrd", "nhdr", "mha", "mhd"]
OBLIQUE = np.array([[0, -0.6, 2.4, 10], [2, 0, 0, -3], [0, 0.8, 1.8, 4]])


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line, code=0):
    done = subprocess.run([os.environ["DSFM"], *line.split()], capture_output=True, text=True)
    assert (done.returncode == 0) == (code == 0), done.stderr
    return done.stderr


def same(a, b):
    return (a.shape, a.dtype, a.tobytes()) == (b.shape, b.dtype, b.tobytes())


@settings(max_examples=150)
@given(st.lists(st.integers(1, 6), min_size=1, max_size=5), st.booleans(),
       st.sampled_from("u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split()), st.integers(0, 2**32))
def test_random_bits_survive_each_format(shape, has_channels, kind, seed):
    bits = np.random.default_rng(seed).bytes(np.prod(shape) * int(kind[1]))
    values = np.frombuffer(bits, kind).reshape(shape)
    has_channels = has_channels and len(shape) > 1 and shape[-1] > 1
    is_picture = kind in ("u1", "u2") and (shape[2:] == [3] if has_channels else len(shape) == 2)
    for ending in ["npy", "tif", *VOLUME_FORMATS] + ["png"] * is_picture:
        write_array(name := f"a.{ending}", values, has_channels=has_channels)
        read = read_array(name)
        if ending.startswith("nii"):  # It pads with axes of length 1.
            theirs = np.asarray(nibabel.load(name).dataobj)
            assert np.ascontiguousarray(theirs).tobytes() == bits
            assert same(read.values.squeeze(), values.squeeze())
            assert read.has_channels or not has_channels
        else:
            assert same(read.values, values)
            assert read.has_channels == (has_channels and ending != "npy")
    in_pages = has_channels and shape[-1] != 3
    expected = np.moveaxis(values, -1, max(0, len(shape) - 3)) if in_pages else values
    assert same(tifffile.imread("a.tif").squeeze(), expected.squeeze())

    tifffile.imwrite("b.tif", np.atleast_2d(values), photometric="minisblack",
                     byteorder="<>"[seed % 2])
    assert same(read_array("b.tif").values.squeeze(), values.squeeze())
    nibabel.save(nibabel.Nifti1Image(values, np.eye(4), dtype=kind), "b.nii")
    assert same(read_array("b.nii").values.squeeze(), values.squeeze())


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
@pytest.mark.parametrize("ending", ["npy", "tif", "nii.gz", "mhd"])
def test_a_volume_is_held_at_most_twice(ending):
    volume = np.random.default_rng(0).integers(0, 256, (100, 400, 400), np.uint8)
    write_array(f"a.{ending}", volume)
    script = f"""import dsfm
def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
before = peak()
dsfm.io.write_array("b.{ending}", dsfm.io.read_array("a.{ending}"))
print(peak() - before)"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 2 * volume.size + 12e6


def ome(pixels, inside="<TiffData/>", order="XYCZT"):
    return ('<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">'
            f'<Image><Pixels DimensionOrder="{order}" {pixels} SizeX="7" SizeY="6" Type="uint16">'
            f'{inside}</Pixels></Image></OME>')


def described(text, pages=STACK):
    tifffile.imwrite("s.tif", pages, description=text, metadata=None, photometric="minisblack")
    return read_array("s.tif")


def test_ome_with_a_unit_for_each_axis():
    read = described(ome('PhysicalSizeX="200" PhysicalSizeXUnit="nm" PhysicalSizeY = \'0.2\' '
                         'PhysicalSizeYUnit="&#181;m" '
                         'PhysicalSizeZ="0.001" PhysicalSizeZUnit="mm" SizeC="1" SizeZ="5"'))
    assert same(read.values, STACK) and (read.unit, read.axes) == ("nm", "ZYX")
    assert read.spacing == pytest.approx([1000, 200, 200])


def test_ome_with_a_map_of_pages():
    runs = '<TiffData IFD="3" PlaneCount="2"/><TiffData IFD="1" FirstC="1"/>'
    read = described(ome('SizeC="2" SizeZ="2"', runs + '<TiffData IFD="0" FirstC="1" FirstZ="1"/>',
                         "XYZCT"))
    assert same(read.values, np.stack([STACK[3:], STACK[[1, 0]]], -1)) and read.has_channels


@pytest.mark.parametrize("text, cause", [
    (ome('SizeZ="5"', '<TiffData IFD="0" PlaneCount="4"/>'), "leaves a page out"),
    (ome('SizeZ="5"', '<TiffData/><TiffData IFD="2"/>'), "twice"),
    (ome('SizeZ="5"', '<TiffData IFD="9"/>'), "has 5 pages"),
    (ome('SizeZ="5"', '<TiffData FirstZ="5"/>'), "FirstZ"),
    (ome('SizeZ="2"', "".join(f'<TiffData FirstZ="{z}" IFD="0"><UUID>{z}</UUID></TiffData>'
                              for z in (0, 1))), "other files"),
    (ome('SizeZ="5"', "<TiffData>"), "not valid XML"),
    ("ImageJ=1\nimages=5\norder=xyz\n", "order")])
def test_a_description_that_does_not_fit(text, cause):
    with pytest.raises(dsfm.FileError, match=f"s.tif.*{cause}"):
        described(text)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("imagej", [True, False])
def test_a_stack_with_one_directory(order, imagej):
    tifffile.imwrite("s.tif", STACK, imagej=imagej, truncate=True, byteorder=order,
                     metadata={"axes": "ZYX"})
    assert same(read_array("s.tif").values, STACK)
    Path("s.tif").write_bytes(Path("s.tif").read_bytes()[:-9])
    with pytest.raises(dsfm.FileError, match="cut short"):
        read_array("s.tif")


@pytest.mark.parametrize("order", map("".join, itertools.permutations("czt")))
def test_imagej_in_any_order_and_two_units(order):
    stack = np.arange(2 * 3 * 4 * 30, dtype=np.uint16).reshape(2, 3, 4, 5, 6)
    pages = stack.transpose(*map("tzc".index, order[::-1]), 3, 4).reshape(24, 5, 6)
    read = described(f"ImageJ=1.53\nimages=24\nchannels=4\nslices=3\nframes=2\norder={order}\n"
                     "unit=micron\nzunit=nm\nspacing=500\n", pages)
    assert same(read.values, np.moveaxis(stack, 2, -1)) and read.spacing[1] == pytest.approx(0.5)


@pytest.mark.parametrize("flavour", [{"imagej": True}, {"ome": True}, {}])
@pytest.mark.parametrize("axes", ["CYX", "TYX", "ZCYX", "TZYX", "TZCYX"])
def test_axes_keep_their_roles(axes, flavour):
    shape = [{"T": 3, "Z": 5, "C": 2, "Y": 6, "X": 7}[axis] for axis in axes]
    values = np.arange(np.prod(shape), dtype=np.uint16).reshape(shape)
    tifffile.imwrite("in.tif", values, metadata={"axes": axes}, photometric="minisblack", **flavour)
    read = read_array("in.tif")
    assert (read.axes, read.has_channels) == (axes.replace("C", ""), "C" in axes)
    write_array("out.nrrd", read)
    assert read_array("out.nrrd").axes.find("T") == axes.find("T")
    write_array("out.tif", read)
    with tifffile.TiffFile("out.tif") as file:
        assert file.series[0].axes == axes and same(file.asarray(), values)


def bands(count, telling):
    truth, marks = np.zeros((40, 40), bool), np.full((40, 40), 2)
    truth[8:32, 5:20], marks[2:-2, :-2] = True, 0
    marks[18:22, 10:14] = 1
    picture = np.random.default_rng(0).normal(100, 5, (40, 40, count)).astype(np.uint16)
    picture[truth, telling - 1] += 100
    return picture, marks, truth


@pytest.mark.parametrize("count, telling", [(2, 2), (4, 4), (5, 1), (40, 17)])
def test_an_object_that_only_one_band_shows(count, telling):
    picture, marks, truth = bands(count, telling)
    for channels in None, [telling]:
        assert (dsfm.segment(picture, marks, channels=channels).mask == truth).mean() > 0.98
    write_array("p.tif", picture, has_channels=True)
    np.save("p.npy", picture)
    np.save("m.npy", marks)
    for words in "p.tif", f"p.npy --channels {telling}":
        command(f"segment {words} --scribbles m.npy -o out.npy --overlay look.png")
        assert (np.load("out.npy") == truth).mean() > 0.98
    assert f"has {count} channels" in command("denoise p.tif --channels 41 -o out.npy", 2)


def test_channels_are_chosen_in_their_order():
    picture = bands(4, 4)[0]
    tifffile.imwrite("p.tif", picture)  # It calls the fourth alpha.
    assert same(read_array("p.tif", channels=[4, 1]).values, picture[..., [3, 0]])
    command("denoise p.tif --channels 4,1 --smoothness 3 -o out.mha")
    both = dsfm.denoise(read_array("p.tif"), 3, channels=[4, 1]).samples
    assert read_array("out.mha").values == pytest.approx(both)
    assert both[..., 0] == pytest.approx(dsfm.denoise(picture[..., 3], 3).samples)
    command("stereo p.tif p.tif --disparities 2 -o depth.npy")
    assert not np.load("depth.npy").any()
    for channels in [0], [5], [1, 1], []:
        with pytest.raises(dsfm.Error, match="channel"):
            read_array("p.tif", channels=channels)


def test_plain_alpha_is_left_out():
    picture, marks, _ = bands(4, 1)
    picture = picture.astype(np.uint8)
    picture[..., 3] = 255
    plain = dsfm.segment(picture[..., :3], marks).value
    assert dsfm.segment(picture, marks).value == plain
    picture[:5, :, 3] = 0
    with pytest.warns(UserWarning, match="alpha.*channels"):
        assert dsfm.segment(picture, marks).value == plain


def scan():
    truth, marks = np.zeros((20, 24, 16), bool), np.zeros((20, 24, 16), np.uint8)
    truth[3:9, 6:18, 2:10] = True
    marks[5:7, 10:14, 5:7], marks[13:15, 8:16, 5:11] = 1, 2
    values = (np.random.default_rng(0).normal(100, 8, truth.shape) + 80 * truth).astype(np.int16)
    nibabel.save(placed(values), "scan.nii")
    return truth, marks


def placed(values):
    return nibabel.Nifti1Image(values, np.vstack([OBLIQUE, [0, 0, 0, 1]]))


@pytest.mark.parametrize("ending, turn", [("nii", [[0, -1], [1, 1], [2, 1]]),
                                          ("nrrd", [[2, -1], [0, 1], [1, -1]]),
                                          ("mhd", [[1, 1], [0, -1], [2, -1]])])
def test_layers_in_another_orientation_are_turned(ending, turn):
    truth, marks = scan()
    weights = np.random.default_rng(1).uniform(0, 30, truth.shape)
    regions = (np.indices(truth.shape)[0] // 7).astype(np.int16)
    for name, values in {"marks": marks, "weights": weights, "regions": regions}.items():
        np.save(name, values)
        nibabel.save(placed(values).as_reoriented(turn), "turned.nii")
        write_array(f"{name}.{ending}", read_array("turned.nii"))
    picture = read_array("scan.nii")
    assert (dsfm.segment(picture, read_array(f"marks.{ending}")).mask == truth).mean() > 0.99
    assert command(f"segment scan.nii --scribbles marks.{ending} -o mask.{ending}") == ""
    mask = read_array(f"mask.{ending}")
    assert (mask.values == truth).mean() > 0.99 and np.allclose(mask.to_world, OBLIQUE, atol=1e-6)

    write_array("costs.nii", 110.0 - picture.values, like=picture)
    costs = read_array("costs.nii")
    assert (dsfm.grid_cut(costs, read_array(f"weights.{ending}")).value
            == dsfm.grid_cut(costs, weights).value)
    for own in ending, "npy":
        command(f"grid --unary costs.nii --dimensions 3 --regions regions.{own} --smoothness 0.1 "
                f"--region-penalty linear -o {own}.npy" + f" --weights weights.{own}" * 3)
    assert same(np.load(f"{ending}.npy"), np.load("npy.npy")) and np.load("npy.npy").any()


def test_weights_that_are_one_shorter_are_turned_too():
    costs = Array(np.random.default_rng(0).normal(size=(6, 5)), to_world=OBLIQUE)
    down = np.random.default_rng(1).uniform(size=(5, 5))
    turned = placed(down[..., None]).as_reoriented([[1, -1], [0, 1], [2, 1]])
    layer = Array(np.asarray(turned.dataobj)[..., 0], to_world=turned.affine[:3])
    assert dsfm.grid_cut(costs, [layer, 0.1]).value == dsfm.grid_cut(costs, [down, 0.1]).value


def test_a_layer_that_lies_elsewhere_gets_a_warning():
    marks = Array(scan()[1], to_world=OBLIQUE + [0, 0, 0, 1])
    with pytest.warns(UserWarning, match="position"):
        dsfm.segment(read_array("scan.nii"), marks)


def test_an_array_brings_its_spacing():
    marks, read = scan()[1], read_array("scan.nii")
    for solve, second in (dsfm.denoise, 10), (dsfm.segment, marks):
        spaced = solve(read.values, second, spacing=[2, 1, 3]).value
        assert solve(read, second).value == pytest.approx(spaced)
        assert solve(read.values, second).value != pytest.approx(spaced)


@pytest.mark.parametrize("most, stored", [(7, np.int16), (5000, np.int16), (100, np.uint8)])
def test_labels_that_were_saved_with_a_slope(most, stored):
    labels = np.linspace(0, most, 12).round().repeat(2).reshape(6, 2, 2)
    np.save("costs.npy", np.random.default_rng(0).normal(size=labels.shape))
    np.save("regions.npy", labels)
    nibabel.save(nibabel.Nifti1Image(labels, np.eye(4), dtype=stored), "regions.nii")
    assert (read_array("regions.nii").values != labels).any()
    for own in "nii", "npy":
        command(f"grid --unary costs.npy --dimensions 3 --regions regions.{own} -o {own}.npy")
    assert same(np.load("nii.npy"), np.load("npy.npy"))
    problem = dsfm.Problem(labels.shape)
    problem.add_regions(read_array("regions.nii"))
    assert problem.value(range(0, 24, 2)) == 12


@pytest.mark.parametrize("ending", VOLUME_FORMATS)
def test_geometry_passes_from_format_to_format(ending):
    nibabel.save(placed(STACK), "in.nii")
    write_array(f"a.{ending}", read_array("in.nii"))
    write_array("out.nii", read := read_array(f"a.{ending}"))
    assert read.spacing == pytest.approx([2, 1, 3])
    for affine in nibabel.load("out.nii").affine, nibabel.load("out.nii").get_qform():
        assert np.allclose(affine[:3], OBLIQUE, atol=1e-5)


NRRD = (b"NRRD0004\n# A comment\ntype: unsigned short\ndimension: 3\nsizes: 7 6 5\nnote:=a: b\n"
        b"space: left-posterior-superior\nspace directions: (0,0.5,0) (0.5, 0, 0) (0,0,2)\n"
        b"space origin: (1,2,3)\n")
META = (b"ObjectType = Image\nNDims = 3\nElementSpacing = 0.5 0.5 2\nDimSize = 7 6 5\n"
        b"TransformMatrix = 0 1 0 1 0 0 0 0 1\nOffset = 1 2 3\nElementType = MET_USHORT\n")
LITTLE, BIG = STACK.astype("<u2").tobytes(), STACK.astype(">u2").tobytes()
TEXT = " ".join(map(str, STACK.flat)).encode()
RAW = NRRD + b"endian: little\nencoding: raw\n"


@pytest.mark.parametrize("header, rest, data", [
    (RAW + b"\n", LITTLE, b""),
    (NRRD + b"endian: big\nencoding: gz\n\n", gzip.compress(BIG), b""),
    (NRRD + b"encoding: ASCII\n\n", TEXT, b""),
    (RAW + b"data file: my data\nline skip: 1\nbyte skip: 2\n", b"", b"\x1f\x8b\nab" + LITTLE),
    (RAW + b"datafile: ./my data\nbyte skip: -1", b"", b"anything" + LITTLE),
    (NRRD + b"endian: big\nencoding: gzip\ndata file: my data\n", b"", gzip.compress(BIG)),
    (RAW + b"data file: z%02d 4 0 -1\n", b"", b""),
    (RAW + b"data file: LIST\nz04\nz03\nz02\nz01\nz00\n", b"", b""),
    (META + b"ElementDataFile = LOCAL\n", LITTLE, b""),
    (META + b"BinaryData = False\nElementDataFile = LOCAL\n", TEXT, b""),
    (META + b"CompressedData = True\nElementDataFile = LOCAL\n", zlib.compress(LITTLE), b""),
    (META + b"ElementByteOrderMSB = True\nHeaderSize = 1\nElementDataFile = my data", b"",
     b"a" + BIG),
    (META + b"ElementDataFile = LIST 2D\nz04\nz03\nz02\nz01\nz00\n", b"", b"")], ids=range(13))
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_nrrd_and_metaimage(header, rest, data, line_end):
    Path("in").mkdir()
    Path("in/s").write_bytes(header.replace(b"\n", line_end) + rest)
    Path("in/my data").write_bytes(data)
    for z, page in enumerate(STACK[::-1]):
        Path(f"in/z{z:02}").write_bytes(page.astype("<u2").tobytes())
    read = read_array("in/s")
    assert same(read.values, STACK.T) and read.spacing.tolist() == [0.5, 0.5, 2]
    assert read.to_world.tolist() == [[0, -0.5, 0, -1], [-0.5, 0, 0, -2], [0, 0, 2, 3]]


@pytest.mark.parametrize("content, cause", [
    (RAW + b"\n" + LITTLE[:-1], "there are 419 bytes"),
    (RAW + b"\n" + LITTLE * 2, "there are 840 bytes"),
    (NRRD + b"encoding: raw\n\n" + LITTLE, "endian"),
    (NRRD + b"encoding: bzip2\n\n", "bzip2"),
    (NRRD + b"encoding: text\n\n1 70000", "70000"),
    (RAW + b"sizes: 1 1 1\n\n", "two values"),
    (RAW.replace(b"7 6 5", b"99999 99999 99999") + b"\n", "limit"),
    (RAW + b"data file: .\n", "no regular file"),
    (META + b"CompressedData = True\nElementDataFile = LOCAL\n" + zlib.compress(bytes(10**6)),
     "more than"),
    (META + b"ElementDataFile = lost.raw\n", "lost.raw"),
    (META, "ElementDataFile")], ids=range(11))
def test_a_bad_header_is_refused(content, cause):
    Path("s").write_bytes(content)
    with pytest.raises(dsfm.FileError, match=f"^s: .*{cause}"):
        read_array("s")
