# From the project's root:  docker build -f deploy/docker/Dockerfile -t tarjoman .
FROM python:3.12-slim AS build
WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY crosswalks crosswalks
COPY adapters adapters
COPY gateway gateway
RUN python -m venv /opt/tarjoman && /opt/tarjoman/bin/pip install --no-cache-dir '.[redis]'

FROM python:3.12-slim
COPY --from=build /opt/tarjoman /opt/tarjoman
COPY deploy/tarjoman.toml /etc/tarjoman/tarjoman.toml
ENV PATH=/opt/tarjoman/bin:$PATH \
    TARJOMAN_LISTEN=0.0.0.0:2210 \
    TARJOMAN_ADMIN_LISTEN=0.0.0.0:2211
USER 10001:10001
EXPOSE 2210 2211
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:2211/healthz')"]
ENTRYPOINT ["tarjoman"]
CMD ["serve", "--config", "/etc/tarjoman/tarjoman.toml"]
