"""Objects that a config names by `_target_`."""

import functools
import inspect
import pkgutil
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from dedray.errors import InputError, did_you_mean

Spec = dict[str, Any]


def build(spec: Spec, key: str) -> Any:
    """Call the target with the other entries. With `_partial_: true`, only bind them to it.

    Unlike Hydra's `instantiate`, this needs no Hydra on a worker, and its errors name the key.
    """
    target = _locate(spec.get("_target_"), key)
    arguments = {
        name: _built(value, f"{key}.{name}")
        for name, value in spec.items()
        if name not in ("_target_", "_partial_")
    }
    if spec.get("_partial_"):
        _refuse_unknown_arguments(target, arguments, key)
        return functools.partial(target, **arguments)
    return construct(target, arguments, key)


def construct(target: Any, arguments: dict[str, Any], key: str) -> Any:
    """`target(**arguments)`, with any refusal as an InputError that names the config key."""
    _refuse_unknown_arguments(target, arguments, key)
    try:
        return target(**arguments)
    except ValidationError as error:
        raise InputError.invalid_settings(error, f"{key}.") from None
    except Exception as error:
        raise InputError(f"{key}: {error}") from error


def leaves(node: Any) -> Iterator[tuple[str, Any]]:
    """Every plain value in a spec, with the key that it stands under."""
    for key, value in node.items():
        for item in value if isinstance(value, list) else [value]:
            yield from leaves(item) if isinstance(item, dict) else [(key, item)]


def _built(value: Any, key: str) -> Any:
    if isinstance(value, dict) and "_target_" in value:
        return build(value, key)
    return [_built(item, key) for item in value] if isinstance(value, list) else value


def _locate(name: Any, key: str) -> Any:
    if not isinstance(name, str):
        raise InputError(f"{key} needs a _target_ that names a class, as in my_module.MyClass")
    try:
        target = pkgutil.resolve_name(name)
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise InputError(f"{key}._target_: cannot import {name} ({reason})") from error
    if not callable(target):
        raise InputError(f"{key}._target_: {name} is not a class or a function")
    return target


def _refuse_unknown_arguments(target: Any, arguments: dict[str, Any], key: str) -> None:
    try:
        parameters = inspect.signature(target).parameters
    except ValueError:  # compiled code may have no signature
        return
    if all(parameter.kind is not parameter.VAR_KEYWORD for parameter in parameters.values()):
        for name in arguments.keys() - parameters.keys():
            raise InputError(f"unknown key '{key}.{name}'.{did_you_mean(name, parameters)}")
