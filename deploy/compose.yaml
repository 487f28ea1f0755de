# The whole stack on one machine. docs/how-to/deploy.md says what to set.
name: sortition

x-sortition: &sortition
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    postgres: {condition: service_healthy}
    clickhouse: {condition: service_healthy}
    valkey: {condition: service_started}
    sqs: {condition: service_started}
    neo4j: {condition: service_healthy}
    topics: {condition: service_completed_successfully}
  environment:
    SORTITION_ADMIN_TOKENS: admin:${ADMIN_TOKEN:?}
    SORTITION_CLIENT_TOKENS: backend:${CLIENT_TOKEN:?}
    SORTITION_GATEWAY_TOKENS: krakend:${GATEWAY_TOKEN:?}
    # Apart, because in a URL some of a password's characters would be syntax.
    SORTITION_DATABASE_URL: postgresql://sortition@postgres/sortition
    PGPASSWORD: ${STORE_PASSWORD:?}
    SORTITION_CLICKHOUSE_URL: http://sortition@clickhouse:8123/sortition
    SORTITION_CLICKHOUSE_PASSWORD: ${STORE_PASSWORD:?}
    SORTITION_VALKEY_URL: valkey://valkey:6379
    SORTITION_ADAPTER_QUEUE: sqs
    SORTITION_ENV: dev
    SORTITION_NEO4J_URL: bolt://neo4j:7687
    SORTITION_NEO4J_PASSWORD: ${GRAPH_PASSWORD:-${STORE_PASSWORD:?}}
    SORTITION_KAFKA_BROKERS: kafka:9092
    SORTITION_HISTORY_URL: ${HISTORY_URL:-}
    SORTITION_HISTORY_TOKEN: ${HISTORY_TOKEN:-}
    SORTITION_START_TIMEOUT_SECONDS: "60"
    AWS_ENDPOINT_URL: http://sqs:9324
    AWS_REGION: us-east-1
    AWS_ACCESS_KEY_ID: unused
    AWS_SECRET_ACCESS_KEY: unused

services:
  api:
    <<: *sortition
    command: [serve, --host, 0.0.0.0, --no-worker]
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *sortition
    command: [worker, --host, 0.0.0.0, --port, "8000"]
  consumer:
    <<: *sortition
    command: [consume, --host, 0.0.0.0, --port, "8000"]

  krakend:
    image: krakend:2.13
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./krakend.json:/etc/krakend/krakend.json:ro"]
    environment:
      FC_ENABLE: "1"
      GATEWAY_TOKEN: ${GATEWAY_TOKEN:?}
      JWK_URL: ${JWK_URL:?}
      JWT_ISSUER: ${JWT_ISSUER:?}
      JWT_AUDIENCE: ${JWT_AUDIENCE:?}

  postgres:
    image: postgres:17
    shm_size: 256mb  # An analysis reads its events with several processes.
    restart: unless-stopped
    environment: {POSTGRES_USER: sortition, POSTGRES_PASSWORD: "${STORE_PASSWORD:?}"}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck: {test: [CMD, pg_isready, -h, 127.0.0.1, -U, sortition], interval: 2s, retries: 30}

  clickhouse:
    image: clickhouse/clickhouse-server:26.3
    restart: unless-stopped
    environment:
      CLICKHOUSE_DB: sortition
      CLICKHOUSE_USER: sortition
      CLICKHOUSE_PASSWORD: ${STORE_PASSWORD:?}
    ulimits: {nofile: 262144}
    volumes: ["clickhouse:/var/lib/clickhouse"]
    # By its name: while the image sets up, it listens on loopback only.
    healthcheck: {test: [CMD, wget, -q, --spider, "http://clickhouse:8123/ping"], interval: 2s, retries: 60}

  valkey:
    image: valkey/valkey:8
    restart: unless-stopped
    # Only keys with a lifetime are evicted, so enrollment keys stay.
    command: [valkey-server, --maxmemory, 512mb, --maxmemory-policy, volatile-lru]

  sqs:
    # An emulator that keeps its messages in memory. In production, use SQS itself.
    image: softwaremill/elasticmq-native:1.6.11
    restart: unless-stopped
    volumes: ["./elasticmq.conf:/opt/elasticmq.conf:ro"]

  neo4j:
    image: neo4j:5.26
    restart: unless-stopped
    environment: {NEO4J_AUTH: "neo4j/${GRAPH_PASSWORD:-${STORE_PASSWORD:?}}"}
    volumes: ["neo4j:/data"]
    healthcheck: {test: [CMD, wget, -q, --spider, "http://127.0.0.1:7474"], interval: 5s, retries: 30}

  kafka:
    image: &kafka apache/kafka:4.1.2
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 10s
      retries: 12

  topics:
    # Sortition creates neither topic, because it would then create a mistyped one too.
    image: *kafka
    restart: on-failure
    depends_on:
      kafka: {condition: service_healthy}
    entrypoint: [sh, -ec]
    command:
      - |
        for topic in receipt-events factoid-stream; do
          /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 \
            --create --if-not-exists --partitions 3 --topic $$topic
        done

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yml:/etc/prometheus/alerts.yml:ro

volumes:
  postgres:
  clickhouse:
  neo4j:
  kafka:
