# promtool test rules alerts.test.yml
# Each alert waits, then fires for the series that is in trouble and not for its neighbour.
rule_files:
  - alerts.yml

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="tarjoman", instance="a"}'
        values: 0x30
      - series: 'up{job="tarjoman", instance="b"}'
        values: 1x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanDown, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanDown
        exp_alerts:
          - exp_labels: { severity: critical, job: tarjoman, instance: a }
            exp_annotations:
              summary: "a does not answer."

  - interval: 1m
    input_series:
      - series: 'tarjoman_target_up{target="loc", instance="a"}'
        values: 0x30
      - series: 'tarjoman_target_up{target="bnf", instance="a"}'
        values: 0x30
      - series: 'tarjoman_target_up{target="bnf", instance="b"}'
        values: 1x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanTargetDown, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanTargetDown
        exp_alerts:
          - exp_labels: { severity: warning, target: loc }
            exp_annotations:
              summary: "No replica gets an answer from loc."

  - interval: 1m
    input_series:
      - series: 'tarjoman_requests_total{database="union", outcome="error"}'
        values: 0+10x30
      - series: 'tarjoman_requests_total{database="union", outcome="ok"}'
        values: 0+90x30
      - series: 'tarjoman_requests_total{database="other", outcome="error"}'
        values: 0+1x30
      - series: 'tarjoman_requests_total{database="other", outcome="invalid"}'
        values: 0+99x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanRequestsFailing, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanRequestsFailing
        exp_alerts:
          - exp_labels: { severity: critical, database: union }
            exp_annotations:
              summary: "Over 5% of the requests to union fail."

  - interval: 1m
    input_series:
      - series: 'tarjoman_request_duration_seconds_bucket{operation="search", database="union", le="5.0"}'
        values: 0+80x30
      - series: 'tarjoman_request_duration_seconds_bucket{operation="search", database="union", le="10.0"}'
        values: 0+100x30
      - series: 'tarjoman_request_duration_seconds_bucket{operation="search", database="union", le="+Inf"}'
        values: 0+100x30
      - series: 'tarjoman_request_duration_seconds_bucket{operation="search", database="other", le="5.0"}'
        values: 0+100x30
      - series: 'tarjoman_request_duration_seconds_bucket{operation="search", database="other", le="+Inf"}'
        values: 0+100x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanSearchesSlow, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanSearchesSlow
        exp_alerts:
          - exp_labels: { severity: warning, database: union }
            exp_annotations:
              summary: "One search in twenty of union takes over 5 seconds."

  - interval: 1m
    input_series:
      - series: 'tarjoman_target_requests_total{target="loc", outcome="throttled"}'
        values: 0+1x30
      - series: 'tarjoman_target_requests_total{target="bnf", outcome="throttled"}'
        values: 7x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanTargetThrottled, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanTargetThrottled
        exp_alerts:
          - exp_labels: { severity: warning, target: loc }
            exp_annotations:
              summary: "Requests to loc are shed: it is past its rate or connections, or asks for pauses."

  - interval: 1m
    input_series:
      - series: 'tarjoman_connections{instance="a", protocol="z3950"}'
        values: 1000x30
      - series: 'tarjoman_connections{instance="a", protocol="http"}'
        values: 900x30
      - series: 'tarjoman_connections_limit{instance="a"}'
        values: 2000x30
      - series: 'tarjoman_connections{instance="b", protocol="http"}'
        values: 1900x30
      - series: 'tarjoman_connections_limit{instance="b"}'
        values: 4000x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanNearlyFull, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanNearlyFull
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "a has over 90% of limits.connections."

  - interval: 1m
    input_series:
      - series: 'tarjoman_event_loop_lag_seconds_sum{instance="a"}'
        values: 0+20x30
      - series: 'tarjoman_event_loop_lag_seconds_count{instance="a"}'
        values: 0+100x30
      - series: 'tarjoman_event_loop_lag_seconds_sum{instance="b"}'
        values: 0+1x30
      - series: 'tarjoman_event_loop_lag_seconds_count{instance="b"}'
        values: 0+100x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanOverloaded, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanOverloaded
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "a is short of CPU; add workers or replicas."

  - interval: 1m
    input_series:
      - series: 'tarjoman_config_reload_successful{instance="a"}'
        values: 0x30
      - series: 'tarjoman_config_reload_successful{instance="b"}'
        values: 0 0 1x28
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanReloadFailed, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanReloadFailed
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "a refused its configuration, and would not start with it."

  - interval: 1m
    input_series:
      - series: 'tarjoman_redis_failing{instance="a"}'
        values: 1x30
      - series: 'tarjoman_redis_failing{instance="b"}'
        values: 1 1 0x28
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanRedisAway, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanRedisAway
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "a has lost Redis, so it keeps targets' rates alone."

  - interval: 1m
    input_series:
      - series: 'tarjoman_log_lines_dropped_total{instance="a"}'
        values: 0+5x30
      - series: 'tarjoman_log_lines_dropped_total{instance="b"}'
        values: 5x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanLogStalled, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanLogStalled
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "Nothing reads the log of a."

  - interval: 1m
    input_series:
      - series: 'tarjoman_target_deliveries_total{target="loc", outcome="none"}'
        values: 0+2x30
      - series: 'tarjoman_target_deliveries_total{target="bnf", outcome="none"}'
        values: 0+2x30
      - series: 'tarjoman_target_deliveries_total{target="bnf", outcome="records"}'
        values: 0+20x30
      - series: 'tarjoman_target_deliveries_total{target="quiet", outcome="none"}'
        values: 0x12 1x18
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanTargetNotDelivering, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanTargetNotDelivering
        exp_alerts:
          - exp_labels: { severity: warning, target: loc }
            exp_annotations:
              summary: "loc counts records, but most requests for them bring none."

  - interval: 1m
    input_series:
      - series: 'tarjoman_mirror_up{target="loc", mirror="0"}'
        values: 0x30
      - series: 'tarjoman_mirror_up{target="loc", mirror="1"}'
        values: 1x30
    alert_rule_test:
      - { eval_time: 1m, alertname: TarjomanMirrorDown, exp_alerts: [] }
      - eval_time: 25m
        alertname: TarjomanMirrorDown
        exp_alerts:
          - exp_labels: { severity: warning, target: loc, mirror: "0" }
            exp_annotations:
              summary: "No replica gets an answer from address 0 of loc."
