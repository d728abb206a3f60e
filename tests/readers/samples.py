"""Writes one small valid file of each format, with writers that share no code with the readers."""

from pathlib import Path

import numpy as np

RATE_HZ = 8000
COUNT = 4000
# Whole multiples of 2⁻¹⁰, which every format here stores exactly.
SIGNAL = np.round(np.random.default_rng(0).normal(0, 100, COUNT)) / 1024
TIMES = np.arange(COUNT) / RATE_HZ


def write_samples(folder):
    """The paths written. The first channel of each is `SIGNAL` at `RATE_HZ`, but the NPY file has no rate."""
    paths = [Path(folder) / name for name in WRITERS]
    for path in paths:
        WRITERS[path.name](path)
    return paths


def write_sound(path, samples=SIGNAL, **settings):
    import soundfile

    soundfile.write(path, samples, RATE_HZ, **settings)


def write_mat(path, variables=None, **settings):
    from scipy.io import savemat

    savemat(path, variables or {"run": {"acc": SIGNAL, "fs": RATE_HZ, "unit": "g"}}, appendmat=False, **settings)


def write_mat73(path, variables=None):
    """As MATLAB lays it out: dicts are structs, lists are cells, and arrays are transposed."""
    import h5py

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, member in value.items():
                put(node, field, member)
        elif isinstance(value, list):
            store = file.require_group("#refs#")
            references = [[put(store, f"r{len(store)}", member).ref] for member in value]
            node, kind = group.create_dataset(name, data=references, dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2")), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).astype(float).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in (variables or {"run": {"acc": [SIGNAL], "fs": RATE_HZ, "unit": "g"}}).items():
            put(file, name, value)
    with path.open("r+b") as handle:
        handle.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def write_hdf5(path):
    import h5py

    with h5py.File(path, "w") as file:
        data = file.create_dataset("rig/acc", data=SIGNAL, chunks=(1000,), compression="gzip")
        data.attrs.update(sample_rate=RATE_HZ, unit="g")


def write_tdms(path, channels=None, segments=2):
    from nptdms import ChannelObject, TdmsWriter

    channels = channels or {"acc": (SIGNAL, {"wf_increment": 1 / RATE_HZ, "unit_string": "g"})}
    with TdmsWriter(str(path)) as writer:
        for part in range(segments):
            writer.write_segment(
                [
                    ChannelObject("rig", name, np.array_split(values, segments)[part], properties)
                    for name, (values, properties) in channels.items()
                ]
            )


def write_uff(path, **changes):
    import pyuff

    function = {
        "type": 58, "binary": 0, "func_type": 1, "id1": "acc", "data": SIGNAL, "x": TIMES, "abscissa_spacing": 1,
        "rsp_node": 1, "rsp_dir": 3, "ref_node": 1, "ref_dir": 3, "rsp_ent_name": "NONE", "ref_ent_name": "NONE",
        "abscissa_spec_data_type": 17, "ordinate_spec_data_type": 12, "orddenom_spec_data_type": 0,
        "ordinate_axis_units_lab": "g",
    }  # fmt: skip
    file = pyuff.UFF(str(path))
    # The newer pyuff, which needs a newer Python, has renamed it.
    (getattr(file, "write_datasets", None) or file.write_sets)(
        function | changes, "add", force_double=changes.get("ord_data_type") != 2
    )


def uff_binary(samples=SIGNAL, dtype="<f4"):
    """The bytes of one set 58b."""
    values = samples.astype(dtype)
    lines = [
        "    -1",
        f"    58b{1 if dtype[0] == '<' else 2:6}{2:6}{11:12}{values.nbytes:12}{0:6}{0:6}{0:12}{0:12}",
        *("acc", "NONE", "NONE", "NONE", "NONE"),
        f"{1:5}{0:10}{0:5}{0:10} {'NONE':10}{1:10}{3:4} {'NONE':10}{0:10}{0:4}",
        f"{values.itemsize // 2:10}{values.size:10}{1:10}{0:13.5E}{1 / RATE_HZ:13.5E}{0:13.5E}",
        *(f"{kind:10}{0:5}{0:5}{0:5} {'NONE':20} {unit:20}" for kind, unit in ((17, "s"), (12, "g"), (0, ""), (0, ""))),
    ]
    return "\n".join([*lines, ""]).encode() + values.tobytes() + b"    -1\n"


def lvm_text(segments, x_columns="No", step=1 / RATE_HZ, dimension="Time"):
    """`segments` are pairs of a start time and rows (samples, channels), each under a header of its own."""
    lines = ["LabVIEW Measurement\t", "Separator\tTab", f"X_Columns\t{x_columns}", "***End_of_Header***\t"]
    for start, rows in segments:
        count = rows.shape[1]
        header = {
            "Samples": len(rows),
            "Y_Unit_Label": "g",
            "X_Dimension": dimension,
            "X0": start,
            "Delta_X": f"{step:f}",
        }
        lines += ["\t", f"Channels\t{count}", *(key + f"\t{value}" * count for key, value in header.items())]
        between = "\tX_Value\t" if x_columns == "Multi" else "\t"
        lines += ["***End_of_Header***\t", f"X_Value\t{between.join(f'acc{n}' for n in range(count))}\tComment"]
        for index, row in enumerate(rows):
            x = "" if x_columns == "No" else f"{start + index * step:f}"
            lines.append(x + "\t" + (f"\t{x}\t" if x_columns == "Multi" else "\t").join(map(str, row)))
    return "\n".join(lines) + "\n"


def write_xlsx(path, sheets=None):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for title, rows in (sheets or {"Run": [("Time (s)", "acc (g)"), *zip(TIMES, SIGNAL, strict=True)]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_parquet(path, columns=None, stated=None, **settings):
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table(columns or {"time": TIMES, "acc (g)": SIGNAL}, metadata=stated), path, **settings)


def write_csv(path):
    np.savetxt(path, np.c_[TIMES, SIGNAL], "%.10f", ",", header="time (s),acc (g)", comments="")


WRITERS = {
    "sample.wav": write_sound,
    "sample.flac": write_sound,
    "sample-v4.mat": lambda path: write_mat(path, {"acc": SIGNAL, "fs": RATE_HZ}, format="4"),
    "sample-v5.mat": write_mat,
    "sample-v7.mat": lambda path: write_mat(path, {"acc": SIGNAL, "fs": RATE_HZ}, do_compression=True),
    "sample-v73.mat": write_mat73,
    "sample.h5": write_hdf5,
    "sample.tdms": write_tdms,
    "sample.uff": write_uff,
    "sample-binary.uff": lambda path: path.write_bytes(uff_binary()),
    "sample.lvm": lambda path: path.write_text(lvm_text([(0, SIGNAL[:, None])])),
    "sample.npy": lambda path: np.save(path, SIGNAL),
    "sample.npz": lambda path: np.savez_compressed(path, acc=SIGNAL, fs=RATE_HZ),
    "sample.xlsx": write_xlsx,
    "sample.parquet": write_parquet,
    "sample.csv": write_csv,
}
