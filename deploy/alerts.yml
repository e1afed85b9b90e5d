# Prometheus rules. prometheus.yml says what to scrape, and alerts.test.yml tests them.
# A counter is born at its first event, which increase() cannot see. So one that did not exist at
# the start of a window counts whole: (x unless x offset window) or increase(x[window]).
groups:
  - name: fluxfloor
    rules:
      - alert: FluxfloorApiDown
        expr: absent(fluxfloor_dependency_up)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No API replica answers a scrape.

      - alert: FluxfloorDependencyDown
        expr: min by (dependency) (fluxfloor_dependency_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The API cannot reach {{ $labels.dependency }}. Its /readyz gives the cause.

      - alert: FluxfloorEnqueueFailing
        expr: sum(increase(fluxfloor_enqueue_failures_total[3m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The queue keeps refusing jobs, so sweeps stall. The API's /readyz gives the cause.

      - alert: FluxfloorStorageFull
        expr: max(fluxfloor_results_storage_full) == 1
        labels: { severity: critical }
        annotations:
          summary: The store takes no more terms. Delete sweeps, or give Postgres more room.

      - alert: FluxfloorQueueStalled
        expr: >-
          max(fluxfloor_queue_jobs{state="waiting"}) > 0
          and max(fluxfloor_queue_jobs{state="active"}) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Jobs wait and no worker takes them. Check that workers of the API's version run.

      - alert: FluxfloorJobsFailing
        expr: >-
          sum by (kind, code) (
            (fluxfloor_job_failures_total
              unless fluxfloor_job_failures_total offset 15m)
            or increase(fluxfloor_job_failures_total[15m])
          ) > 3
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.kind }} jobs keep failing with {{ $labels.code }}."

      - alert: FluxfloorSlowBatches
        expr: >-
          histogram_quantile(0.9, sum by (le) (rate(fluxfloor_job_seconds_bucket{kind="batch"}[1h])))
          > 300
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Batches take over five minutes, and small sweeps wait behind them.

      - alert: FluxfloorCacheDamaged
        expr: >-
          sum by (instance) (
            (fluxfloor_cache_requests_total{result="damaged"}
              unless fluxfloor_cache_requests_total{result="damaged"} offset 1h)
            or increase(fluxfloor_cache_requests_total{result="damaged"}[1h])
          ) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} found a damaged file in its cache. Check its disk."

      - alert: FluxfloorApiErrors
        expr: >-
          sum (
            (fluxfloor_http_request_seconds_count{status=~"500|507"}
              unless fluxfloor_http_request_seconds_count{status=~"500|507"} offset 15m)
            or increase(fluxfloor_http_request_seconds_count{status=~"500|507"}[15m])
          ) > 0
        labels: { severity: warning }
        annotations:
          summary: The API met an internal fault or a full disk.

      - alert: FluxfloorDrift
        expr: max by (schedule) (fluxfloor_schedule_drift) == 1
        labels: { severity: warning }
        annotations:
          summary: The limits of {{ $labels.schedule }} have drifted from its baseline.

      - alert: FluxfloorScheduleFailed
        expr: max by (schedule) (fluxfloor_schedule_verdict{verdict="failed"}) == 1
        labels: { severity: warning }
        annotations:
          summary: The last run of {{ $labels.schedule }} failed.

      - alert: FluxfloorWebhookFailing
        expr: >-
          sum (
            (fluxfloor_webhook_failures_total
              unless fluxfloor_webhook_failures_total offset 1h)
            or increase(fluxfloor_webhook_failures_total[1h])
          ) > 0
        labels: { severity: warning }
        annotations:
          summary: Verdicts do not reach FLUXFLOOR_WEBHOOK_URL.
