"""secc_file.c: a file arrives through power cuts, and no wrong one is ever called whole."""

import random

import pytest

from support.command import called, run
from support.tag import STRICT
from support.tag_file import FINISH, capacity_for, memory, sending
from support.transfers import packets_of

OLD, NEW = (random.Random(size).randbytes(size) for size in (700, 1000))
BLANK = b"\xff" * capacity_for(1000)
MANIFEST, *PIECES, _ = packets_of(NEW, 117)


@pytest.fixture(scope="module")
def holding_old(file_host):
    report = file_host.after(memory(BLANK), *sending(packets_of(OLD, 117)))
    assert report.file == OLD
    return report.memory


def changed(data, index):
    return data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]


def test_every_size_about_the_hashs_padding_fits_the_stated_capacity_and_no_less(file_host):
    sizes = [*range(130), 8191, 8192, 8193, 70_001]
    files = [random.Random(size).randbytes(size) for size in sizes]
    commands = []
    for data in files:
        for capacity in capacity_for(len(data)), capacity_for(len(data)) - 1:
            commands += [memory(bytes(capacity)), *sending(packets_of(data, 117)), FINISH, "report"]
    found = [report.file for report in file_host.reports(*commands)]
    assert found[::2] == files
    assert found[1::2] == [None] * len(files)


@pytest.mark.parametrize("piece_size", [1, 7, 32, 117, 1000])
def test_one_copy_in_any_order_with_duplicates_into_any_memory(file_host, piece_size):
    rng, commands = random.Random(piece_size), []
    contents = [bytes([byte]) * len(BLANK) for byte in (0, 1, 2, 6, 0xFE, 0xFF)]
    contents += [rng.randbytes(len(BLANK)) for _ in range(10)]
    for content in contents:
        packets = packets_of(NEW, piece_size)[1:]
        packets += rng.choices(packets, k=5)
        rng.shuffle(packets)
        commands += [memory(content), *sending(packets), FINISH, "report"]
    assert [report.wholes for report in file_host.reports(*commands)] == [[NEW]] * len(contents)


@pytest.mark.parametrize("replacing", [False, True])
def test_a_cut_at_each_byte_costs_one_more_copy_at_most(file_host, replacing):
    old, new = OLD[:90], NEW[:150]
    content = random.Random(1).randbytes(capacity_for(len(new)))
    if replacing:
        content = file_host.after(memory(content), *sending(packets_of(old))).memory
    carousel = [*sending(packets_of(new, 40, repeat=2), FINISH), FINISH]
    places = range(file_host.after(memory(content), *carousel).written)
    commands = [c for at in places for c in (memory(content), f"cuts {at} 0", *carousel, "report")]
    reports = file_host.reports(*commands)
    assert len(reports) == len(places) > 500
    for report in reports:
        assert (report.cuts, report.file) == (1, new)
        assert report.wholes == [old, new][not replacing :]


@pytest.mark.parametrize("most_bytes", [40, 300, 2000])
def test_files_follow_each_other_through_random_cuts_and_losses(file_host, most_bytes):
    rng = random.Random(most_bytes)
    files = [rng.randbytes(rng.randrange(1, 600)) for _ in range(8)]
    commands = [memory(rng.randbytes(len(BLANK))), f"cuts 0 {most_bytes}"]
    for data in files:
        packets = packets_of(data, rng.randrange(20, 118), repeat=15 + 8000 // most_bytes)
        commands += [*sending([p for p in packets if rng.random() > 0.2], "poll 5"), "report"]
    reports = file_host.reports(*commands)
    assert [report.wholes for report in reports] == [[data] for data in files]
    assert reports[-1].cuts > 4000 / most_bytes


def test_progress_survives_a_restart_after_every_call(file_host):
    packets = sending([MANIFEST, *PIECES], "restart")
    steps = ["poll 1 restart"] * (len(NEW) // 16 + 4)
    assert file_host.reports(memory(BLANK), *packets, *steps, "report")[0].file == NEW


def test_what_is_there_is_not_written_again(file_host):
    most = sending([MANIFEST, *PIECES[1:]])
    every = sending([MANIFEST, *PIECES], FINISH)
    commands = [*most, "report", "restart", *most, "report", *every, "report"]
    first, again, whole, later = file_host.reports(
        memory(BLANK), *commands, "restart", *every, "report"
    )
    assert (again.written, again.file) == (first.written, None)
    assert (later.written, later.file) == (whole.written, NEW)


def test_a_wrong_piece_is_found_out_and_mended_by_the_next_copy(file_host):
    wrong = [MANIFEST, changed(PIECES[0], 50), *PIECES[1:]]
    spoilt, mended = file_host.reports(
        memory(BLANK), *sending(wrong), FINISH, "report", *sending(PIECES[:1], FINISH), "report"
    )
    assert (spoilt.wholes, mended.wholes) == ([], [NEW])


@pytest.mark.parametrize("steps", [1, 10, 64])
def test_a_wrong_piece_behind_the_hash_does_not_pass(file_host, steps):
    hashing = [*sending([MANIFEST, *PIECES], ""), f"poll {steps}"]
    assert not file_host.after(memory(BLANK), *hashing, *sending([changed(PIECES[0], 11)])).wholes


def test_a_wrong_piece_does_not_spoil_a_whole_file(file_host, holding_old):
    report = file_host.after(memory(holding_old), *sending([changed(packets_of(OLD)[1], 20)]))
    assert (report.written, report.file) == (0, OLD)


def test_every_byte_of_the_digest_counts(file_host):
    commands = []
    for index in range(15, len(MANIFEST)):
        commands += [memory(BLANK), *sending([changed(MANIFEST, index), *PIECES]), FINISH, "report"]
    assert [report.wholes for report in file_host.reports(*commands)] == [[]] * 28


def test_verifying_again_finds_a_changed_memory_and_the_carousel_mends_it(file_host, holding_old):
    assert file_host.after(memory(holding_old), "verify").file == OLD
    spoilt = file_host.after(memory(changed(holding_old, 300)), "verify")
    assert spoilt.file is None
    assert file_host.after(memory(spoilt.memory), *sending(packets_of(OLD))).file == OLD


def test_a_hash_that_failed_on_a_misread_is_tried_again_after_a_round(file_host, holding_old):
    failed = file_host.after(memory(changed(holding_old, 300)), "verify").memory
    carousel = sending(packets_of(OLD))
    assert file_host.after(memory(changed(failed, 300)), *carousel).file == OLD


def test_a_damaged_record_is_not_believed(file_host, holding_old):
    record = len(holding_old) - 353 + 176 * (holding_old[-1] & 1)
    damaged = [changed(holding_old, record + index) for index in range(48)]
    reports = file_host.reports(*(f"{memory(content)} report" for content in damaged))
    assert [report.wholes for report in reports] == [[]] * 48


def test_a_file_that_is_too_large_is_ignored(file_host, holding_old):
    large = packets_of(NEW + b"!", 117, repeat=2, repair=0.3)
    for packets in large, large[1:]:
        report = file_host.after(memory(holding_old), *sending(packets))
        assert (report.written, report.file) == (0, OLD)
    assert file_host.after(memory(BLANK), *sending(large)).written == 0
    between = [MANIFEST, *PIECES[:4], *large, *PIECES[4:]]
    assert file_host.after(memory(BLANK), *sending(between)).file == NEW


@pytest.mark.parametrize("capacity", [0, 1, 352])
def test_a_memory_too_small_for_the_bookkeeping_is_left_alone(file_host, capacity):
    report = file_host.after(memory(bytes(capacity)), *sending([*PIECES, *packets_of(b"")]))
    assert (report.written, report.file) == (0, None)


def test_a_repair_packet_stands_in_for_the_manifest_but_for_no_piece(file_host, holding_old):
    repairs = [packet for packet in packets_of(NEW, 117, repair=0.3) if packet[1] == 3]
    lacking, whole = file_host.reports(
        *(memory(holding_old), *sending([repairs[0], *PIECES[1:], *repairs]), FINISH, "report"),
        *(*sending([PIECES[0], *repairs]), FINISH, "report"),
    )
    assert (lacking.file, whole.file) == (None, NEW)


def test_malformed_and_foreign_packets_change_nothing(file_host):
    rng, piece = random.Random(2), PIECES[0]
    offsets = [990, 1000, 2**31, 2**32 - 5, 2**32, 2**40 - 1]
    junk = [
        *(MANIFEST[:size] for size in range(len(MANIFEST))),
        *(piece[:size] for size in range(12)),
        *(piece[:6] + offset.to_bytes(5, "big") + piece[11:] for offset in offsets),
        *(MANIFEST[:6] + size.to_bytes(5, "big") + MANIFEST[11:] for size in offsets[2:]),
        *(b"F" + bytes([kind]) + rng.randbytes(size) for kind in range(5) for size in range(60)),
        *(MANIFEST + b"!", changed(MANIFEST, 2), b"G" + piece[1:], b"open the valve\n"),
        *packets_of(OLD)[1:-1],
    ]
    before, after, whole = file_host.reports(
        *(memory(BLANK), *sending([MANIFEST, *PIECES[1:]]), "report"),
        *(*sending(junk), "report", *sending([piece], FINISH), "report"),
    )
    assert (after, whole.file) == (before, NEW)


@pytest.mark.parametrize(
    "compiler",
    ["avr-gcc -mmcu=atmega328p", "clang --target=thumbv6m-none-eabi", "clang --target=msp430"],
)
def test_it_compiles_alone_and_needs_no_library(here, compiler):
    called("firmware tag")
    for name in "secc_file.c", "secc_file.h", "secc_sha256.h":
        (here / "tag" / name).rename(here / name)
    run(*compiler.split(), *STRICT, "-Os", "-c", "secc_file.c")
    needed = run("nm", "--undefined-only", "--just-symbols", "secc_file.o").out.split()
    assert needed == ["secc_storage_read", "secc_storage_write"]
