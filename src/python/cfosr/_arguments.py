"""Python's values as the words of a command line."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence

from ._tool import InputError, utf8

Path = str | os.PathLike[str]
Settings = Mapping[str, object]

MOST_REPLICATION = 10**9


def scenario_words(scenario: Path, objects: Path | Sequence[Path] | None, settings: Settings | None, options: Sequence[str]) -> list[str]:
    logs = [] if objects is None else [objects] if isinstance(objects, str | os.PathLike) else objects
    words = [_path_word(scenario)]
    for log in logs:
        words += ["--objects", _path_word(log)]
    for setting in setting_words(settings or {}, "settings"):
        words += ["--set", setting]
    return words + list(options)


def setting_words(settings: Settings, owner: str) -> list[str]:
    """Write each setting as it would follow --set. Text is passed as it is."""
    if not isinstance(settings, Mapping):
        raise InputError(f"{owner}: give a dict such as {{'belt.speed_m_s': 0.6}}, not {settings!r}.")
    words = (f"{key}={value if isinstance(value, str) else _toml(value, f'{owner}: {key}')}" for key, value in settings.items())
    return [utf8(word, owner) for word in words]


def whole(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name}: give a whole number from {least} to {most}, not {value!r}.")
    return int(value)


def _path_word(path: Path) -> str:
    word = os.fspath(path)
    return os.path.join(os.curdir, word) if word.startswith("-") else word


def _toml(value: object, place: str) -> str:
    # NumPy's arrays and scalars turn themselves into Python's own.
    value = value.tolist() if hasattr(value, "tolist") else value
    value = os.fsdecode(value) if isinstance(value, os.PathLike) else value
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key, place)} = {_toml(item, place)}" for key, item in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(_toml(item, place) for item in value) + "]"
    raise InputError(f"{place}: {value!r} cannot be a setting's value. Give a number, text, a path, True or False, or a list.")
