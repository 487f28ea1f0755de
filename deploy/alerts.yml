# docs/how-to/answer-an-alert.md says what to do about each.
groups:
  - name: sortition
    rules:
      - alert: SortitionErrorRate
        expr: |
          sum(rate(http_requests_total{job="sortition", status=~"5..", route!="/ready"}[5m]))
            / sum(rate(http_requests_total{job="sortition", route!~"/health|/ready|/metrics"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations: {summary: Over 1% of requests fail with a 5xx status.}

      - alert: SortitionSlowAssignments
        expr: histogram_quantile(0.99, sum by (le) (rate(assignment_latency_seconds_bucket[5m]))) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The p99 latency of assignment requests is over 500 ms.}

      # A config is parsed once for each change, often only at start, so a rate would miss it.
      # These take the share since start, for as long as a broken config is being served.
      - alert: SortitionConfigParseErrors
        expr: config_parse_errors_total / config_parse_total > 0.01 and broken_configs > 0
        labels: {severity: warning}
        annotations: {summary: Over 1% of stored configs cannot be parsed.}

      - alert: SortitionConfigValidationErrors
        expr: config_validation_errors_total / config_parse_total > 0.01 and broken_configs > 0
        labels: {severity: warning}
        annotations: {summary: Over 1% of stored configs have an invalid field.}

      - alert: SortitionEnrollRollbackFailed
        expr: sum(increase(consumer_graph_enroll_total{status="error_rollback_failed"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: An enrollment could not be rolled back after its backfill request failed.}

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

      - alert: SortitionGateStopped
        expr: rate(stream_polls_total[5m]) == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "The stream gate of {{ $labels.instance }} has stopped on {{ $labels.source }}."}

      - alert: SortitionGateGone
        expr: count(last_over_time(stream_polls_total[1d])) unless count(stream_polls_total)
        for: 5m
        labels: {severity: critical}
        annotations: {summary: No stream gate is running.}

      # A new process can count before its first scrape, which shows as no increase. So in these,
      # a series that was not there an hour ago counts whole.
      - alert: SortitionStreamEventsLost
        expr: |
          sum by (source) (increase(stream_events_lost_total[1h]) > 0
            or (stream_events_lost_total > 0 unless stream_events_lost_total offset 1h))
        labels: {severity: critical}
        annotations: {summary: "Some {{ $labels.source }} were lost: retention removed them unread, or they were skipped as corrupt."}

      - alert: SortitionStreamCorruptBatch
        expr: sum by (source) (stream_partitions_blocked) > 0
        labels: {severity: critical}
        annotations: {summary: "A corrupt batch blocks a partition of {{ $labels.source }}."}

      - alert: SortitionStreamEventsDeadLettered
        expr: |
          sum by (source) (increase(stream_events_total{outcome="dead_lettered"}[1h]) > 0
            or (stream_events_total{outcome="dead_lettered"} > 0 unless stream_events_total offset 1h))
        labels: {severity: warning}
        annotations: {summary: "Some {{ $labels.source }} were dead-lettered."}

      - alert: SortitionStreamEventsDroppedWithoutCache
        expr: |
          sum by (source) (increase(stream_events_dropped_without_cache_total[1h]) > 0
            or (stream_events_dropped_without_cache_total > 0
                unless stream_events_dropped_without_cache_total offset 1h))
        labels: {severity: info}
        annotations: {summary: "Some {{ $labels.source }} were dropped while the cache was down."}

      - alert: SortitionStreamAllIgnored
        expr: |
          sum by (source) (increase(stream_events_total{outcome="ignored"}[6h])) > 1000
            unless sum by (source) (increase(stream_events_total{outcome!="ignored"}[6h])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "All {{ $labels.source }} of the last 6 hours were ignored, because none was a finished purchase."}

      - alert: SortitionDependencyDown
        expr: dependency_up == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "The {{ $labels.dependency }} of {{ $labels.instance }} is unreachable or unusable."}

      - alert: SortitionSampleRatioMismatch
        expr: max by (experiment) (sample_ratio_mismatch) == 1
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "The experiment {{ $labels.experiment }} has a sample ratio mismatch."}

      - alert: SortitionGuardrailPaused
        expr: max by (experiment, metric) (guardrail_paused) == 1
        labels: {severity: warning}
        annotations: {summary: "The guardrail metric {{ $labels.metric }} paused the experiment {{ $labels.experiment }}."}

      - alert: SortitionAnalysesFailing
        expr: sum(increase(analyses_total{outcome="failed"}[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Analyses are failing, so a guardrail may not pause a harmful experiment."}

      - alert: SortitionDown
        expr: up{job="sortition"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Prometheus cannot scrape {{ $labels.instance }}."}
