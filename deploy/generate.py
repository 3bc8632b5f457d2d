"""Writes the files that are derived from others: python -m deploy.generate"""

import json
import textwrap
from pathlib import Path

from deploy.grafana.dashboard import dashboard

_DEPLOY = Path(__file__).parent
_PROMETHEUS_RULE = """\
# Generated from deploy/prometheus/rules.yaml by `python -m deploy.generate`.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: ringgroom
  labels:
    app.kubernetes.io/name: ringgroom
spec:
"""


def generated_files() -> dict[Path, str]:
    """Kustomize cannot wrap a plain rule file in a resource, so the Operator needs a copy."""
    rules = (_DEPLOY / "prometheus/rules.yaml").read_text()
    groups = textwrap.indent(rules[rules.index("groups:") :], "  ")
    operator = _DEPLOY / "kubernetes/components/prometheus-operator"
    return {
        operator / "prometheus-rule.yaml": _PROMETHEUS_RULE + groups,
        _DEPLOY / "grafana/ringgroom.json": json.dumps(dashboard(), indent=2) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text)
