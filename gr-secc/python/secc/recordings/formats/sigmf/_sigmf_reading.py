"""Finding the samples of a SigMF pair or archive."""

import tarfile
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from ..._binary import BinaryContent, Span
from ..._channels import Channel, choose_channel, numbered
from ..._errors import RecordingError, explaining_os_errors
from ..._layout import Layout
from ..._source import Source
from ._sigmf_metadata import Metadata
from ._sigmf_paths import DATA, META, is_archive, meta_and_data_paths


def sigmf_layout(path: Path, channel: Channel | None, cleanup: ExitStack) -> Layout:
    if is_archive(path):
        return _archive_layout(cleanup.enter_context(closing(Source(path))), channel)
    meta_path, data_path = meta_and_data_paths(path)
    metadata = read_metadata(meta_path)
    if metadata.dataset:
        data_path = meta_path.parent / metadata.dataset
    with explaining_os_errors("read", data_path):
        if not data_path.exists():
            raise RecordingError(f"the data file of {meta_path} is missing: {str(data_path)!r}")
    source = cleanup.enter_context(closing(Source(data_path)))
    return _layout(metadata, channel, source, 0, source.size)


def read_metadata(path: Path) -> Metadata:
    with explaining_os_errors("read", path):
        return Metadata(str(path), path.read_bytes())


def _archive_layout(source: Source, channel: Channel | None) -> Layout:
    if source.size == 0:
        raise RecordingError(f"{source.name} is empty")
    members = _archive_members(source)
    # macOS adds a hidden companion, with the same extension, for each file it archives.
    names = [name for name in members if not Path(name).name.startswith("._")]
    meta_names = [name for name in names if name.lower().endswith(META)]
    if not meta_names:
        raise RecordingError(f"{source.name} is truncated or not a SigMF archive: it has no {META}")
    if len(meta_names) > 1:
        raise RecordingError(
            f"{source.name} holds {len(meta_names)} recordings; unpack it with tar"
        )
    meta = members[meta_names[0]]
    source.move_to(meta.offset_data)
    metadata = Metadata(source.name, source.read(min(meta.size, source.size or 0)))
    data_name = meta.name.lower().removesuffix(META) + DATA
    for name in names:
        if name.lower() == data_name:
            data = members[name]
            return _layout(
                metadata, channel, source, data.offset_data, data.offset_data + data.size
            )
    raise RecordingError(f"the data file is missing from the archive {source.name}")


def _archive_members(source: Source) -> dict[str, tarfile.TarInfo]:
    if source.size is None:
        raise RecordingError(f"{source.name} is a pipe, but a SigMF archive must be a file")
    members = {}
    # A truncated archive still gives the members that begin before the cut.
    with suppress(tarfile.TarError), tarfile.open(fileobj=source.stream, mode="r:") as archive:
        for member in archive:
            if member.isfile():
                members[member.name] = member
    return members


def _layout(
    metadata: Metadata, channel: Channel | None, source: Source, start: int, end: int | None
) -> Layout:
    channels = numbered(metadata.encoding.channels)
    encoding = replace(metadata.encoding, channel=choose_channel(metadata.name, channels, channel))
    spans = []
    previous_sample = 0
    for sample, header_size in metadata.embedded_headers():
        size = (sample - previous_sample) * encoding.item_size
        spans.append(Span(start, size))
        start += size + header_size
        previous_sample = sample
    spans.append(
        Span(start, None if end is None else max(end - metadata.trailing_bytes - start, 0))
    )
    return Layout(
        "sigmf",
        source,
        BinaryContent(source, encoding, lambda: spans, metadata.promised_length()),
        sample_rate=metadata.sample_rate,
        frequency=metadata.frequency,
        settings=metadata.settings(),
        channels=channels,
    )
