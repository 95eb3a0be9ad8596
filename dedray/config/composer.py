"""Hydra's composition of conf/, the user's config folder and an experiment."""

import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from dedray.errors import InputError
from dedray.paths import CONF

CONFIG_ERRORS = (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError)

_DEFAULT_CHOICES = ("problem", "costs", "algo")


class Composer:
    """Composing takes longer than a short run, so each choice of groups is composed once."""

    def __init__(self, config_dir: Path | None) -> None:
        if config_dir is not None and not config_dir.is_dir():
            raise InputError(f"--config-dir {config_dir} is not a folder")
        self._config_dir = config_dir
        self._composed: dict[str, tuple[dict[str, Any], dict[str, str]]] = {}
        self.options: dict[str, list[str]] = {}
        for folder in filter(None, (CONF, config_dir)):
            for file in sorted(folder.glob("[!.]*/*.yaml")):
                self.options.setdefault(file.parent.name, []).append(file.stem)
        self._refuse_shadowed_options()

    def folder_of(self, group: str, option: str) -> Path:
        shipped = (CONF / group / f"{option}.yaml").is_file()
        return (CONF if shipped or self._config_dir is None else self._config_dir) / group

    def compose(
        self, choices: Mapping[str, Any], experiment: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, str]]:
        """The config, with interpolations unresolved, and the option chosen in each group."""
        key = json.dumps(choices, sort_keys=True)
        if key not in self._composed:
            self._composed[key] = self._compose(choices, experiment)
        return self._composed[key]

    def _compose(
        self, choices: Mapping[str, Any], experiment: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, str]]:
        overrides = []
        for group, option in choices.items():
            if str(option) not in self.options[group]:
                kind = "algorithm" if group == "algo" else group
                raise InputError.unknown(kind, str(option), self.options[group])
            overrides.append(f"{'' if group in _DEFAULT_CHOICES else '+'}{group}='{option}'")
        if self._config_dir is not None:
            escaped = str(self._config_dir.resolve()).replace("'", "\\'")
            overrides.append(f"hydra.searchpath=['file://{escaped}']")
        try:
            if experiment:
                ConfigStore.instance().store("chosen", experiment, "_experiment", "_global_")
                overrides.append("+_experiment=chosen")
            with warnings.catch_warnings(), initialize_config_dir(str(CONF), version_base="1.3"):
                warnings.simplefilter("ignore")  # advice on upgrading from older Hydra versions
                composed = compose("config", overrides, return_hydra_config=True)
            chosen = {group: composed.hydra.runtime.choices[group] for group in _DEFAULT_CHOICES}
            keys = [str(key) for key in composed if key != "hydra"]
            config: Any = OmegaConf.to_container(OmegaConf.masked_copy(composed, keys))
        except CONFIG_ERRORS as error:
            raise InputError(f"cannot compose the config: {error}") from None
        return config, {group: str(option) for group, option in chosen.items()}

    def _refuse_shadowed_options(self) -> None:
        """Hydra would silently take the shipped file."""
        if self._config_dir is None or self._config_dir.resolve() == CONF:
            return
        for group, options in self.options.items():
            for option in {option for option in options if options.count(option) > 1}:
                raise InputError(
                    f"{self._config_dir / group / option}.yaml has the name of a shipped "
                    f"{group}. Give it a name of its own"
                )


def resolved(config: dict[str, Any]) -> dict[str, Any]:
    """Interpolations resolved, except in the problem, which is data."""
    settings = {key: value for key, value in config.items() if key != "problem"}
    if "${" not in repr(settings):
        return config
    try:
        tree = OmegaConf.create(config)
        for key in settings:
            value = tree[key]
            is_node = OmegaConf.is_config(value)
            settings[key] = OmegaConf.to_container(value, resolve=True) if is_node else value
    except CONFIG_ERRORS as error:
        raise InputError(f"cannot resolve the config: {str(error).splitlines()[0]}") from None
    return config | settings
