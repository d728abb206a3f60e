"""The records of a run, however they are spread over its files."""

from collections.abc import Mapping
from pathlib import Path

from vibgui.analysis.history.files.copies import without_copies
from vibgui.analysis.history.files.listing import can_be_read, fingerprint_of
from vibgui.analysis.history.files.sensor_files import grouping
from vibgui.analysis.results.result import Remedy
from vibgui.inputs.recording import ImportOptions
from vibgui.readers.reading import records_in
from vibgui.support.errors import AmbiguousInput, InputError
from vibgui.support.progress import Progress

# A run's only file with this many like rows is hardly one record.
_MANY_ROWS = 8


def records_of(
    files: list[Path], layout: str | None, options: ImportOptions, known: Mapping[Path, list[Path]], progress: Progress
) -> tuple[list[Path], list[Remedy]]:
    """The records' paths, and remedies if the layout is in doubt. `known` has the records within unchanged files."""
    files, of_copies = without_copies(files)
    records, of_layout = _laid_out(files, layout, options, known, progress)
    return records, [*of_layout, *of_copies]


def _laid_out(
    files: list[Path], layout: str | None, options: ImportOptions, known: Mapping[Path, list[Path]], progress: Progress
) -> tuple[list[Path], list[Remedy]]:
    if layout == "files" or not files:
        return files, []
    records = [] if layout == "sensors" else _records_within(files, layout, options, known, progress)
    if records:
        return records, []
    found = grouping(files)
    if found is None:
        return files, []
    sensors = ", ".join(found.sensors)
    if not found.paired:
        text = (
            f"There seems to be a file per sensor ({sensors}), but the names do not tell which were recorded together, "
            "so each is a record. Each sensor needs a run of its own, unless that is right (--layout files)."
        )
        return files, [Remedy(text, "Keep each file a record", (("layout", "files"),))]
    if found.certain or layout == "sensors":
        return found.records, []
    text = f"Each file was taken as a record, but there may be a file per sensor: {sensors} (--layout sensors)."
    return files, [Remedy(text, "Read them as sensors", (("layout", "sensors"),), blocks=False)]


def _records_within(
    files: list[Path], layout: str | None, options: ImportOptions, known: Mapping[Path, list[Path]], progress: Progress
) -> list[Path]:
    """The records within the files. Empty unless the largest holds several, so that other runs are read only once."""

    def inside(file: Path) -> tuple[list[Path], bool]:
        if file in known:
            return known[file], True
        try:
            return records_in(file, options, progress)
        except InputError:  # it gets its message when it is read
            return [], True

    sizes = {file: fingerprint_of(file)[0] for file in files}
    largest = max(files, key=sizes.__getitem__)
    paths, certain = inside(largest)
    if layout == "rows" and not paths and can_be_read(largest):
        raise InputError(f"{largest.name} has no rows that could be records. Leave the layout automatic.", "layout")
    if not certain and layout != "rows":
        if len(paths) >= _MANY_ROWS and 2 * sizes[largest] > 1.9 * sum(sizes.values()):
            raise AmbiguousInput(
                f"The {len(paths):,} rows or columns of {largest.name} may be records or sensors.",
                "Set the layout to rows if they are records, or to files if the file is one record "
                "(--layout rows or --layout files).",
                "layout",
                ("rows", "files"),
            )
        return []
    found = {file: paths if file == largest else inside(file)[0] for file in files} if paths else {}
    return [path for file, own in found.items() for path in own or [file]]
