"""The outside tools that these tests run, and the files that they run them on."""

import os
import shutil
import subprocess
import tomllib
from functools import cache
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = [Path(one) for one in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]]
DOCKERFILE = DEPLOY / "Dockerfile"
RULES = DEPLOY / "prometheus/rules.yaml"
KUBERNETES = DEPLOY / "kubernetes"
VARIANTS = ["base", *sorted(f"overlays/{one.name}" for one in KUBERNETES.glob("overlays/*"))]


def tool(name):
    """Its path. CI must have every tool, or a check would lapse unseen."""
    if path := shutil.which(name):
        return path
    give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return give_up(f"{name} is not on PATH")


def run(name, *arguments, stdin=None):
    """The output of a tool, which must succeed."""
    done = subprocess.run([tool(name), *arguments], input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@cache
def render(variant):
    return run("kubectl", "kustomize", KUBERNETES / variant)


def resources(variant, kind):
    return [one for one in yaml.safe_load_all(render(variant)) if one["kind"] == kind]


def pod_template(variant):
    [deployment] = resources(variant, "Deployment")
    return deployment["spec"]["template"]


def rules(kind):
    """The rules of one kind, "alert" or "record", by name."""
    groups = yaml.safe_load(RULES.read_text())["groups"]
    return {rule[kind]: rule for group in groups for rule in group["rules"] if kind in rule}
