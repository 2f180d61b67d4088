"""The YAML, held against the Python and loaded by Companion's own model."""

import inspect
import os
import re
import runpy

import pytest
from gnuradio import secc
from gnuradio.secc import blocks
from gnuradio.secc.codes import CODE_NAMES

from support.command import ROOT
from support.companion import BLOCKS

STREAM_BLOCKS = [name for name in blocks.__all__ if name != "run"]
DOCUMENTED = runpy.run_path(ROOT / "scripts/document_blocks.py")["documented"]


def dropped(platform, key, **values):
    graph = platform.make_flow_graph()
    block = graph.new_block(key)
    block.params["id"].set_value("dropped")
    for name, value in values.items():
        block.params[name].set_value(value)
    graph.rewrite()
    graph.validate()
    return block


def complaints(block):
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def test_every_block_has_a_definition_and_an_export():
    assert BLOCKS.keys() == {"variable_secc_code", *(f"secc_{name}" for name in STREAM_BLOCKS)}
    assert set(blocks.__all__) <= set(secc.__all__)
    assert [
        eval(option) for option in BLOCKS["variable_secc_code"]["parameters"][0]["options"]
    ] == list(CODE_NAMES)


@pytest.mark.parametrize("name", STREAM_BLOCKS)
def test_parameters_and_defaults_match_the_signature(name):
    ours = inspect.signature(getattr(secc, name).__init__).parameters
    theirs = {parameter["id"]: parameter for parameter in BLOCKS[f"secc_{name}"]["parameters"]}
    assert theirs.keys() == ours.keys() - {"self"}
    for key, parameter in theirs.items():
        assert f"${{{key}}}" in BLOCKS[f"secc_{name}"]["templates"]["make"]
        if ours[key].default is not inspect.Parameter.empty:
            text, is_text = parameter["default"], parameter["dtype"] in ("string", "file_open")
            assert (text if is_text else eval(text)) == ours[key].default


@pytest.mark.parametrize("key", BLOCKS)
def test_every_block_is_in_one_category_and_documented_from_its_docstring(key):
    block = BLOCKS[key]
    assert block["category"] == "[SECC]"
    definition = (ROOT / f"gr-secc/grc/{key}.block.yml").read_text()
    assert definition == DOCUMENTED(definition), "run scripts/document_blocks.py"
    for topic in ("Input", "Output", *(parameter["label"] for parameter in block["parameters"])):
        assert f"{topic}: " in block["documentation"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *((name, {}) for name in STREAM_BLOCKS),
        *((name, {"soft": "True"}) for name in ("demodulator", "deframer", "decoder")),
        *((name, {"pdu": "True"}) for name in ("transmitter", "receiver")),
        *((name, {"real": "True"}) for name in ("transmitter", "receiver")),
        *((name, {"real": "True"}) for name in ("modulator", "demodulator")),
        *((name, {"fec": "'1/3'"}) for name in ("transmitter", "framer")),
        *(
            (name, {"idle": "'carrier'", "code": "secc.make_code('polarity', 64, 16)"})
            for name in ("transmitter", "framer")
        ),
        *(("energy_harvester", {"signal": signal}) for signal in ("'complex'", "'real'")),
    ],
)
def test_a_block_works_as_dropped_and_has_the_ports_it_shows(name, values, platform, caplog):
    block = dropped(platform, f"secc_{name}", **values)
    assert complaints(block) == []
    made = eval(block.templates.render("make"), {"secc": secc, "os": os})
    sizes = {"byte": 1, "float": 4, "complex": 8}
    sides = (
        (block.active_sinks, made.input_signature()),
        (block.active_sources, made.output_signature()),
    )
    for ports, signature in sides:
        shown = [sizes[port.dtype] for port in ports if port.domain == "stream"]
        assert shown == [signature.sizeof_stream_item(i) for i in range(signature.max_streams())]
    messages = [port.key for port in block.active_ports() if port.domain == "message"]
    assert messages == ["pdus"] * ("pdu" in values)
    for callback in block.templates.render("callbacks"):
        eval(f"made.{callback}")
    assert not caplog.text


@pytest.mark.parametrize("name", STREAM_BLOCKS)
def test_every_setter_is_a_callback_and_is_named_in_the_docstring(name):
    block = getattr(secc, name)
    parameters = inspect.signature(block.__init__).parameters
    live = [parameter for parameter in parameters if hasattr(block, f"set_{parameter}")]
    callbacks = BLOCKS[f"secc_{name}"]["templates"].get("callbacks", [])
    assert sorted(callbacks) == sorted(f"set_{each}(${{{each}}})" for each in live)
    assert sorted(re.findall(r"`set_(\w+)`", block.__doc__)) == sorted(live)


@pytest.mark.parametrize(
    ("key", "values", "reason"),
    [
        ("variable_secc_code", {"min_ones": "40"}, "Nearest that work: min_ones=32"),
        ("variable_secc_code", {"code_name": "'store'", "drain": "1.5"}, "drain"),
        ("secc_modulator", {"real": "True", "carrier_offset": "1e3"}, "no carrier"),
        ("secc_receiver", {"sample_rate": "32000"}, "4 to 10,000 samples"),
        ("secc_transmitter", {"amplitude": "2"}, "full scale"),
        (
            "secc_transmitter",
            {"code": "secc.make_code('subblock-enumerative', 256, 1, 1)"},
            "sync word",
        ),
        ("secc_transmitter", {"idle": "'carrier'"}, "bounds the ones from above"),
        ("secc_framer", {"idle": "'carrier'"}, "bounds the ones from above"),
        ("secc_transmitter", {"fec": "1/2"}, "in quotes"),
        ("secc_radio_source", {"device": "driver=rtlsdr", "recording": "a.cu8"}, "not both"),
        ("secc_framer", {"code": "5"}, "needs a SECC Code"),
        ("secc_file_source", {"packet_size": "70000"}, "65,535"),
        ("secc_energy_harvester", {"start": "99"}, "more than it holds"),
    ],
)
def test_impossible_parameters_turn_the_block_red_with_the_reason(key, values, reason, platform):
    assert complaints(dropped(platform, key)) == []
    assert reason in " ".join(complaints(dropped(platform, key, **values)))
