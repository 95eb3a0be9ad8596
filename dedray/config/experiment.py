"""A named sweep: settings, Hydra's `hydra.sweeper.params`, and `sweeps` to be joined."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from dedray.config.composer import CONFIG_ERRORS
from dedray.errors import InputError
from dedray.paths import EXPERIMENTS


@dataclass(frozen=True)
class Experiment:
    settings: dict[str, Any] = field(default_factory=dict)
    # The overrides of each sweep.
    sweeps: list[list[str]] = field(default_factory=lambda: [[]])


def read_experiment(name: str, config_dir: Path | None) -> Experiment:
    folders = [EXPERIMENTS, Path("experiments")]  # a later one wins
    if config_dir is not None:
        folders.append(config_dir / "experiment")
    files = {file.stem: file for folder in folders for file in folder.glob("*.yaml")}
    if name not in files:
        raise InputError.unknown("experiment", name, files)
    try:
        settings: Any = OmegaConf.to_container(OmegaConf.load(files[name]))
        params = settings.pop("hydra", {}).get("sweeper", {}).get("params", {})
        shared = [f"{key}={value}" for key, value in params.items()]
        sweeps = [shared + sweep for sweep in settings.pop("sweeps", [[]])]
    except CONFIG_ERRORS as error:
        raise InputError(f"{files[name]}: {error}") from None
    except (AttributeError, TypeError):
        raise InputError(
            f"{files[name]}: hydra.sweeper.params must map keys to values, "
            "and sweeps must be a list of lists of overrides"
        ) from None
    if not sweeps:
        raise InputError(f"the sweep is empty: {files[name]} lists none under 'sweeps'")
    return Experiment({"study": name, **settings}, [list(map(str, sweep)) for sweep in sweeps])
