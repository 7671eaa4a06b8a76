# Keywright with PostgreSQL. Put POSTGRES_PASSWORD and any KEYWRIGHT_ settings in a file named .env.
# See "Run with Docker Compose" in docs/running.md.
name: keywright

services:
  keywright:
    build: .
    restart: unless-stopped
    init: true
    # Keywright waits up to 25 seconds for open requests, and then saves usage.
    stop_grace_period: 35s
    env_file:
      - path: .env
        required: false
    environment:
      KEYWRIGHT_DATABASE_URL: postgres://keywright@postgres/keywright
      # Outside the URL, a password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a database password and set it in .env}
      # The port is the same inside and outside the container, so that sign-in links work.
      KEYWRIGHT_LISTEN: 0.0.0.0:${KEYWRIGHT_PORT:-8080}
    ports:
      - 127.0.0.1:${KEYWRIGHT_PORT:-8080}:${KEYWRIGHT_PORT:-8080}
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: keywright
      POSTGRES_DB: keywright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a database password and set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because a temporary server listens on the socket while the database is created.
      test: pg_isready --host 127.0.0.1 --username keywright
      interval: 2s
      start_period: 1m

volumes:
  database:
