"""The Dockerfile and the manifests as files: valid, and in agreement with each other."""

import os
import re
from importlib.metadata import version

import pytest
import yaml

from deploy.generate import generated_files
from tests.deploy.tools import (
    DEPLOY,
    DOCKERFILE,
    PACKAGES,
    PROJECT,
    RULES,
    VARIANTS,
    pod_template,
    render,
    resources,
)
from tests.support.tools import ROOT, run

OPERATOR = "overlays/prometheus-operator"
OLDEST_KUBERNETES = "1.30"
every_variant = pytest.mark.parametrize("variant", VARIANTS)


def kinds_without_schema(manifests, *flags):
    report = run("kubernetes-validate", "--strict", *flags, "-", stdin=manifests)
    unchecked = re.findall(r"Couldn't find schema for kind (\w+)", report)
    assert report.count(" passed ") + len(unchecked) == len(list(yaml.safe_load_all(manifests)))
    return set(unchecked)


def container_ports(variant):
    [container] = pod_template(variant)["spec"]["containers"]
    return {port["name"]: port["containerPort"] for port in container["ports"]}


def test_the_dockerfile_passes_hadolint():
    run("hadolint", "--failure-threshold", "style", DOCKERFILE)


def test_the_build_context_has_all_that_the_wheel_is_built_from():
    allowed = set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert {package.parts[0] for package in PACKAGES} <= allowed
    assert PROJECT["project"]["readme"] in allowed
    assert all((ROOT / name).exists() for name in allowed)


@every_variant
def test_kubernetes_accepts_it(variant):
    """The validator has no schemas for custom resources, and passes them with a warning."""
    custom = {"PodMonitor", "PrometheusRule"} if variant == OPERATOR else set()
    assert kinds_without_schema(render(variant)) == custom


def test_the_manuals_kustomization_works_on_the_oldest_kubernetes(tmp_path):
    [own] = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/kubernetes.md").read_text(), re.DOTALL)
    deploy = os.path.relpath(DEPLOY, tmp_path)
    (tmp_path / "kustomization.yaml").write_text(own.replace("../deploy", deploy))
    manifests = render(tmp_path)
    assert "RINGGROOM_MAX_TIME_LIMIT" in manifests
    assert f"image: registry.example.com/ringgroom:{version('ringgroom')}\n" in manifests
    assert "RINGGROOM_TLS_CLIENT_CA" in manifests
    unchecked = kinds_without_schema(manifests, "--kubernetes-version", OLDEST_KUBERNETES)
    assert unchecked == {"PodMonitor", "PrometheusRule"}


@every_variant
def test_selectors_find_the_pods_and_ports_exist(variant):
    [deployment], [budget], [policy] = (
        resources(variant, kind) for kind in ("Deployment", "PodDisruptionBudget", "NetworkPolicy")
    )
    services, monitors = resources(variant, "Service"), resources(variant, "PodMonitor")
    selectors = [one["spec"]["selector"] for one in services]
    selectors += [one["spec"]["selector"]["matchLabels"] for one in (deployment, budget, *monitors)]
    selectors += [policy["spec"]["podSelector"]["matchLabels"]]
    metadata = pod_template(variant)["metadata"]
    assert all(selector == metadata["labels"] for selector in selectors)

    ports = container_ports(variant)
    assert {port["targetPort"] for one in services for port in one["spec"]["ports"]} == {"grpc"}
    assert {port["port"] for rule in policy["spec"]["ingress"] for port in rule["ports"]} < {*ports}
    assert metadata["annotations"]["prometheus.io/port"] == str(ports["metrics"])


@every_variant
def test_a_caller_needs_only_the_documented_label(variant):
    """Kustomize can add the server's own labels to these selectors, which would admit nobody."""
    [policy] = resources(variant, "NetworkPolicy")
    [api] = [rule for rule in policy["spec"]["ingress"] if rule["ports"] == [{"port": "grpc"}]]
    label = {"matchLabels": {"ringgroom-client": "true"}}
    assert api["from"] == [{"podSelector": label}, {"namespaceSelector": label}]


@every_variant
def test_the_pod_is_restricted(variant):
    pod = pod_template(variant)["spec"]
    [container] = pod["containers"]
    context = pod["securityContext"] | container["securityContext"]
    required = {
        "runAsNonRoot": True,
        "allowPrivilegeEscalation": False,
        "readOnlyRootFilesystem": True,
        "capabilities": {"drop": ["ALL"]},
        "seccompProfile": {"type": "RuntimeDefault"},
    }
    assert required.items() <= context.items()
    assert f"\nUSER {context['runAsUser']}:{context['runAsGroup']}\n" in DOCKERFILE.read_text()


def test_the_operator_gets_the_same_rules_and_scrapes_each_pod_once():
    [rule], [monitor] = resources(OPERATOR, "PrometheusRule"), resources(OPERATOR, "PodMonitor")
    assert rule["spec"] == yaml.safe_load(RULES.read_text())
    assert [one["port"] for one in monitor["spec"]["podMetricsEndpoints"]] == ["metrics"]
    assert pod_template(OPERATOR)["metadata"]["annotations"]["prometheus.io/scrape"] == "false"


def test_generated_files_are_up_to_date():
    for path, text in generated_files().items():
        assert path.read_text() == text, "run `python -m deploy.generate`"
