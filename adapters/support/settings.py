"""The settings of the built-in adapters. A field `valkey_url` is read from SORTITION_VALKEY_URL.

They stand apart from the adapters so that all can be checked without importing any driver.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Seconds = Annotated[float, Meta(gt=0, le=86_400)]
Count = Annotated[int, Meta(ge=1, le=1_000_000)]
HttpUrl = Annotated[str, Meta(pattern=r"^https?://[^\s/?#]+[^\s?#]*$", title="an http(s):// URL")]
HeaderText = Annotated[str, Meta(pattern=r"^[!-~]+$", title="printable ASCII with no spaces")]
Brokers = tuple[Annotated[str, Meta(pattern=r"^\S+:[0-9]{1,5}$", title="host:port")], ...]
Topic = Annotated[str, Meta(pattern=r"^[A-Za-z0-9._-]{1,249}$", title="a Kafka topic name")]


class PostgresSettings(Struct, frozen=True):
    database_url: (
        Annotated[str, Meta(pattern=r"^postgres(ql)?://", title="a postgresql:// URL")] | None
    ) = None
    data_dir: str | None = None
    database_pool_size: Annotated[int, Meta(ge=4, le=1000)] = 10
    database_timeout_seconds: Seconds = 5
    database_report_timeout_seconds: Seconds = 300


class ClickHouseSettings(Struct, frozen=True):
    clickhouse_url: (
        Annotated[
            str, Meta(pattern=r"^(https?://[^/]|chdb:///.)", title="an http(s):// or chdb:/// URL")
        ]
        | None
    ) = None
    clickhouse_password: str | None = None
    clickhouse_cluster: Annotated[str, Meta(pattern=r"^[\w.-]+$", title="a name")] | None = None
    clickhouse_timeout_seconds: Seconds = 15
    clickhouse_report_timeout_seconds: Seconds = 300


class CacheSettings(Struct, frozen=True):
    cache_ttl_seconds: Annotated[int, Meta(ge=1, le=10**9)] = 3600
    cache_memory_megabytes: Count = 64


class ValkeySettings(CacheSettings, frozen=True):
    valkey_url: (
        Annotated[
            str,
            Meta(
                pattern=r"^(redis|valkey)s?://",
                title="a redis://, rediss://, valkey:// or valkeys:// URL",
            ),
        ]
        | None
    ) = None
    valkey_timeout_seconds: Seconds = 0.5


class SqsSettings(Struct, frozen=True):
    sqs_queue_url: HttpUrl | None = None
    sqs_dead_letter_url: HttpUrl | None = None
    env: str = "dev"
    sqs_wait_seconds: Annotated[int, Meta(ge=1, le=20)] = 20
    sqs_timeout_seconds: Seconds = 5


class Neo4jSettings(Struct, frozen=True):
    neo4j_url: (
        Annotated[
            str, Meta(pattern=r"^(bolt|neo4j)(\+s|\+ssc)?://", title="a bolt:// or neo4j:// URL")
        ]
        | None
    ) = None
    neo4j_user: str = "neo4j"
    neo4j_password: str | None = None
    neo4j_database: str = "neo4j"
    neo4j_timeout_seconds: Seconds = 15


class KafkaSettings(Struct, frozen=True):
    kafka_brokers: Brokers = ()
    kafka_receipts_brokers: Brokers = ()
    kafka_factoids_brokers: Brokers = ()
    kafka_receipts_topic: Topic = "receipt-events"
    kafka_factoids_topic: Topic = "factoid-stream"
    kafka_receipts_group: str = "sortition-receipts"
    kafka_factoids_group: str = "sortition-factoids"
    kafka_dead_letter_topic: Topic = "sortition-dead-letters"
    kafka_batch_size: Count = 10_000
    kafka_timeout_seconds: Seconds = 15
    kafka_session_timeout_seconds: Seconds = 10
    kafka_tls: bool = False
    kafka_tls_ca_file: str | None = None
    kafka_tls_cert_file: str | None = None
    kafka_tls_key_file: str | None = None
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] | None = None
    kafka_sasl_user: str | None = None
    kafka_sasl_password: str | None = None
    kafka_skip_corrupt_batches: bool = False


class HttpHistorySettings(Struct, frozen=True):
    history_url: HttpUrl | None = None
    history_token: HeaderText | None = None
    history_timeout_seconds: Seconds = 10


class MemoryHistorySettings(Struct, frozen=True):
    history_generated: bool = False


class StaticFlagSettings(Struct, frozen=True):
    flag_users: tuple[str, ...] = ()
    flag_percentage: Annotated[float, Meta(ge=0, le=100)] = 0


class OfrepFlagSettings(Struct, frozen=True):
    flag_url: HttpUrl | None = None
    flag_token: HeaderText | None = None
    flag_cache_seconds: Annotated[float, Meta(ge=0, le=86_400)] = 10
    flag_timeout_seconds: Seconds = 2


ALL: tuple[type[Struct], ...] = (
    PostgresSettings,
    ClickHouseSettings,
    ValkeySettings,
    SqsSettings,
    Neo4jSettings,
    KafkaSettings,
    HttpHistorySettings,
    MemoryHistorySettings,
    StaticFlagSettings,
    OfrepFlagSettings,
)
