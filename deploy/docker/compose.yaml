# GRAFANA_PASSWORD=... docker compose -f deploy/docker/compose.yaml up --build
# Every port is published on loopback only. Drop the "127.0.0.1:" of 2210 to serve other machines.
name: tarjoman

services:
  tarjoman:
    build:
      context: ../..
      dockerfile: deploy/docker/Dockerfile
    ports:
      - "127.0.0.1:2210:2210"
      - "127.0.0.1:2211:2211"
    volumes:
      - ../tarjoman.toml:/etc/tarjoman/tarjoman.toml:ro
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.0
    ports:
      - "127.0.0.1:9090:9090"
    volumes:
      - ../prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set GRAFANA_PASSWORD}
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - ../grafana/datasource.yaml:/etc/grafana/provisioning/datasources/tarjoman.yaml:ro
      - ../grafana/provider.yaml:/etc/grafana/provisioning/dashboards/tarjoman.yaml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/tarjoman.json:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

volumes:
  prometheus:
  grafana:
