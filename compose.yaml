# Three servers on one PostgreSQL, behind a load balancer on port 8080.
#   LDSERVER_TOKEN=… POSTGRES_PASSWORD=… docker compose up --build
x-server: &server
  build: .
  restart: unless-stopped
  depends_on:
    database:
      condition: service_healthy
  environment:
    LDSERVER_STORE: postgres://postgres@database/postgres
    PGPASSWORD: ${POSTGRES_PASSWORD:?}
    LDSERVER_CACHE: /data
    LDSERVER_BASE_URL: ${LDSERVER_BASE_URL:-http://localhost:8080/}
    LDSERVER_TOKEN: ${LDSERVER_TOKEN:?}

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U postgres
      interval: 2s
      retries: 30

  one: {<<: *server, volumes: [one:/data]}
  two: {<<: *server, volumes: [two:/data]}
  three: {<<: *server, volumes: [three:/data]}

  balancer:
    image: caddy:2
    restart: unless-stopped
    depends_on: [one, two, three]
    ports: ["8080:8080"]
    configs:
      - {source: balancer, target: /etc/caddy/Caddyfile}

configs:
  balancer:
    content: |
      :8080 {
        respond /metrics 404
        reverse_proxy one:8080 two:8080 three:8080 {
          health_uri /healthz
          lb_try_duration 5s
        }
      }

volumes: {database: {}, one: {}, two: {}, three: {}}
