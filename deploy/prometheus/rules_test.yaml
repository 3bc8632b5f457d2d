# promtool test rules deploy/prometheus/rules_test.yaml
#
# A case with no exp_alerts expects silence.
rule_files:
  - rules.yaml

tests:
  - name: One ready replica is enough, and so is one that is back in time
    interval: 1m
    input_series:
      - series: ringgroom_ready{namespace="a", instance="one"}
        values: 1x5 0x3 1x30
      - series: ringgroom_ready{namespace="a", instance="two"}
        values: 0x40
    alert_rule_test:
      - {alertname: RinggroomDown, eval_time: 9m}
      - {alertname: RinggroomDown, eval_time: 30m}
      - {alertname: RinggroomNotScraped, eval_time: 30m}

  - name: Replicas that never get ready page
    interval: 1m
    input_series:
      - series: ringgroom_ready{namespace="a", instance="one"}
        values: 0x10
    alert_rule_test:
      - alertname: RinggroomDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: a}
            exp_annotations:
              summary: No replica is ready.
              runbook_url: docs/kubernetes.md#ringgroomdown

  - name: Vanished replicas page, though another namespace is well
    interval: 1m
    input_series:
      - series: ringgroom_ready{namespace="a", instance="one"}
        values: 1x5 stale
      - series: ringgroom_ready{namespace="b", instance="two"}
        values: 1x120
    alert_rule_test:
      - {alertname: RinggroomDown, eval_time: 9m}
      - alertname: RinggroomDown
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, namespace: a}
            exp_annotations:
              summary: No replica is ready.
              runbook_url: docs/kubernetes.md#ringgroomdown

  - name: A service that was never scraped warns, and does not page
    interval: 1m
    input_series:
      - series: up{job="another"}
        values: 1x20
    alert_rule_test:
      - {alertname: RinggroomDown, eval_time: 20m}
      - alertname: RinggroomNotScraped
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Prometheus has no metrics from ringgroom, so no other alert can fire.
              runbook_url: docs/kubernetes.md#ringgroomnotscraped

  - name: Lasting failures page
    interval: 1m
    input_series:
      - series: ringgroom_calls_total{namespace="a", code="OK"}
        values: 0+90x30
      - series: ringgroom_calls_total{namespace="a", code="INTERNAL"}
        values: 0+5x30
      - series: ringgroom_calls_total{namespace="a", code="UNAVAILABLE"}
        values: 0+5x30
    alert_rule_test:
      - {alertname: RinggroomCallsFailing, eval_time: 9m}
      - alertname: RinggroomCallsFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: a}
            exp_annotations:
              summary: 10% of calls fail by the server's fault.
              runbook_url: docs/kubernetes.md#ringgroomcallsfailing
      - {alertname: RinggroomOverloaded, eval_time: 20m}

  - name: Callers' own faults do not page
    interval: 1m
    input_series:
      - series: ringgroom_calls_total{namespace="a", code="INVALID_ARGUMENT"}
        values: 0+90x30
      - series: ringgroom_calls_total{namespace="a", code="UNAUTHENTICATED"}
        values: 0+90x30
      - series: ringgroom_calls_total{namespace="a", code="CANCELLED"}
        values: 0+90x30
      - series: ringgroom_calls_total{namespace="a", code="DEADLINE_EXCEEDED"}
        values: 0+90x30
      - series: ringgroom_calls_total{namespace="a", code="INTERNAL"}
        values: 0x30
    alert_rule_test:
      - {alertname: RinggroomCallsFailing, eval_time: 30m}

  - name: A rollout does not page
    interval: 1m
    input_series:
      - series: ringgroom_calls_total{namespace="a", code="OK"}
        values: 0+10x30
      - series: ringgroom_calls_total{namespace="a", code="UNAVAILABLE"}
        values: 0x5 200+200x3 800x20
    alert_rule_test:
      - {alertname: RinggroomCallsFailing, eval_time: 12m}
      - {alertname: RinggroomCallsFailing, eval_time: 17m}

  - name: A few bad calls to a quiet service do not page, nor a small share at a busy one
    interval: 1m
    input_series:
      - series: ringgroom_calls_total{namespace="quiet", code="INTERNAL"}
        values: 0+1x30
      - series: ringgroom_calls_total{namespace="quiet", code="RESOURCE_EXHAUSTED"}
        values: 0+1x30
      - series: ringgroom_calls_total{namespace="busy", code="OK"}
        values: 0+900x30
      - series: ringgroom_calls_total{namespace="busy", code="INTERNAL"}
        values: 0+10x30
      - series: ringgroom_calls_total{namespace="busy", code="RESOURCE_EXHAUSTED"}
        values: 0+90x30
    alert_rule_test:
      - {alertname: RinggroomCallsFailing, eval_time: 30m}
      - {alertname: RinggroomOverloaded, eval_time: 30m}

  - name: Overload pages once the autoscaler has had its chance
    interval: 1m
    input_series:
      - series: ringgroom_calls_total{namespace="a", code="OK"}
        values: 0+60x30
      - series: ringgroom_calls_total{namespace="a", code="RESOURCE_EXHAUSTED"}
        values: 0+40x30
    alert_rule_test:
      - {alertname: RinggroomOverloaded, eval_time: 14m}
      - alertname: RinggroomOverloaded
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: a}
            exp_annotations:
              summary: 40% of calls are refused for lack of room.
              runbook_url: docs/kubernetes.md#ringgroomoverloaded
      - {alertname: RinggroomCallsFailing, eval_time: 25m}

  - name: One slow request in a hundred is fine, and one in five is not
    interval: 1m
    input_series:
      - series: ringgroom_queue_wait_seconds_bucket{namespace="a", le="10.0"}
        values: 0+99x30 3050+80x30
      - series: ringgroom_queue_wait_seconds_bucket{namespace="a", le="15.0"}
        values: 0+100x61
      - series: ringgroom_queue_wait_seconds_bucket{namespace="a", le="+Inf"}
        values: 0+100x61
      - series: ringgroom_change_latency_seconds_bucket{namespace="a", le="2.5"}
        values: 0+99x30 3050+80x30
      - series: ringgroom_change_latency_seconds_bucket{namespace="a", le="5.0"}
        values: 0+100x61
      - series: ringgroom_change_latency_seconds_bucket{namespace="a", le="+Inf"}
        values: 0+100x61
    alert_rule_test:
      - {alertname: RinggroomQueueSlow, eval_time: 30m}
      - {alertname: RinggroomChangesSlow, eval_time: 30m}
      - alertname: RinggroomQueueSlow
        eval_time: 1h
        exp_alerts:
          - exp_labels: {severity: warning, namespace: a}
            exp_annotations:
              summary: One request in twenty waits over 10 s for a worker.
              runbook_url: docs/kubernetes.md#ringgroomqueueslow
      - alertname: RinggroomChangesSlow
        eval_time: 1h
        exp_alerts:
          - exp_labels: {severity: warning, namespace: a}
            exp_annotations:
              summary: One change in twenty takes over 2.5 s to get a plan.
              runbook_url: docs/kubernetes.md#ringgroomchangesslow

  - name: Streams of both kinds count towards the limit
    interval: 1m
    input_series:
      - series: ringgroom_open_streams{instance="one", method="Reoptimize"}
        values: 70x60
      - series: ringgroom_open_streams{instance="one", method="StreamSolve"}
        values: 0x30 20x30
      - series: ringgroom_limit{instance="one", setting="max_streams"}
        values: 100x60
    alert_rule_test:
      - {alertname: RinggroomStreamsNearLimit, eval_time: 30m}
      - alertname: RinggroomStreamsNearLimit
        eval_time: 50m
        exp_alerts:
          - exp_labels: {severity: warning, instance: one}
            exp_annotations:
              summary: one has 90% of its streams open.
              runbook_url: docs/kubernetes.md#ringgroomstreamsnearlimit

  - name: Three lost workers warn. Two do not, nor do routine replacements
    interval: 1m
    input_series:
      - series: ringgroom_worker_restarts_total{namespace="a", cause="crash"}
        values: 0x30 1 2x10 3x10
      - series: ringgroom_worker_restarts_total{namespace="a", cause="cancel"}
        values: 0+9x60
      - series: ringgroom_worker_restarts_total{namespace="a", cause="recycle"}
        values: 0+9x60
    alert_rule_test:
      - {alertname: RinggroomWorkersFailing, eval_time: 40m}
      - alertname: RinggroomWorkersFailing
        eval_time: 50m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: a, cause: crash}
            exp_annotations:
              summary: Workers keep being replaced, with the cause crash.
              runbook_url: docs/kubernetes.md#ringgroomworkersfailing

  - name: A missing worker warns, unless the replica is still starting
    interval: 1m
    input_series:
      - series: ringgroom_workers{instance="one"}
        values: 0x15 3x15 2x15
      - series: ringgroom_ready{instance="one"}
        values: 0x15 1x31
      - series: ringgroom_limit{instance="one", setting="workers"}
        values: 2x47
    alert_rule_test:
      - {alertname: RinggroomWorkersMissing, eval_time: 15m}
      - {alertname: RinggroomWorkersMissing, eval_time: 30m}
      - alertname: RinggroomWorkersMissing
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning, instance: one}
            exp_annotations:
              summary: one cannot replace its workers.
              runbook_url: docs/kubernetes.md#ringgroomworkersmissing

  - name: A second restart warns. Other programs' restarts do not
    interval: 1m
    input_series:
      - series: process_start_time_seconds{instance="one"}
        values: 1x10 2x10 3x10
      - series: ringgroom_ready{instance="one"}
        values: 1x32
      - series: process_start_time_seconds{instance="another"}
        values: 0+1x32
    alert_rule_test:
      - {alertname: RinggroomRestarting, eval_time: 20m}
      - alertname: RinggroomRestarting
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, instance: one}
            exp_annotations:
              summary: one restarted 2 times in 30 minutes.
              runbook_url: docs/kubernetes.md#ringgroomrestarting

  - name: A rotation that stays broken warns
    interval: 1m
    input_series:
      - series: ringgroom_reload_failing{instance="one", files="tls"}
        values: 1x3 0x10 1x15
    alert_rule_test:
      - {alertname: RinggroomReloadFailing, eval_time: 3m}
      - alertname: RinggroomReloadFailing
        eval_time: 28m
        exp_alerts:
          - exp_labels: {severity: warning, instance: one, files: tls}
            exp_annotations:
              summary: one cannot use its new tls files.
              runbook_url: docs/kubernetes.md#ringgroomreloadfailing

  - name: A certificate with ten days left warns until it is renewed
    interval: 1m
    input_series:
      - series: ringgroom_certificate_expiry_timestamp_seconds{instance="one", setting="tls_cert"}
        values: 864000x70 7776000x10
    alert_rule_test:
      - alertname: RinggroomCertificateExpiring
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, instance: one, setting: tls_cert}
            exp_annotations:
              summary: one has a certificate with 10 days left.
              runbook_url: docs/kubernetes.md#ringgroomcertificateexpiring
      - {alertname: RinggroomCertificateExpiring, eval_time: 75m}
