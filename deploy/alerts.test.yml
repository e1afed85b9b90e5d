# promtool test rules deploy/alerts.test.yml
# Each series has a sample a minute, and _ is a minute in which it does not exist.
rule_files: [alerts.yml]

tests:
  - name: counters that are born at their first event
    interval: 1m
    input_series:
      - { series: 'fluxfloor_dependency_up{dependency="queue"}', values: 1x120 }
      - { series: 'fluxfloor_cache_requests_total{result="damaged"}', values: _x20 1x100 }
      - { series: 'fluxfloor_http_request_seconds_count{status="500"}', values: _x20 1x100 }
      - { series: 'fluxfloor_job_failures_total{kind="batch",code="internal"}', values: _x20 4x100 }
      - { series: fluxfloor_webhook_failures_total, values: _x20 1x100 }
    promql_expr_test:
      - { eval_time: 19m, expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})' }
      - eval_time: 22m
        expr: *firing
        exp_samples:
          - { labels: '{alertname="FluxfloorCacheDamaged"}', value: 1 }
          - { labels: '{alertname="FluxfloorApiErrors"}', value: 1 }
          - { labels: '{alertname="FluxfloorJobsFailing"}', value: 1 }
          - { labels: '{alertname="FluxfloorWebhookFailing"}', value: 1 }
      - { eval_time: 90m, expr: *firing }

  - name: counters that grow later
    interval: 1m
    input_series:
      - { series: 'fluxfloor_dependency_up{dependency="queue"}', values: 1x100 }
      - { series: 'fluxfloor_cache_requests_total{result="damaged"}', values: 1x80 2x20 }
      - { series: 'fluxfloor_http_request_seconds_count{status="507"}', values: 1x80 2x20 }
      - { series: fluxfloor_enqueue_failures_total, values: 0x80 1+12x20 }
    promql_expr_test:
      - { eval_time: 79m, expr: *firing }
      - eval_time: 90m
        expr: *firing
        exp_samples:
          - { labels: '{alertname="FluxfloorCacheDamaged"}', value: 1 }
          - { labels: '{alertname="FluxfloorApiErrors"}', value: 1 }
          - { labels: '{alertname="FluxfloorEnqueueFailing"}', value: 1 }

  - name: a busy and healthy deployment, with one slip in enqueueing
    interval: 1m
    input_series:
      - { series: 'fluxfloor_dependency_up{dependency="queue"}', values: 1x20 0 1x20 }
      - { series: fluxfloor_enqueue_failures_total, values: 0x20 1x20 }
      - { series: 'fluxfloor_queue_jobs{state="waiting"}', values: 9x40 }
      - { series: 'fluxfloor_queue_jobs{state="active"}', values: 1x40 }
      - { series: 'fluxfloor_http_request_seconds_count{status="503"}', values: 0+5x40 }
      - { series: 'fluxfloor_cache_requests_total{result="miss"}', values: 0+5x40 }
      - { series: 'fluxfloor_job_seconds_bucket{kind="batch",le="10"}', values: 0+9x40 }
      - { series: 'fluxfloor_job_seconds_bucket{kind="batch",le="+Inf"}', values: 0+9x40 }
      - { series: 'fluxfloor_schedule_drift{schedule="a"}', values: 0x40 }
      - { series: fluxfloor_results_storage_full, values: 0x40 }
    promql_expr_test:
      - { eval_time: 40m, expr: 'count_over_time(ALERTS{alertstate="firing"}[40m])' }

  - name: states that last
    interval: 1m
    input_series:
      - { series: 'fluxfloor_dependency_up{dependency="queue"}', values: 0x20 }
      - { series: 'fluxfloor_queue_jobs{state="waiting"}', values: 9x20 }
      - { series: 'fluxfloor_queue_jobs{state="active"}', values: 0x20 }
      - { series: 'fluxfloor_job_seconds_bucket{kind="batch",le="300"}', values: 0x20 }
      - { series: 'fluxfloor_job_seconds_bucket{kind="batch",le="1000"}', values: 0+1x20 }
      - { series: 'fluxfloor_job_seconds_bucket{kind="batch",le="+Inf"}', values: 0+1x20 }
      - { series: 'fluxfloor_schedule_drift{schedule="a"}', values: 1x20 }
      - { series: 'fluxfloor_schedule_verdict{schedule="b",verdict="failed"}', values: 1x20 }
      - { series: fluxfloor_results_storage_full, values: 1x20 }
    promql_expr_test:
      - eval_time: 20m
        expr: *firing
        exp_samples:
          - { labels: '{alertname="FluxfloorDependencyDown"}', value: 1 }
          - { labels: '{alertname="FluxfloorQueueStalled"}', value: 1 }
          - { labels: '{alertname="FluxfloorSlowBatches"}', value: 1 }
          - { labels: '{alertname="FluxfloorDrift"}', value: 1 }
          - { labels: '{alertname="FluxfloorScheduleFailed"}', value: 1 }
          - { labels: '{alertname="FluxfloorStorageFull"}', value: 1 }

  - name: nothing to scrape
    promql_expr_test:
      - eval_time: 6m
        expr: *firing
        exp_samples: [{ labels: '{alertname="FluxfloorApiDown"}', value: 1 }]
