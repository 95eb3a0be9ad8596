"""The folder that holds outputs/ and mlflow.db."""

import os
from pathlib import Path


def workspace_folder(configured: str | None = None) -> Path:
    """The working directory, unless that is a folder which Ray deletes when its job ends."""
    if not in_temporary_job_folder():
        return Path(configured or "").expanduser().absolute()
    return Path.home() / "dedray" / Path(configured or "").expanduser()


def in_temporary_job_folder() -> bool:
    return "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ and "runtime_resources" in Path.cwd().parts
