"""Choosing a code by flags, and writing a code as flags."""

from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ..codes import CODE_NAMES, Code, ParameterError, code_name, make_code, make_constraint
from ..recordings import RecordingReader
from ._quantities import count, number

Parameters = dict[str, Any]  # the arguments of `make_code`

_DEFAULT_CODE, _DEFAULT_WINDOW = "knuth", 64
_WINDOW_KEYS = {"window": int, "min_ones": int, "max_ones": int}
_STORE_KEYS = {"store": int | float, "drain": int | float, "overflow": bool}
_KEYS = {"code": str, "length": int, "ecc": bool} | _WINDOW_KEYS | _STORE_KEYS
_SIMPLE_DENOMINATOR = 10_000


class CodeFlag(Action):
    """Stores its value as usual, and also in `code_flags`, in the order given."""

    def __call__(
        self, parser: ArgumentParser, arguments: Namespace, value: Any, flag: str | None = None
    ) -> None:
        value = self.const if self.nargs == 0 else value
        setattr(arguments, self.dest, value)
        arguments.code_flags = [*getattr(arguments, "code_flags", ()), (self.dest, value)]


def add_code(parser: ArgumentParser, judges: bool = False) -> None:
    """Add the flags. With `judges`, --store and --drain may name a harvester for any code."""
    group = parser.add_argument_group("code")

    def add(flag: str, about: str, **options: Any) -> None:
        group.add_argument(flag, action=CodeFlag, help=about, **options)

    add(
        "--code",
        f"{', '.join(CODE_NAMES)} (default: {_DEFAULT_CODE})",
        type=_name,
        metavar="NAME",
    )
    add("--window", f"default: {_DEFAULT_WINDOW}", type=count, metavar="BITS")
    add("--min-ones", "default: a quarter of the window", type=count, metavar="N")
    add(
        "--max-ones",
        "default: three quarters of the window; all of it for polarity, or if --window and "
        "--min-ones are given",
        type=count,
        metavar="N",
    )
    add("--length", "of a codeword", type=count, metavar="BITS")
    add("--ecc", "correct errors that are a window apart", nargs=0, const=True)
    whose = "the harvester's store (default: what the code needs)" if judges else "for --code store"
    add("--store", f"{whose}, in units of the energy of a one", type=number)
    add("--drain", "what each bit takes from the store, such as 0.75 or 2/3", type=number)
    add("--no-overflow", "nor may the store overflow", nargs=0, const=False, dest="overflow")
    parser.set_defaults(judges=judges)


def code_parameters(arguments: Namespace, stored: Mapping[str, Any] | None = None) -> Parameters:
    """Return the `make_code` arguments: from flags, else a recording's settings, else defaults."""
    given = _given(arguments)
    kept = {key: value for key, value in (stored or {}).items() if key in _KEYS}
    for key, value in kept.items():
        if not isinstance(value, _KEYS[key]):  # type: ignore[arg-type]
            raise ValueError(f"the recording's metadata gives {value!r} as its {key}")
    if any(kept.get(key) != given[key] for key in ("code", "window", *_STORE_KEYS) if key in given):
        kept.pop("length", None)
    name = (kept | given).get("code", _DEFAULT_CODE)
    if "store" in (name, kept.get("code")):
        kept = _without(kept, _WINDOW_KEYS)  # the window that a store implies is no choice
    chosen = kept | given
    common = {"length": chosen.get("length"), "ecc": chosen.get("ecc", False)}
    if name != "store" or _store_follows_from_window(given, kept):
        return {"name": name, **_window(name, chosen), **common}
    if not {"store", "drain"} <= chosen.keys():
        raise ValueError("--code store needs --store and --drain together; secc design finds them")
    return {"name": name, **_without(chosen, {"code": str}), **common}


def code_from(arguments: Namespace, recording: RecordingReader | None = None) -> Code:
    return make_code(**code_parameters(arguments, recording.settings if recording else None))


def names_a_code(arguments: Namespace, recording: RecordingReader) -> bool:
    """Return whether a flag or the recording's metadata says anything of the code."""
    return bool(_given(arguments)) or "code" in recording.settings


def each_code(arguments: Namespace) -> list[Namespace]:
    """Return the arguments once for each --code.

    Flags before the first --code serve all. Others serve the codes named just before them.
    """
    flags = getattr(arguments, "code_flags", [])
    shared: dict[str, Any] = {}
    runs: list[tuple[list[str], dict[str, Any]]] = []
    for key, value in flags:
        if key != "code":
            (runs[-1][1] if runs else shared)[key] = value
        elif runs and not runs[-1][1] and value not in runs[-1][0]:
            runs[-1][0].append(value)
        else:
            runs.append(([value], {}))
    choices = [shared | own | {"code": name} for names, own in runs for name in names]
    if len(choices) < 2:
        return [arguments]
    unset = vars(arguments) | {key: None for key, _ in flags}
    for choice in choices:
        if choice["code"] == "store" and choice.keys() & _STORE_KEYS:
            choice.update(dict.fromkeys(_WINDOW_KEYS))
    return [Namespace(**unset | choice) for choice in choices]


def code_flags(parameters: Parameters) -> str:
    """Return the flags that choose the code with these `make_code` arguments."""
    if parameters["name"] == "store":
        store, drain = (exactly(parameters[key]) for key in ("store", "drain"))
        flags = f"--store {store} --drain {drain}" + " --no-overflow" * (not parameters["overflow"])
    else:
        flags = "--window {window} --min-ones {min_ones} --max-ones {max_ones} --length {length}"
        flags = flags.format(**parameters)
    return f"--code {parameters['name']} {flags}" + " --ecc" * parameters["ecc"]


def exactly(value: float) -> str:
    """Return the shortest text that a flag reads as this very number."""
    decimal = repr(float(value)).removesuffix(".0")
    fraction = Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR)
    is_shorter = len(str(fraction)) < len(decimal) - 2
    return str(fraction) if float(fraction) == value and is_shorter else decimal


def _name(text: str) -> str:
    try:
        return code_name(text)
    except ParameterError as error:
        raise ArgumentTypeError(str(error)) from None


def _given(arguments: Namespace) -> dict[str, Any]:
    given = {key: value for key in _KEYS if (value := getattr(arguments, key)) is not None}
    if given.get("code") == "store" or not given.keys() & _STORE_KEYS:
        return given
    if arguments.judges:
        return _without(given, _STORE_KEYS)
    if "code" in given or given.keys() & _WINDOW_KEYS:
        raise ValueError(
            "--store, --drain and --no-overflow go with --code store, and with no window; secc "
            "design --store --drain gives the flags of a code that suits a harvester"
        )
    return given | {"code": "store"}


def _store_follows_from_window(given: Mapping[str, Any], kept: Mapping[str, Any]) -> bool:
    """Return whether no store is named, or only the recording names it and the window agrees."""
    if given.keys() & _STORE_KEYS:
        return False
    if not kept.keys() & _STORE_KEYS:
        return True
    if not given.keys() & _WINDOW_KEYS:
        return False
    window, lightest, heaviest = _window("store", given).values()
    implied = make_constraint("store", window, lightest, heaviest, None, None)
    return all(kept.get(key) == getattr(implied, key) for key in _STORE_KEYS)


def _window(name: str, chosen: Mapping[str, Any]) -> dict[str, int]:
    window = chosen.get("window", _DEFAULT_WINDOW)
    lightest, heaviest = chosen.get("min_ones", window // 4), window - window // 4
    if name == "polarity" or {"window", "min_ones"} <= chosen.keys() or lightest >= heaviest:
        heaviest = window
    return {"window": window, "min_ones": lightest, "max_ones": chosen.get("max_ones", heaviest)}


def _without(settings: Mapping[str, Any], keys: Mapping[str, object]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in keys}
