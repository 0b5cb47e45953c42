"""Sheets with keys, against one SVG image for each formula. Run: python -m tests.benchmarks.printing [COPIES]"""

import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from pypdf import PdfReader

from tutor.bank.catalogue import find_exercise
from tutor.bank.copies import draw_copy
from tutor.bank.worksheet import ChosenExercise, Paper, Recipe
from tutor.render.binding import bind_pdf
from tutor.render.sheets import print_copy

EXERCISES = (
    "ztransform-times-k",
    "apart-double-pole",
    "inverse-real-poles",
    "recurrence-second-order",
    "discretize-zoh",
)


def recipe(copies):
    return Recipe("1", Paper(), [ChosenExercise(name, find_exercise(name).source) for name in EXERCISES], copies)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def both(copy, reuse_glyphs):
    return [print_copy(Paper(), copy, output, reuse_glyphs) for output in ("sheet", "key")], peak_megabytes()


def run(name, copies, reuse_glyphs):
    start, peaks = time.perf_counter(), []
    with ProcessPoolExecutor(2) as pool, tempfile.TemporaryFile() as file:

        def parts():
            for documents, peak in pool.map(partial(both, reuse_glyphs=reuse_glyphs), copies):
                peaks.append(peak)
                yield from (("", document) for document in documents)

        bind_pdf(parts(), name, file)
        seconds, size = time.perf_counter() - start, file.tell() / 2**20
        print(f"{name:<14}{seconds:6.1f} s  {len(PdfReader(file).pages)} pages  {size:.1f} MB")
    marks = sorted({min(30, len(peaks)), len(peaks)})
    print(" " * 14 + ", ".join(f"{max(peaks[:count]):.0f} MB a worker after {count}" for count in marks))
    return seconds


def main(count):
    with ProcessPoolExecutor(2) as pool:
        copies = list(pool.map(partial(draw_copy, recipe(count)), range(count)))
    ours = run("glyphs reused", copies, True)
    if "NO_BASELINE" not in os.environ:
        print(f"{run('SVG images', copies, False) / ours:.1f} times as fast")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
