# docs/operations.md says what to do about each.
groups:
  - name: sortition
    rules:
      - alert: SortitionErrorRate
        expr: |
          sum(rate(http_requests_total{job="sortition", status=~"5..", route!="/ready"}[5m]))
            / sum(rate(http_requests_total{job="sortition", route!~"/health|/ready|/metrics"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations: {summary: Over 1% of requests fail.}

      - alert: SortitionSlowAssignments
        expr: histogram_quantile(0.99, sum by (le) (rate(assignment_latency_seconds_bucket[5m]))) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The p99 of assignment is over 500 ms.}

      # A config is parsed once for each change, often only at start, so a rate would miss it.
      # These take the share since start, for as long as a broken config is being served.
      - alert: SortitionConfigParseErrors
        expr: config_parse_errors_total / config_parse_total > 0.01 and broken_configs > 0
        labels: {severity: warning}
        annotations: {summary: Over 1% of stored configs are in no known form.}

      - alert: SortitionConfigValidationErrors
        expr: config_validation_errors_total / config_parse_total > 0.01 and broken_configs > 0
        labels: {severity: warning}
        annotations: {summary: Over 1% of stored configs have a faulty field.}

      - alert: SortitionEnrollRollbackFailed
        expr: sum(increase(consumer_graph_enroll_total{status="error_rollback_failed"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: An enrollment could be neither queued nor rolled back.}

      - alert: SortitionBackfillsDeadLettered
        expr: max(backfill_queue_depth{state="dead"}) > 0
        labels: {severity: warning}
        annotations: {summary: There are backfill requests in the dead-letter queue.}

      - alert: SortitionBackfillsWaiting
        expr: max(backfill_oldest_wait_seconds) > 3600
        for: 10m
        labels: {severity: warning}
        annotations: {summary: A user has waited over an hour for their backfill.}

      # Many events behind, or a few that do not move.
      - alert: SortitionConsumerLag
        expr: |
          sum by (source) (consumer_lag) > 10000
            or (sum by (source) (consumer_lag) > 0
                unless sum by (source) (rate(stream_events_total[5m])) > 0)
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The stream gate is behind on {{ $labels.source }}."}

      - alert: SortitionSampleRatioMismatch
        expr: max by (experiment) (sample_ratio_mismatch) == 1
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "The units of {{ $labels.experiment }} did not split as planned."}

      - alert: SortitionDown
        expr: up{job="sortition"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer."}
