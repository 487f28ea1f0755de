# Each alert is quiet while all is well, and fires once it is not. Run by `make check-alerts`.
rule_files: [../../deploy/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'http_requests_total{job="sortition",route="/a",status="200"}', values: 0+98x40}
      - {series: 'http_requests_total{job="sortition",route="/a",status="503"}', values: 0x10 2+2x30}
    alert_rule_test:
      - {alertname: SortitionErrorRate, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionErrorRate
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Over 1% of requests fail with a 5xx status.}
  - interval: 1m
    input_series:
      - {series: 'assignment_latency_seconds_bucket{le="0.5"}', values: 0+100x10 1090+90x30}
      - {series: 'assignment_latency_seconds_bucket{le="1.0"}', values: 0+100x41}
      - {series: 'assignment_latency_seconds_bucket{le="+Inf"}', values: 0+100x41}
    alert_rule_test:
      - {alertname: SortitionSlowAssignments, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionSlowAssignments
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The p99 latency of assignment requests is over 500 ms.}
  - interval: 1m
    input_series:
      - {series: 'config_parse_total', values: 50x40}
      - {series: 'config_parse_errors_total', values: 1x40}
      - {series: 'broken_configs', values: 0x10 1x30}
    alert_rule_test:
      - {alertname: SortitionConfigParseErrors, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionConfigParseErrors
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Over 1% of stored configs cannot be parsed.}
  - interval: 1m
    input_series:
      - {series: 'config_parse_total', values: 50x40}
      - {series: 'config_validation_errors_total', values: 0x10 1x30}
      - {series: 'broken_configs', values: 1x40}
    alert_rule_test:
      - {alertname: SortitionConfigValidationErrors, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionConfigValidationErrors
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Over 1% of stored configs have an invalid field.}
  - interval: 1m
    input_series:
      - {series: 'consumer_graph_enroll_total{status="error_rollback_failed"}', values: 0x25 1x15}
    alert_rule_test:
      - {alertname: SortitionEnrollRollbackFailed, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionEnrollRollbackFailed
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: An enrollment could not be rolled back after its backfill request failed.}
  - interval: 1m
    input_series:
      - {series: 'backfill_queue_depth{state="dead"}', values: 0x10 1x30}
    alert_rule_test:
      - {alertname: SortitionBackfillsDeadLettered, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionBackfillsDeadLettered
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: There are backfill requests in the dead-letter queue.}
  - interval: 1m
    input_series:
      - {series: 'backfill_oldest_wait_seconds', values: 3000+60x40}
    alert_rule_test:
      - {alertname: SortitionBackfillsWaiting, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionBackfillsWaiting
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A user has waited over an hour for their backfill.}
  - interval: 1m
    input_series:
      - {series: 'consumer_lag{source="receipts"}', values: 5x40}
      - {series: 'stream_events_total{source="receipts"}', values: 0+9x10 90x30}
    alert_rule_test:
      - {alertname: SortitionConsumerLag, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionConsumerLag
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, source: receipts}
            exp_annotations: {summary: The stream gate is behind on receipts.}
  - interval: 1m
    input_series:
      - {series: 'sample_ratio_mismatch{experiment="x"}', values: 0x10 1x30}
    alert_rule_test:
      - {alertname: SortitionSampleRatioMismatch, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionSampleRatioMismatch
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, experiment: x}
            exp_annotations: {summary: The experiment x has a sample ratio mismatch.}
  - interval: 1m
    input_series:
      - {series: 'guardrail_paused{experiment="x",metric="crashed"}', values: _x10 1x30}
      - {series: 'analyses_total{outcome="failed"}', values: 0x10 1+1x30}
    alert_rule_test:
      - {alertname: SortitionGuardrailPaused, eval_time: 5m, exp_alerts: []}
      - {alertname: SortitionAnalysesFailing, eval_time: 15m, exp_alerts: []}
      - alertname: SortitionGuardrailPaused
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, experiment: x, metric: crashed}
            exp_annotations: {summary: The guardrail metric crashed paused the experiment x.}
      - alertname: SortitionAnalysesFailing
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Analyses are failing, so a guardrail may not pause a harmful experiment."}
  - interval: 1m
    input_series:
      - {series: 'up{job="sortition",instance="api"}', values: 1x10 0x30}
    alert_rule_test:
      - {alertname: SortitionDown, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionDown
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, job: sortition, instance: api}
            exp_annotations: {summary: Prometheus cannot scrape api.}
  - interval: 1m
    input_series:
      - {series: 'stream_polls_total{instance="c",source="receipts"}', values: 0+99x10 990x30}
      - {series: 'stream_polls_total{instance="c",source="factoids"}', values: 0+99x40}
    alert_rule_test:
      - {alertname: SortitionGateStopped, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionGateStopped
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, instance: c, source: receipts}
            exp_annotations: {summary: The stream gate of c has stopped on receipts.}
  - interval: 1m
    input_series:
      - {series: 'stream_polls_total{source="receipts"}', values: 0+99x10 stale}
    alert_rule_test:
      - {alertname: SortitionGateGone, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionGateGone
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No stream gate is running.}
  - interval: 1m
    input_series:
      - {series: 'stream_events_lost_total{source="factoids"}', values: 0x20 5x100}
      - {series: 'stream_events_lost_total{source="receipts"}', values: _x20 5x100}
    alert_rule_test:
      - {alertname: SortitionStreamEventsLost, eval_time: 10m, exp_alerts: []}
      - {alertname: SortitionStreamEventsLost, eval_time: 110m, exp_alerts: []}
      - alertname: SortitionStreamEventsLost
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, source: factoids}
            exp_annotations: {summary: "Some factoids were lost: retention removed them unread, or they were skipped as corrupt."}
          - exp_labels: {severity: critical, source: receipts}
            exp_annotations: {summary: "Some receipts were lost: retention removed them unread, or they were skipped as corrupt."}
  - interval: 1m
    input_series:
      - {series: 'stream_partitions_blocked{source="factoids"}', values: 0x40}
      - {series: 'stream_partitions_blocked{source="receipts"}', values: 0x20 1x20}
    alert_rule_test:
      - {alertname: SortitionStreamCorruptBatch, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionStreamCorruptBatch
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, source: receipts}
            exp_annotations: {summary: A corrupt batch blocks a partition of receipts.}
  - interval: 1m
    input_series:
      - {series: 'stream_events_total{source="factoids",outcome="dead_lettered"}', values: 0x20 5x100}
      - {series: 'stream_events_total{source="receipts",outcome="dead_lettered"}', values: _x20 5x100}
    alert_rule_test:
      - {alertname: SortitionStreamEventsDeadLettered, eval_time: 10m, exp_alerts: []}
      - {alertname: SortitionStreamEventsDeadLettered, eval_time: 110m, exp_alerts: []}
      - alertname: SortitionStreamEventsDeadLettered
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, source: factoids}
            exp_annotations: {summary: Some factoids were dead-lettered.}
          - exp_labels: {severity: warning, source: receipts}
            exp_annotations: {summary: Some receipts were dead-lettered.}
  - interval: 1m
    input_series:
      - {series: 'stream_events_dropped_without_cache_total{source="factoids"}', values: 0x20 5x100}
      - {series: 'stream_events_dropped_without_cache_total{source="receipts"}', values: _x20 5x100}
    alert_rule_test:
      - {alertname: SortitionStreamEventsDroppedWithoutCache, eval_time: 10m, exp_alerts: []}
      - {alertname: SortitionStreamEventsDroppedWithoutCache, eval_time: 110m, exp_alerts: []}
      - alertname: SortitionStreamEventsDroppedWithoutCache
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: info, source: factoids}
            exp_annotations: {summary: Some factoids were dropped while the cache was down.}
          - exp_labels: {severity: info, source: receipts}
            exp_annotations: {summary: Some receipts were dropped while the cache was down.}
  - interval: 1m
    input_series:
      - {series: 'stream_events_total{source="receipts",outcome="ignored"}', values: 0+90x40}
      - {series: 'stream_events_total{source="receipts",outcome="dropped"}', values: 0x40}
      - {series: 'stream_events_total{source="factoids",outcome="ignored"}', values: 0+90x40}
      - {series: 'stream_events_total{source="factoids",outcome="dropped"}', values: 0+1x40}
    alert_rule_test:
      - {alertname: SortitionStreamAllIgnored, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionStreamAllIgnored
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, source: receipts}
            exp_annotations: {summary: "All receipts of the last 6 hours were ignored, because none was a finished purchase."}
  - interval: 1m
    input_series:
      - {series: 'dependency_up{instance="c",dependency="stream"}', values: 1x10 0x30}
    alert_rule_test:
      - {alertname: SortitionDependencyDown, eval_time: 10m, exp_alerts: []}
      - alertname: SortitionDependencyDown
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, instance: c, dependency: stream}
            exp_annotations: {summary: The stream of c is unreachable or unusable.}
