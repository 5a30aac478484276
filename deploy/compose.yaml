# PostgreSQL and two daemons, on ports 8080 and 8081. docs/operations.md has the steps.
x-daemon: &daemon
  build: ..
  environment:
    ROBUSTD_DATABASE: postgresql://robustd@postgres/robustd
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ROBUSTD_KEYS: /run/secrets/keys
    ROBUSTD_GRACE: 20s
  secrets: [keys]
  depends_on:
    postgres:
      condition: service_healthy
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  restart: unless-stopped

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: robustd
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, robustd]
      interval: 3s
      retries: 20
    restart: unless-stopped
  first:
    <<: *daemon
    ports: ["127.0.0.1:8080:8080"]
  second:
    <<: *daemon
    ports: ["127.0.0.1:8081:8080"]

secrets:
  keys:
    file: keys

volumes:
  postgres:
