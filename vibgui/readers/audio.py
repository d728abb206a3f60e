"""WAV, RF64, FLAC and all else that libsndfile reads. Full scale is 1."""

import struct
from functools import partial
from pathlib import Path

import numpy as np

from vibgui.errors import InputError
from vibgui.readers import limits
from vibgui.readers.model import Parsed, Source
from vibgui.recording import ImportOptions
from vibgui.watch import Watch

_MAGIC = (
    b"RIFF", b"RIFX", b"RF64", b"BW64", b"riff", b"fLaC", b"OggS", b"FORM", b".snd", b"dns.", b"caff", b"ID3",
    b"NIST_1A", b"Creative Voice", b"PVF1", b" paf", b"fap ", b"2BIT", b"Extended Instrument", b"ALawSoundFile",
    b"\x64\xa3", b"\xff\xfb", b"\xff\xfa", b"\xff\xf3", b"\xff\xf2", b"\xff\xe3",
)  # fmt: skip
_WIDE = ("PCM_32", "DOUBLE", "ALAC_32")
_LOSSY = ("VORBIS", "OPUS", "MPEG", "ADPCM", "GSM", "G72")


def recognises(head: bytes) -> bool:
    # Some of these are words that a table may start with, but a sound header is never plain text.
    return head.startswith(_MAGIC) and (head.startswith((b"NIST", b"PVF")) or b"\0" in head)


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    import soundfile

    # A file object, since libsndfile would otherwise go by the extension.
    with path.open("rb") as handle, soundfile.SoundFile(handle.fileno(), closefd=False) as sound:
        frames, count, rate, kind, subtype = sound.frames, sound.channels, sound.samplerate, sound.format, sound.subtype
    limits.check_samples(frames, "The file")
    if not frames:
        raise InputError("The file has a sound header but no samples: the recording was not finished. Record it again.")
    warnings = _cut_short(path)
    if any(word in subtype for word in _LOSSY):
        warnings += ("The file is compressed with loss, which blurs impacts. Use the original WAV or FLAC if you can.",)
    dtype = "float64" if subtype in _WIDE else "float32"
    sources = tuple(
        Source(f"ch{index + 1}", frames, partial(_load, path, index, dtype), float(rate)) for index in range(count)
    )
    return Parsed(f"{kind} ({subtype})", sources, warnings=warnings)


def _load(path: Path, index: int, dtype: str, watch: Watch) -> np.ndarray:
    import soundfile

    with path.open("rb") as handle, soundfile.SoundFile(handle.fileno(), closefd=False) as sound:
        samples = np.empty(sound.frames, dtype)
        for block in limits.blocks(sound.frames, limits.BLOCK // sound.channels):
            watch.report("Reading", block.start / sound.frames)
            frames = sound.read(block.stop - block.start, dtype, always_2d=True)
            samples[block.start : block.start + len(frames)] = frames[:, index]
            if len(frames) < block.stop - block.start:
                return samples[: block.start + len(frames)].copy()
    return samples


def _cut_short(path: Path) -> tuple[str, ...]:
    """libsndfile reads what is left of a truncated WAV without a word, so compare the header with the size."""
    size = path.stat().st_size
    with path.open("rb") as handle:
        magic = handle.read(12)[:4]
        if magic not in (b"RIFF", b"RIFX", b"RF64", b"FORM"):
            return ()
        order, long_size = "<" if magic in (b"RIFF", b"RF64") else ">", 0
        for _ in range(100):
            if len(header := handle.read(24)) < 24:
                break
            start = handle.tell() - 16
            name, length = struct.unpack_from(order + "4sI", header)
            if name == b"ds64":
                long_size = struct.unpack_from("<Q", header, 16)[0]
            if name in (b"data", b"SSND"):
                # A stream's writer cannot know the length, and leaves the largest number there.
                promised = long_size if length == 0xFFFFFFFF else length
                if promised > size - start + 1:
                    return (
                        f"The file is cut short: it holds {(size - start) * 100 // promised} % of the samples that "
                        "its header promises. Those were read; copy the file again for the rest.",
                    )
                break
            handle.seek(start + length + length % 2)
    return ()
