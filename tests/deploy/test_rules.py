"""The alert and recording rules, on made-up series."""

import re

import yaml

from tests.deploy.tools import RULES, rules
from tests.support.tools import ROOT, run

RULE_TESTS = RULES.with_name("rules_test.yaml")


def test_promtool_accepts_the_rules():
    run("promtool", "check", "rules", "--lint-fatal", RULES)


def test_the_rules_pass_their_tests():
    run("promtool", "test", "rules", RULE_TESTS)


def test_each_alert_is_tested_both_firing_and_quiet():
    tests = yaml.safe_load(RULE_TESTS.read_text())["tests"]
    cases = [case for test in tests for case in test["alert_rule_test"]]
    tested = {(case["alertname"], "exp_alerts" in case) for case in cases}
    assert tested == {(name, fires) for name in rules("alert") for fires in (True, False)}


def test_each_alert_links_to_its_entry_in_the_manual():
    manual = (ROOT / "docs/kubernetes.md").read_text()
    entries = dict(re.findall(r"^### (Ringgroom\w+)\n\n\*\*(\w+)", manual, re.MULTILINE))
    assert entries.keys() == rules("alert").keys()
    for name, alert in rules("alert").items():
        assert alert["annotations"]["runbook_url"] == f"docs/kubernetes.md#{name.lower()}"
        assert alert["labels"]["severity"] == entries[name].lower()
