apiVersion: 1
providers:
  - name: Tarjoman
    type: file
    options:
      path: /etc/grafana/dashboards
