# POSTGRES_PASSWORD comes from the environment or from .env. See docs/deployment.md.
x-planloom: &planloom
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://planloom:${POSTGRES_PASSWORD:?choose a password}@postgres/planloom
    REDIS_URL: redis://redis/0
    PLANLOOM_HOSTS: ${PLANLOOM_HOSTS:-}
    PLANLOOM_NIGHTLY_AT: ${PLANLOOM_NIGHTLY_AT:-}
  volumes: ["planloom:/data"]

services:
  web:
    <<: *planloom
    command: serve --host 0.0.0.0 --port 8000 --no-worker --no-demo
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/health/")
      interval: 10s
      start_period: 60s

  worker:
    <<: *planloom
    command: worker
    deploy: {replicas: 2}
    stop_grace_period: 2m
    depends_on:
      web: {condition: service_healthy}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: planloom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, planloom]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  planloom:
  postgres:
