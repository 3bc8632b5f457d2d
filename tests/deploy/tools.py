"""The files that these tests check."""

import tomllib
from functools import cache
from pathlib import Path

import yaml

from tests.support.tools import ROOT, run

DEPLOY = ROOT / "deploy"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = [Path(one) for one in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]]
DOCKERFILE = DEPLOY / "Dockerfile"
RULES = DEPLOY / "prometheus/rules.yaml"
KUBERNETES = DEPLOY / "kubernetes"
VARIANTS = ["base", *sorted(f"overlays/{one.name}" for one in KUBERNETES.glob("overlays/*"))]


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
