"""Runs dsfm's commands on the public pictures and models, beside OpenCV's grabCut and toulbar2.

Usage: vision.py DSFM_BINARY DATA_FOLDER
"""
import gzip
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean
from typing import Any

import cv2
import numpy as np

GRABCUT_ROUNDS = 5
UNDECIDED = 128
# As OpenCV reads the scribbles' palette indices 1 and 2.
FOREGROUND_COLOUR, BACKGROUND_COLOUR = (207, 255, 255), (0, 0, 219)


def run(binary: str, *arguments: object) -> tuple[dict[str, Any], float]:
    """The command's result, and the seconds that the whole process took."""
    command = [binary, *map(str, arguments), "--json", "--quiet"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    return json.loads(done.stdout), time.perf_counter() - start


def grabcut(photo: Path, scribbles: Path, truth: Path) -> tuple[float, float]:
    """Its overlap, and the seconds of the call alone."""
    image, strokes = cv2.imread(str(photo)), cv2.imread(str(scribbles))
    mask = np.full(image.shape[:2], cv2.GC_PR_BGD, np.uint8)
    mask[(strokes == FOREGROUND_COLOUR).all(axis=2)] = cv2.GC_FGD
    mask[(strokes == BACKGROUND_COLOUR).all(axis=2)] = cv2.GC_BGD
    start = time.perf_counter()
    cv2.grabCut(image, mask, None, None, None, GRABCUT_ROUNDS, cv2.GC_INIT_WITH_MASK)
    seconds = time.perf_counter() - start
    wanted = cv2.imread(str(truth), cv2.IMREAD_GRAYSCALE)
    found = (mask % 2 == 1) & (wanted != UNDECIDED)
    inside = wanted > UNDECIDED
    return float((found & inside).sum() / (found | inside).sum()), seconds


def print_row(name: str, cells: list[float]) -> None:
    print(f"| {name} | {' | '.join(f'{cell:.3f}' for cell in cells)} |", flush=True)


def segmentation(binary: str, data: Path) -> None:
    print("| Photograph | Overlap | Without regions | grabCut's | Seconds | grabCut's |")
    print("|---" * 6 + "|")
    rows = []
    for photo in sorted((data / "photos").glob("*.jpg")):
        scribbles = photo.with_name(f"{photo.stem}-scribbles.png")
        truth = photo.with_name(f"{photo.stem}-truth.png")
        command = ("segment", photo, "--scribbles", scribbles, "--truth", truth)
        plain, _ = run(binary, *command, "--region-weight", 0)
        ours, seconds = run(binary, *command)
        their_overlap, their_seconds = grabcut(photo, scribbles, truth)
        rows.append([ours["iou"], plain["iou"], their_overlap, seconds, their_seconds])
        print_row(photo.stem, rows[-1])
    means = [mean(column) for column in zip(*rows)]
    print_row("mean", means)
    print(f"\ndsfm's time over grabCut's: {means[3] / means[4]:.2f}\n")


def other_inputs(binary: str, data: Path) -> None:
    def overlap(stem: Path, picture: str, marks: str, truth: str) -> float:
        result, _ = run(binary, "segment", f"{stem}{picture}", "--scribbles", f"{stem}{marks}",
                        "--truth", f"{stem}{truth}")
        return float(result["iou"])

    print("| Other inputs | Overlap |\n|---|---|")
    sparse = [overlap(photo.with_suffix(""), ".jpg", "-sparse.png", "-truth.png")
              for photo in (data / "photos").glob("*.jpg")]
    print_row("sparse scribbles, mean", [mean(sparse)])
    print_row("sparse scribbles, worst", [min(sparse)])
    cord = data / "volumes" / "cord"
    print_row("spinal cord", [overlap(cord, ".nii.gz", "-seeds.nii.gz", "-truth.nii.gz")])
    print()


def stereo(binary: str, data: Path) -> None:
    print("| Pair | Known pixels off by more than 1, % | Seconds |\n|---|---|---|")
    for name, disparities, scale in (("tsukuba", 16, 16), ("venus", 20, 8), ("teddy", 60, 4)):
        left, right, truth = (data / "stereo" / f"{name}-{part}.png"
                              for part in ("imL", "imR", "truedispL"))
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder) / "labels.npy"
            _, seconds = run(binary, "stereo", left, right, "--disparities", disparities,
                             "--output", output)
            labels = np.load(output)
        wanted = cv2.imread(str(truth), cv2.IMREAD_GRAYSCALE) / scale
        print_row(name, [100 * float((abs(labels - wanted) > 1)[wanted > 0].mean()), seconds])


def toulbar2_seconds(model: Path) -> float:
    start = time.perf_counter()
    done = subprocess.run(["toulbar2", "-A", model.name], cwd=model.parent, capture_output=True,
                          check=True)
    if b"Optimum" not in done.stdout:
        raise RuntimeError(f"toulbar2 did not solve {model.name}")
    return time.perf_counter() - start


def models(binary: str, data: Path) -> None:
    print("\n| Model | Energy | Seconds | toulbar2's |\n|---|---|---|---|")
    for model in sorted((data / "uai").glob("[SI]*.uai*")):
        if model.suffix == ".evid":
            continue
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder) / model.name.removesuffix(".gz")
            packed = model.read_bytes()
            plain.write_bytes(gzip.decompress(packed) if model.suffix == ".gz" else packed)
            result, seconds = run(binary, "map", plain)
            if result["status"] != "optimal":
                raise RuntimeError(f"dsfm did not prove {model.name}")
            print_row(plain.stem, [result["value"], seconds, toulbar2_seconds(plain)])


def main() -> None:
    binary, data = sys.argv[1], Path(sys.argv[2])
    if not (data / "photos").is_dir():
        print(f"skipped: no public data in {data}")
        return
    segmentation(binary, data)
    other_inputs(binary, data)
    stereo(binary, data)
    models(binary, data)


if __name__ == "__main__":
    main()
