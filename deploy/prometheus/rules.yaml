# After a change, run `python -m deploy.generate` to bring the Operator's copy up to date.
#
# Each namespace is one installation. Outside Kubernetes the label is absent, which works too.
groups:
  - name: ringgroom.records
    rules:
      - record: namespace_code:ringgroom_calls:rate5m
        expr: sum by (namespace, code) (rate(ringgroom_calls_total[5m]))
      - record: namespace:ringgroom_calls:rate5m
        expr: sum by (namespace) (namespace_code:ringgroom_calls:rate5m)
      # The server's faults alone: not bad requests, bad tokens, deadlines or cancelled calls.
      - record: namespace:ringgroom_failed_calls:rate5m
        expr: sum by (namespace) (namespace_code:ringgroom_calls:rate5m{code=~"INTERNAL|UNAVAILABLE"})
      - record: namespace:ringgroom_refused_calls:rate5m
        expr: sum by (namespace) (namespace_code:ringgroom_calls:rate5m{code="RESOURCE_EXHAUSTED"})
      - record: namespace:ringgroom_queue_wait_seconds:p95_5m
        expr: histogram_quantile(0.95, sum by (namespace, le) (rate(ringgroom_queue_wait_seconds_bucket[5m])))
      - record: namespace:ringgroom_change_latency_seconds:p95_5m
        expr: histogram_quantile(0.95, sum by (namespace, le) (rate(ringgroom_change_latency_seconds_bucket[5m])))

  # Callers are going without answers. Each `for` outlasts a rollout or a burst, and the floor of
  # 0.03 a second (nine calls in five minutes) keeps a few calls to a quiet service from paging.
  - name: ringgroom.pages
    rules:
      - alert: RinggroomDown
        # The day's memory keeps the namespace in view once its last pod has gone.
        expr: |
          group by (namespace) (last_over_time(ringgroom_ready[1d]))
            unless on (namespace) ringgroom_ready == 1
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No replica is ready.
          runbook_url: docs/kubernetes.md#ringgroomdown
      - alert: RinggroomCallsFailing
        expr: |
          (namespace:ringgroom_failed_calls:rate5m > 0.03) / namespace:ringgroom_calls:rate5m > 0.05
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail by the server's fault."
          runbook_url: docs/kubernetes.md#ringgroomcallsfailing
      - alert: RinggroomOverloaded
        expr: |
          (namespace:ringgroom_refused_calls:rate5m > 0.03) / namespace:ringgroom_calls:rate5m > 0.25
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls are refused for lack of room."
          runbook_url: docs/kubernetes.md#ringgroomoverloaded

  # Callers still get answers. These can wait for working hours.
  - name: ringgroom.warnings
    rules:
      - alert: RinggroomQueueSlow
        expr: namespace:ringgroom_queue_wait_seconds:p95_5m > 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: One request in twenty waits over 10 s for a worker.
          runbook_url: docs/kubernetes.md#ringgroomqueueslow
      - alert: RinggroomChangesSlow
        expr: namespace:ringgroom_change_latency_seconds:p95_5m > 2.5
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: One change in twenty takes over 2.5 s to get a plan.
          runbook_url: docs/kubernetes.md#ringgroomchangesslow
      - alert: RinggroomStreamsNearLimit
        expr: |
          sum without (method) (ringgroom_open_streams)
            / ignoring (setting) ringgroom_limit{setting="max_streams"} > 0.8
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has {{ $value | humanizePercentage }} of its streams open."
          runbook_url: docs/kubernetes.md#ringgroomstreamsnearlimit
      - alert: RinggroomWorkersFailing
        expr: |
          sum by (namespace, cause) (
            increase(ringgroom_worker_restarts_total{cause=~"crash|hang|memory"}[30m])
          ) > 2.5
        labels:
          severity: warning
        annotations:
          summary: "Workers keep being replaced, with the cause {{ $labels.cause }}."
          runbook_url: docs/kubernetes.md#ringgroomworkersfailing
      - alert: RinggroomWorkersMissing
        # A whole pool has one worker more than the setting.
        expr: |
          ringgroom_workers <= ignoring (setting) ringgroom_limit{setting="workers"}
            and ringgroom_ready == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot replace its workers."
          runbook_url: docs/kubernetes.md#ringgroomworkersmissing
      - alert: RinggroomRestarting
        expr: |
          changes(process_start_time_seconds[30m]) >= 2
            and on (job, instance) last_over_time(ringgroom_ready[30m])
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} restarted {{ $value }} times in 30 minutes."
          runbook_url: docs/kubernetes.md#ringgroomrestarting
      - alert: RinggroomReloadFailing
        expr: ringgroom_reload_failing == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot use its new {{ $labels.files }} files."
          runbook_url: docs/kubernetes.md#ringgroomreloadfailing
      - alert: RinggroomCertificateExpiring
        expr: (ringgroom_certificate_expiry_timestamp_seconds - time()) / 86400 < 14
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} has a certificate with {{ printf "%.0f" $value }} days left.'
          runbook_url: docs/kubernetes.md#ringgroomcertificateexpiring
      - alert: RinggroomNotScraped
        expr: absent_over_time(ringgroom_ready[1d])
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Prometheus has no metrics from ringgroom, so no other alert can fire.
          runbook_url: docs/kubernetes.md#ringgroomnotscraped
