# A whole deployment on one machine. docs/deploy.md says how to draw the four secrets.
#   docker compose up --build --detach --scale worker=2
x-fluxfloor: &fluxfloor
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - >-
        fetch('http://127.0.0.1:' + (process.env.FLUXFLOOR_METRICS_PORT ?? process.env.PORT) +
        '/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))
    interval: 10s
    timeout: 8s
    retries: 3
    start_period: 30s

x-settings: &settings
  HOST: 0.0.0.0
  FLUXFLOOR_SERVICE_TOKEN: ${FLUXFLOOR_SERVICE_TOKEN:?see docs/deploy.md}
  LOG_LEVEL: ${LOG_LEVEL:-info}

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?see docs/deploy.md}@redis:6379

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256m
    # By default the write-ahead log grows to 1 GB, which deleting does not free.
    command: [postgres, -c, "max_wal_size=${POSTGRES_MAX_WAL_SIZE:-256MB}", -c, min_wal_size=32MB]
    environment:
      POSTGRES_USER: fluxfloor
      POSTGRES_DB: fluxfloor
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/deploy.md}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fluxfloor]
      interval: 5s
      timeout: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?see docs/deploy.md}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see docs/deploy.md}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, sh, -c, redis-cli -p 6379 ping | grep -q PONG]
      interval: 5s
      timeout: 5s
      retries: 12

  results:
    <<: *fluxfloor
    command: [fluxfloor, results]
    environment:
      <<: *settings
      DATABASE_URL: postgresql://fluxfloor:${POSTGRES_PASSWORD:?see docs/deploy.md}@postgres:5432/fluxfloor
      FLUXFLOOR_RESULTS_LISTEN: 0.0.0.0:50051
      FLUXFLOOR_METRICS_PORT: "9464"
      FLUXFLOOR_STORE_DIR: /var/lib/postgresql
      FLUXFLOOR_MIN_FREE_BYTES: ${FLUXFLOOR_MIN_FREE_BYTES:-}
      FLUXFLOOR_MAX_STORE_BYTES: ${FLUXFLOOR_MAX_STORE_BYTES:-}
    # Only to measure the free space, so that the store stops taking data before Postgres must.
    volumes: ["postgres:/var/lib/postgresql:ro"]
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *fluxfloor
    command: [fluxfloor, api]
    environment:
      <<: *settings
      PORT: "3000"
      REDIS_URL: *redis-url
      FLUXFLOOR_RESULTS_ADDRESS: results:50051
      FLUXFLOOR_API_TOKENS: ${FLUXFLOOR_API_TOKENS:?see docs/deploy.md}
      FLUXFLOOR_READ_TOKENS: ${FLUXFLOOR_READ_TOKENS:-}
      FLUXFLOOR_PRIVATE_METRICS: "true"
      # Shorter than any common proxy or load balancer waits for an answer.
      FLUXFLOOR_ANALYSIS_WAIT_SECONDS: "20"
      FLUXFLOOR_WEBHOOK_URL: ${FLUXFLOOR_WEBHOOK_URL:-}
    ports: ["${FLUXFLOOR_PUBLISH:-127.0.0.1:3000}:3000"]
    depends_on: &behind-the-queue
      redis: { condition: service_healthy }
      results: { condition: service_healthy }

  worker:
    <<: *fluxfloor
    command: [fluxfloor, worker]
    environment:
      <<: *settings
      REDIS_URL: *redis-url
      FLUXFLOOR_RESULTS_ADDRESS: results:50051
      FLUXFLOOR_METRICS_PORT: "9464"
      FLUXFLOOR_THREADS: ${FLUXFLOOR_THREADS:-}
      FLUXFLOOR_CACHE_DIR: /var/cache/fluxfloor
    # Each replica gets a cache of its own.
    volumes: [/var/cache/fluxfloor]
    depends_on: *behind-the-queue

volumes:
  postgres:
  redis:
