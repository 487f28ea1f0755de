SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA exp;
CREATE FUNCTION exp.bump_revision() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF TG_TABLE_NAME = 'experiments' THEN
        NEW.revision := OLD.revision + 1;
    ELSE
        UPDATE exp.experiments SET updated_at = now()
        WHERE id IN (OLD.experiment_id, NEW.experiment_id);
    END IF;
    RETURN NEW;
END $$;
CREATE FUNCTION exp.bump_version() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE exp.definitions_version SET version = gen_random_uuid();
    RETURN NULL;
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE exp.analysis_turn (
    holder text NOT NULL,
    held_until timestamp with time zone NOT NULL,
    splits_holder text DEFAULT ''::text NOT NULL,
    splits_held_until timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL,
    events_expired_before timestamp with time zone
);
CREATE TABLE exp.assignments (
    experiment_id uuid NOT NULL,
    variant_id uuid NOT NULL,
    assigned_at timestamp with time zone DEFAULT now() NOT NULL,
    unit_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE exp.audit (
    id bigint NOT NULL,
    experiment_id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    action text NOT NULL,
    revision bigint NOT NULL,
    changes jsonb NOT NULL,
    why text
);
ALTER TABLE exp.audit ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME exp.audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE exp.conversions (
    experiment_id uuid NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    value double precision NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    metric text NOT NULL COLLATE pg_catalog."C",
    idempotency_key text COLLATE pg_catalog."C",
    from_device boolean DEFAULT false NOT NULL,
    key_confirmed boolean DEFAULT false NOT NULL
);
CREATE TABLE exp.experiments (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    description text,
    status text DEFAULT 'draft'::text NOT NULL,
    unit_type text DEFAULT 'user'::text NOT NULL,
    start_at timestamp with time zone,
    end_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL,
    config_format text DEFAULT 'unified'::text NOT NULL,
    entry_rules jsonb DEFAULT '{}'::jsonb NOT NULL,
    lifetime jsonb DEFAULT '{}'::jsonb NOT NULL,
    revision bigint DEFAULT 1 NOT NULL,
    CONSTRAINT experiments_config_format_check CHECK ((config_format = ANY (ARRAY['unified'::text, 'plain'::text]))),
    CONSTRAINT experiments_status_check CHECK ((status = ANY (ARRAY['draft'::text, 'active'::text, 'paused'::text, 'completed'::text])))
);
CREATE TABLE exp.links (
    anonymous_id text NOT NULL COLLATE pg_catalog."C",
    unit_id text NOT NULL COLLATE pg_catalog."C",
    linked_at timestamp with time zone NOT NULL
);
CREATE VIEW exp.conversions_v1 AS
 SELECT x.name AS experiment,
    c.experiment_id,
    c.user_id AS unit_id,
    COALESCE(l.unit_id, c.user_id) AS person_id,
    c.metric,
    c.value,
    c.occurred_at,
    c.from_device
   FROM ((exp.conversions c
     JOIN exp.experiments x ON ((x.id = c.experiment_id)))
     LEFT JOIN exp.links l ON ((l.anonymous_id = c.user_id)));
CREATE TABLE exp.dead_letters (
    id bigint NOT NULL,
    body text NOT NULL,
    reason text NOT NULL,
    died_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE exp.definitions_version (
    version uuid NOT NULL
);
CREATE TABLE exp.device_metrics (
    experiment_id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    brought_by text NOT NULL
);
CREATE TABLE exp.enrollment_switch (
    open boolean NOT NULL,
    sweeping boolean NOT NULL
);
CREATE TABLE exp.enrollments (
    user_id text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL,
    request_id text NOT NULL,
    enrolled_at timestamp with time zone NOT NULL,
    requested_at timestamp with time zone NOT NULL,
    changed_at timestamp with time zone NOT NULL,
    promised boolean NOT NULL,
    error text,
    CONSTRAINT enrollments_state_check CHECK ((state = ANY (ARRAY['pending'::text, 'queued'::text, 'ready'::text, 'failed'::text, 'revoked'::text])))
);
CREATE TABLE exp.erased (
    place bigint NOT NULL,
    mark bytea NOT NULL,
    erased_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE exp.erased ALTER COLUMN place ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME exp.erased_place_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE exp.events (
    occurred_at timestamp with time zone NOT NULL,
    streamed_at timestamp with time zone,
    value double precision NOT NULL,
    from_device boolean NOT NULL,
    unit_id text NOT NULL COLLATE pg_catalog."C",
    digest bytea NOT NULL,
    unit_type text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL,
    properties jsonb
);
CREATE VIEW exp.events_v1 AS
 SELECT e.unit_type,
    e.unit_id,
    COALESCE(l.unit_id, e.unit_id) AS person_id,
    e.name,
    e.id,
    e.value,
    e.occurred_at,
    e.properties,
    e.from_device
   FROM (exp.events e
     LEFT JOIN exp.links l ON ((l.anonymous_id = e.unit_id)));
CREATE TABLE exp.exposures (
    experiment_id uuid NOT NULL,
    variant_id uuid NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    elsewhere_at timestamp with time zone,
    dated boolean NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    awaits_assignment boolean DEFAULT false NOT NULL,
    attributes jsonb,
    needs_assignment boolean DEFAULT false NOT NULL
);
CREATE TABLE exp.variants (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    experiment_id uuid NOT NULL,
    name text NOT NULL,
    description text,
    allocation numeric NOT NULL,
    config jsonb,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    enroll boolean DEFAULT false NOT NULL,
    "position" bigint NOT NULL,
    CONSTRAINT variants_allocation_check CHECK (((allocation >= (0)::numeric) AND (allocation <= (1)::numeric)))
);
CREATE VIEW exp.exposures_v1 AS
 SELECT x.name AS experiment,
    e.experiment_id,
    e.user_id AS unit_id,
    COALESCE(l.unit_id, e.user_id) AS person_id,
    v.name AS variant,
    GREATEST(a.assigned_at, e.occurred_at) AS exposed_at,
    e.attributes
   FROM ((((exp.exposures e
     JOIN exp.experiments x ON ((x.id = e.experiment_id)))
     LEFT JOIN exp.assignments a ON ((e.awaits_assignment AND ((a.experiment_id = e.experiment_id) AND (a.unit_id = e.user_id)))))
     LEFT JOIN exp.variants v ON ((v.id = COALESCE(a.variant_id, e.variant_id))))
     LEFT JOIN exp.links l ON ((l.anonymous_id = e.user_id)));
CREATE TABLE exp.key_conflicts (
    experiment_id uuid NOT NULL,
    digest text NOT NULL
);
CREATE TABLE exp.metric_audit (
    id bigint NOT NULL,
    metric text NOT NULL COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    action text NOT NULL,
    revision bigint NOT NULL,
    changes jsonb NOT NULL
);
ALTER TABLE exp.metric_audit ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME exp.metric_audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE exp.metric_definitions (
    name text NOT NULL COLLATE pg_catalog."C",
    definition jsonb NOT NULL,
    revision bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);
CREATE TABLE exp.metrics (
    experiment_id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE exp.migrations (
    version integer NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE exp.products (
    product_id text NOT NULL COLLATE pg_catalog."C",
    name text,
    brand text,
    category text
);
CREATE TABLE exp.purchases (
    user_id text NOT NULL COLLATE pg_catalog."C",
    product_id text NOT NULL COLLATE pg_catalog."C",
    receipt_hash bytea NOT NULL,
    receipt_id text NOT NULL,
    purchased_at timestamp with time zone NOT NULL,
    retailer text
);
CREATE TABLE exp.queue (
    id bigint NOT NULL,
    body text NOT NULL,
    visible_at timestamp with time zone DEFAULT now() NOT NULL,
    attempts integer DEFAULT 0 NOT NULL
);
ALTER TABLE exp.queue ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME exp.queue_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE exp.results (
    experiment_id uuid NOT NULL,
    tried_at timestamp with time zone,
    computed_at timestamp with time zone,
    revision bigint,
    results json,
    charts json,
    split_at timestamp with time zone,
    split_is_off boolean,
    final text,
    at_completion text,
    inputs_changed_at timestamp with time zone
);
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', '5eebc035-f654-4481-8237-842ba26f07ca', '2026-12-24 17:18:32.524579+05:45', NULL);
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.6494+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.67671+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.693407+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.721295+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.74519+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:26.770404+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.792712+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.805188+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.824499+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:26.851102+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.870367+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.885134+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.909208+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.91825+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.930333+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.950453+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.002723+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.02522+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.048948+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.062115+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.07666+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.094439+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.1221+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.138791+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.15051+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.161237+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.186556+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.205237+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.229231+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.254717+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.269269+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'd132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.560807+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "d132e581-9f44-4cae-8c37-6318fef34d27", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "f16fad8a-e034-4091-a3aa-fac6e4b85925", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "86c8d682-89f0-4c57-9f6e-253b52b7fdf1", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.619493+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "2dcf5083-3ce8-4fe6-bed7-84a61624a7fd", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "6b84d5d2-20ff-4649-bc62-2d09c0ac57ab", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '41869935-82de-43e6-8b49-105117aad576', '2026-12-24 17:18:26.635852+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "41869935-82de-43e6-8b49-105117aad576", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "5f17fe63-744f-4ab0-b489-671d60c4a606", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "bd7eb032-ed49-4e66-b5c8-1640ddd92fb3", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'd132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.976196+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'd132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.348337+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '90fa207b-172b-41ae-913f-1992b48eadf8', '2026-12-24 17:18:27.35785+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "90fa207b-172b-41ae-913f-1992b48eadf8", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "min_days": null, "one_look": false, "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}], "follow_up_days": 0}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "62e2fd3d-0bf0-4af5-9cf0-5e97becb8581", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "515d8a7c-3843-4b2e-9128-4d54fdd6cb74", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '660d037c-506c-4102-983b-28e6ac53baaa', '2026-12-24 17:18:28.460486+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "660d037c-506c-4102-983b-28e6ac53baaa", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "9eadc367-63dd-4b0e-bab3-062acdb325a4", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "bb3fe993-d1a9-41d0-b32a-ec492bd1d2df", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, '5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:28.469489+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.711809+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.737659+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.765365+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.785548+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.845562+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.865703+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.881505+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.898731+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:26.942609+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:26.962678+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.017386+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:27.041587+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.085239+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:27.105351+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.115053+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:27.134995+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.174978+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:27.197122+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.219006+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2026-12-24 17:18:27.247263+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.291503+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '2026-12-24 17:18:27.303477+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-24T11:33:28Z", "lookback_days": 365, "request_id": "enroll-b8beac37-919a-4952-950a-9e1cdc6be120", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-24 17:18:28.749664+05:45');
INSERT INTO exp.definitions_version VALUES ('b99996df-d448-4f1d-a211-0ab7ba93e3f1');
INSERT INTO exp.device_metrics VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-942aef8d-501f-4030-8b71-0e67253f64cc', '2026-12-24 17:18:28.47615+05:45', '2026-12-24 17:18:28.47615+05:45', '2026-12-24 17:18:28.610026+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-b8beac37-919a-4952-950a-9e1cdc6be120', '2026-12-24 17:18:28.658647+05:45', '2026-12-24 17:18:28.658647+05:45', '2026-12-24 17:18:28.748458+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-d6c12de5-dfa4-4ff2-a596-c482f04425c5', '2026-12-24 17:18:28.776674+05:45', '2026-12-24 17:18:28.776674+05:45', '2026-12-24 17:18:29.003555+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-7e92843c-71c7-4e78-9b27-0febd24b9140', '2026-12-24 17:18:30.802479+05:45', '2026-12-24 17:18:30.802479+05:45', '2026-12-24 17:18:30.807971+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-24 17:18:27.422896+05:45');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 0, false, '0', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 0, false, '0', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 1, false, '1', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 1, false, '1', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 0, false, '2', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 4, false, '2', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 1, false, '3', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 2, false, '3', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 0, false, '4', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 2, false, '4', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-04 05:45:00+05:45', NULL, 1, false, '5', '\xb48c1d9036b7fbcc68d83d8faf80b382', 'user', 'buy', '4', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-01-07 05:45:00+05:45', NULL, 4, false, '5', '\xae1ea05f60d7317882652bc2aab7c9ee', 'user', 'buy', '7', '{"app": true}');
INSERT INTO exp.events VALUES ('2026-12-23 17:18:23+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('41869935-82de-43e6-8b49-105117aad576', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-24 17:18:26.635852+05:45', '2026-12-24 17:18:26.635852+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-24 17:18:26.560807+05:45', '2026-12-24 17:18:27.348337+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-24T11:33:26.560807Z", "buckets": {"86c8d682-89f0-4c57-9f6e-253b52b7fdf1": 4300, "f16fad8a-e034-4091-a3aa-fac6e4b85925": 5700}}, {"since": "2026-12-24T11:33:26.976196Z", "buckets": {"86c8d682-89f0-4c57-9f6e-253b52b7fdf1": 5000, "f16fad8a-e034-4091-a3aa-fac6e4b85925": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-24 17:18:27.35785+05:45', '2026-12-24 17:18:27.35785+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "min_days": null, "one_look": false, "anonymous": false, "overrides": {}, "targeting": [], "follow_up_days": 0}', '{"status": "active", "periods": [{"since": "2026-12-24T11:33:27.357850Z", "buckets": {"515d8a7c-3843-4b2e-9128-4d54fdd6cb74": 5000, "62e2fd3d-0bf0-4af5-9cf0-5e97becb8581": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('660d037c-506c-4102-983b-28e6ac53baaa', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 17:18:28.460486+05:45', '2026-12-24 17:18:28.460486+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T11:33:28.460486Z", "buckets": {"9eadc367-63dd-4b0e-bab3-062acdb325a4": 5000, "bb3fe993-d1a9-41d0-b32a-ec492bd1d2df": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 17:18:26.619493+05:45', '2026-12-24 17:18:28.469489+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T11:33:26.619493Z", "buckets": {"2dcf5083-3ce8-4fe6-bed7-84a61624a7fd": 5000, "6b84d5d2-20ff-4649-bc62-2d09c0ac57ab": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-24T11:33:28.469489Z"}', 2);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.663448+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.689545+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.699435+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.726932+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.75758+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:26.777624+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.798635+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.82185+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.830699+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:26.857531+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.874599+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.893382+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:26.914661+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.925474+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:26.93735+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:26.95733+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.009736+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.033342+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.054074+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.066607+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.082413+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.098576+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.126777+05:45', NULL, false, 'u11', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.147044+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.154736+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.169405+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.190717+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '86c8d682-89f0-4c57-9f6e-253b52b7fdf1', '2026-12-24 17:18:27.21339+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '2026-12-24 17:18:27.235095+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.261652+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', '6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '2026-12-24 17:18:27.275097+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.282906+05:45', NULL, false, 'early', true, NULL, false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '62e2fd3d-0bf0-4af5-9cf0-5e97becb8581', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '515d8a7c-3843-4b2e-9128-4d54fdd6cb74', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '62e2fd3d-0bf0-4af5-9cf0-5e97becb8581', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '515d8a7c-3843-4b2e-9128-4d54fdd6cb74', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '62e2fd3d-0bf0-4af5-9cf0-5e97becb8581', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', '515d8a7c-3843-4b2e-9128-4d54fdd6cb74', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'f16fad8a-e034-4091-a3aa-fac6e4b85925', '2026-12-24 17:18:27.386898+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL, false);
INSERT INTO exp.key_conflicts VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-24 17:18:27.402611+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-24 17:18:27.35785+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-24 17:18:27.35785+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-24 17:18:27.35785+05:45', '2026-12-24 17:18:27.35785+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-24 17:18:27.35785+05:45', '2026-12-24 17:18:27.35785+05:45');
INSERT INTO exp.metrics VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', 'buy');
INSERT INTO exp.metrics VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-24 17:18:26.106984+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-24 17:18:26.145551+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-24 17:18:26.151474+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-24 17:18:26.169538+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-24 17:18:26.173331+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-24 17:18:26.189507+05:45');
INSERT INTO exp.migrations VALUES (7, '2026-12-24 17:18:26.193279+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 17:18:23+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 17:18:23+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-24T11:33:30Z", "lookback_days": 365, "request_id": "enroll-7e92843c-71c7-4e78-9b27-0febd24b9140", "priority": "normal"}', '2026-12-24 17:18:30.805827+05:45', 0);
INSERT INTO exp.results VALUES ('90fa207b-172b-41ae-913f-1992b48eadf8', NULL, '2026-12-24 17:18:31.267974+05:45', 1, '{"experiment_id":"90fa207b-172b-41ae-913f-1992b48eadf8","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen","days_left":null}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":null},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":0.05}],"events_expired":false,"kept_at":null,"checks":[{"name":"event_never_seen","blocks":false,"metric":"crashed","variant":null,"message":"crashed reads the event ''crash'', which has never been received. Correct the metric, or have the app send the event."}],"at_completion":null}}', NULL, '2026-12-24 17:18:31.230088+05:45', false, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('d132e581-9f44-4cae-8c37-6318fef34d27', NULL, '2026-12-24 17:18:31.301237+05:45', 3, '{"experiment_id":"d132e581-9f44-4cae-8c37-6318fef34d27","variants":[{"name":"control","units":8},{"name":"é","units":7}],"srm":{"p_value":0.9958709384770476,"mismatch":false,"observed":[8,7],"expected":[7.99,7.01],"log_evidence":-0.14616348537223467,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":2,"conversion_rate":0.25,"mean":0.75,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":6,"conversion_rate":0.8571428571428571,"mean":7.571428571428571,"comparison":{"difference":6.318918918918919,"interval":[0.7719917601513107,11.865846077686527],"p_value":0.03449352709982683,"lift":12.177083333333336,"lift_interval":[-1.0,39.297847985103616],"sequential_interval":[-25.031719543477518,37.66955738131536],"verdict":"too_early","sequential_lift_interval":[-1.0,72.59237620357648]},"rate_comparison":{"difference":0.7135135135135136,"interval":[0.35518918301735025,1.0718378440096767],"p_value":0.001787499879783996,"lift":4.125,"lift_interval":[-1.0,11.524857991114583],"sequential_interval":[-1.7834748361838468,3.210501863210874],"verdict":"too_early","sequential_lift_interval":[-1.0,18.560713896687865]}}]},{"name":"tap","variants":[{"name":"control","converted_units":2,"conversion_rate":0.25,"mean":0.25,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":0,"conversion_rate":0.0,"mean":0.0,"comparison":{"difference":-0.17297297297297298,"interval":[-0.46706481325762406,0.12111886731167809],"p_value":0.17780780835622123,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-1.8765240286116633,1.5305780826657174],"verdict":"too_early","sequential_lift_interval":[-1.0,8.848654540411179]},"rate_comparison":{"difference":-0.17297297297297298,"interval":[-0.46706481325762406,0.12111886731167809],"p_value":0.17780780835622123,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-1.8765240286116633,1.5305780826657174],"verdict":"too_early","sequential_lift_interval":[-1.0,8.848654540411179]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', NULL, '2026-12-24 17:18:31.318553+05:45', 2, '{"experiment_id":"5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b","variants":[{"name":"control","units":10},{"name":"treatment","units":6}],"srm":{"p_value":0.31731050786291115,"mismatch":false,"observed":[10,6],"expected":[8.0,8.0],"log_evidence":-0.08229128726589796,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":7,"conversion_rate":0.7,"mean":5.9,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":3,"conversion_rate":0.5,"mean":2.6666666666666665,"comparison":{"difference":-3.233333333333334,"interval":[-8.353832204093774,1.8871655374271064],"p_value":0.19630467555522005,"lift":-0.5480225988700566,"lift_interval":[-1.0,0.10550917653715908],"sequential_interval":[-40.29578835973508,33.82912169306841],"verdict":"too_early","sequential_lift_interval":[-1.0,5.73374943950312]},"rate_comparison":{"difference":-0.19999999999999996,"interval":[-0.8068555215559414,0.4068555215559415],"p_value":0.47785736009481006,"lift":-0.28571428571428564,"lift_interval":[-1.0,0.510809196118363],"sequential_interval":[-4.420752885508006,4.0207528855080055],"verdict":"too_early","sequential_lift_interval":[-1.0,5.743932693582865]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.variants VALUES ('2dcf5083-3ce8-4fe6-bed7-84a61624a7fd', '5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', 'control', NULL, 0.5, '{"value": false}', '2026-12-24 17:18:26.614439+05:45', false, 3);
INSERT INTO exp.variants VALUES ('6b84d5d2-20ff-4649-bc62-2d09c0ac57ab', '5c50d6e1-f9de-4eb4-85c8-a172c6de7e0b', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-24 17:18:26.614439+05:45', false, 4);
INSERT INTO exp.variants VALUES ('5f17fe63-744f-4ab0-b489-671d60c4a606', '41869935-82de-43e6-8b49-105117aad576', 'control', NULL, 0.5, NULL, '2026-12-24 17:18:26.634204+05:45', false, 5);
INSERT INTO exp.variants VALUES ('bd7eb032-ed49-4e66-b5c8-1640ddd92fb3', '41869935-82de-43e6-8b49-105117aad576', 'treatment', NULL, 0.5, NULL, '2026-12-24 17:18:26.634204+05:45', false, 6);
INSERT INTO exp.variants VALUES ('f16fad8a-e034-4091-a3aa-fac6e4b85925', 'd132e581-9f44-4cae-8c37-6318fef34d27', 'control', NULL, 0.5, NULL, '2026-12-24 17:18:26.557813+05:45', false, 1);
INSERT INTO exp.variants VALUES ('86c8d682-89f0-4c57-9f6e-253b52b7fdf1', 'd132e581-9f44-4cae-8c37-6318fef34d27', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-24 17:18:26.557813+05:45', false, 2);
INSERT INTO exp.variants VALUES ('62e2fd3d-0bf0-4af5-9cf0-5e97becb8581', '90fa207b-172b-41ae-913f-1992b48eadf8', 'control', NULL, 0.5, NULL, '2026-12-24 17:18:27.356467+05:45', false, 9);
INSERT INTO exp.variants VALUES ('515d8a7c-3843-4b2e-9128-4d54fdd6cb74', '90fa207b-172b-41ae-913f-1992b48eadf8', 'treatment', NULL, 0.5, NULL, '2026-12-24 17:18:27.356467+05:45', false, 10);
INSERT INTO exp.variants VALUES ('9eadc367-63dd-4b0e-bab3-062acdb325a4', '660d037c-506c-4102-983b-28e6ac53baaa', 'control', NULL, 0.5, NULL, '2026-12-24 17:18:28.459343+05:45', false, 11);
INSERT INTO exp.variants VALUES ('bb3fe993-d1a9-41d0-b32a-ec492bd1d2df', '660d037c-506c-4102-983b-28e6ac53baaa', 'treatment', NULL, 0.5, NULL, '2026-12-24 17:18:28.459343+05:45', false, 12);
SELECT pg_catalog.setval('exp.audit_id_seq', 8, true);
SELECT pg_catalog.setval('exp.erased_place_seq', 1, true);
SELECT pg_catalog.setval('exp.metric_audit_id_seq', 2, true);
SELECT pg_catalog.setval('exp.queue_id_seq', 4, true);
SELECT pg_catalog.setval('exp.variants_position_seq', 12, true);
ALTER TABLE ONLY exp.assignments
    ADD CONSTRAINT assignments_pkey PRIMARY KEY (experiment_id, unit_id);
ALTER TABLE ONLY exp.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.conversions
    ADD CONSTRAINT conversions_experiment_id_idempotency_key_key UNIQUE (experiment_id, idempotency_key);
ALTER TABLE ONLY exp.dead_letters
    ADD CONSTRAINT dead_letters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.device_metrics
    ADD CONSTRAINT device_metrics_pkey PRIMARY KEY (experiment_id, name);
ALTER TABLE ONLY exp.enrollments
    ADD CONSTRAINT enrollments_pkey PRIMARY KEY (user_id);
ALTER TABLE ONLY exp.erased
    ADD CONSTRAINT erased_mark_key UNIQUE (mark);
ALTER TABLE ONLY exp.erased
    ADD CONSTRAINT erased_pkey PRIMARY KEY (place);
ALTER TABLE ONLY exp.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (unit_id, digest);
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_name_key UNIQUE (name);
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.exposures
    ADD CONSTRAINT exposures_experiment_id_user_id_key UNIQUE (experiment_id, user_id);
ALTER TABLE ONLY exp.key_conflicts
    ADD CONSTRAINT key_conflicts_pkey PRIMARY KEY (experiment_id, digest);
ALTER TABLE ONLY exp.links
    ADD CONSTRAINT links_pkey PRIMARY KEY (anonymous_id);
ALTER TABLE ONLY exp.metric_audit
    ADD CONSTRAINT metric_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.metric_definitions
    ADD CONSTRAINT metric_definitions_pkey PRIMARY KEY (name);
ALTER TABLE ONLY exp.metrics
    ADD CONSTRAINT metrics_pkey PRIMARY KEY (experiment_id, name);
ALTER TABLE ONLY exp.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY exp.products
    ADD CONSTRAINT products_pkey PRIMARY KEY (product_id);
ALTER TABLE ONLY exp.purchases
    ADD CONSTRAINT purchases_pkey PRIMARY KEY (user_id, product_id, receipt_hash);
ALTER TABLE ONLY exp.queue
    ADD CONSTRAINT queue_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (experiment_id);
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_name_key UNIQUE (experiment_id, name);
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_pkey PRIMARY KEY (id);
CREATE UNIQUE INDEX analysis_turn_expr_idx ON exp.analysis_turn USING btree ((true));
CREATE INDEX audit_experiment_id_id_idx ON exp.audit USING btree (experiment_id, id);
CREATE INDEX conversions_by_user ON exp.conversions USING btree (user_id);
CREATE INDEX dead_letters_by_user ON exp.dead_letters USING hash ("substring"(body, '"user_id"\s*:\s*("(?:[^"\\]|\\.)*"|-?[0-9]+)'::text));
CREATE UNIQUE INDEX definitions_version_expr_idx ON exp.definitions_version USING btree ((true));
CREATE UNIQUE INDEX enrollment_switch_expr_idx ON exp.enrollment_switch USING btree ((true));
CREATE INDEX enrollments_state_user_id_idx ON exp.enrollments USING btree (state, user_id);
CREATE INDEX events_name_occurred_at_idx ON exp.events USING btree (name, occurred_at);
CREATE INDEX links_unit_id_idx ON exp.links USING btree (unit_id);
CREATE INDEX metric_audit_metric_id_idx ON exp.metric_audit USING btree (metric, id);
CREATE INDEX queue_by_user ON exp.queue USING hash ("substring"(body, '"user_id"\s*:\s*("(?:[^"\\]|\\.)*"|-?[0-9]+)'::text));
CREATE INDEX queue_visible_at_id_idx ON exp.queue USING btree (visible_at, id);
CREATE INDEX variants_experiment_id_created_at_position_idx ON exp.variants USING btree (experiment_id, created_at, "position");
CREATE TRIGGER bump_revision BEFORE UPDATE ON exp.experiments FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_revision AFTER INSERT OR DELETE OR UPDATE ON exp.variants FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.experiments FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.variants FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES exp.experiments(id) ON DELETE CASCADE;
