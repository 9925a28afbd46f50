global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: tarjoman
    static_configs:
      # Each replica's admin_listen, or its listen if it has none.
      - targets: ["tarjoman:2211"]
