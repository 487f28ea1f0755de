global:
  scrape_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: sortition
    static_configs:
      - targets: ["api:8000", "worker:8000", "consumer:8000"]
