"""A progress bar on stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from vibgui.watch import Progress, Watch


@contextmanager
def progress_bar() -> Iterator[Watch]:
    """A `Watch` whose stages and fractions are drawn as a bar."""
    # A log file should not fill up with redrawn bars.
    interval_s = 0.1 if sys.stderr.isatty() else 5.0
    with tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}", mininterval=interval_s) as bar:

        def show(progress: Progress) -> None:
            bar.set_description(progress.stage, refresh=False)
            bar.update(max(0.0, (progress.fraction or 0.0) - bar.n - 1e-12))

        yield Watch(show)
