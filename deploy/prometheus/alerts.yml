groups:
  - name: tarjoman
    rules:
      - alert: TarjomanDown
        expr: up{job="tarjoman"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: TarjomanTargetDown
        expr: max by (target) (tarjoman_target_up) == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "No replica gets an answer from {{ $labels.target }}."

      - alert: TarjomanTargetNotDelivering
        expr: |
          sum by (target) (rate(tarjoman_target_deliveries_total{outcome="none"}[15m]))
            / sum by (target) (rate(tarjoman_target_deliveries_total[15m])) > 0.5
          and sum by (target) (increase(tarjoman_target_deliveries_total{outcome="none"}[15m])) >= 5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.target }} counts records, but most requests for them bring none."

      - alert: TarjomanMirrorDown
        expr: max by (target, mirror) (tarjoman_mirror_up) == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "No replica gets an answer from address {{ $labels.mirror }} of {{ $labels.target }}."

      - alert: TarjomanRequestsFailing
        expr: |
          sum by (database) (rate(tarjoman_requests_total{outcome="error"}[5m]))
            / sum by (database) (rate(tarjoman_requests_total[5m])) > 0.05
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "Over 5% of the requests to {{ $labels.database }} fail."

      - alert: TarjomanSearchesSlow
        expr: |
          histogram_quantile(0.95, sum by (database, le)
            (rate(tarjoman_request_duration_seconds_bucket{operation="search"}[5m]))) > 5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "One search in twenty of {{ $labels.database }} takes over 5 seconds."

      - alert: TarjomanTargetThrottled
        expr: sum by (target) (rate(tarjoman_target_requests_total{outcome="throttled"}[5m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Requests to {{ $labels.target }} are shed: it is past its rate or connections, or asks for pauses."

      - alert: TarjomanNearlyFull
        expr: sum without (protocol) (tarjoman_connections) / tarjoman_connections_limit > 0.9
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has over 90% of limits.connections."

      - alert: TarjomanOverloaded
        expr: |
          rate(tarjoman_event_loop_lag_seconds_sum[5m])
            / rate(tarjoman_event_loop_lag_seconds_count[5m]) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is short of CPU; add workers or replicas."

      - alert: TarjomanReloadFailed
        expr: tarjoman_config_reload_successful == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} refused its configuration, and would not start with it."

      - alert: TarjomanRedisAway
        expr: tarjoman_redis_failing == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has lost Redis, so it keeps targets' rates alone."

      - alert: TarjomanLogStalled
        expr: rate(tarjoman_log_lines_dropped_total[5m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Nothing reads the log of {{ $labels.instance }}."
