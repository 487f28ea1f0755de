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
    events_expired_before timestamp with time zone,
    erasures_holder text DEFAULT ''::text NOT NULL,
    erasures_held_until timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL
);
ALTER TABLE ONLY exp.analysis_turn REPLICA IDENTITY FULL;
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
    why text,
    key_order text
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
ALTER TABLE ONLY exp.conversions REPLICA IDENTITY FULL;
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
ALTER TABLE ONLY exp.definitions_version REPLICA IDENTITY FULL;
CREATE TABLE exp.device_metrics (
    experiment_id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    brought_by text NOT NULL
);
CREATE TABLE exp.enrollment_switch (
    open boolean NOT NULL,
    sweeping boolean NOT NULL
);
ALTER TABLE ONLY exp.enrollment_switch REPLICA IDENTITY FULL;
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
    key_order text,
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
CREATE TABLE exp.pending_erasures (
    user_id text NOT NULL COLLATE pg_catalog."C",
    actor text NOT NULL,
    begun_at timestamp with time zone NOT NULL,
    experiment_ids text[] NOT NULL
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
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', 'cb745f9b-921b-49e4-bcba-4882151be453', '2026-12-24 19:29:25.907584+05:45', NULL, '', '-infinity');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:20.915235+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:20.925954+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:20.936688+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:20.956597+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:20.974256+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:20.992595+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.010506+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.0266+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.032542+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.056065+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.077141+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.097057+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.13038+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.142236+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.151974+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.170149+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.235431+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.265153+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.293916+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.317945+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.343642+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.363424+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.37572+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.398138+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.413228+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.432316+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.445966+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.454738+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:20.841338+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "3ed8a281-155c-4fff-b683-665e384d18f6", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "df11915c-4f8d-4528-b050-a94f36724ce6", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "4ee42976-2eeb-48cc-b319-e1c1fa8a6655", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, 'c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:20.89507+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "c98431f9-dd73-4445-9c73-5ef6717eb44b", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "797c85c0-f74a-4c96-bbc1-70e6f5d5cf43", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "2bf0c1dc-42d0-4675-9788-519721ab6ad3", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '0380c034-f5c3-4b13-9066-3a4e36876fa7', '2026-12-24 19:29:20.904923+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "0380c034-f5c3-4b13-9066-3a4e36876fa7", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "be53350e-61c3-4846-ba94-f3a1ac465dde", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "a88498dd-f3b1-49f8-9171-f9037d609d4e", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.193058+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.505568+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, 'c924637d-8793-41a2-b98e-4f189ccc1319', '2026-12-24 19:29:21.524902+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "c924637d-8793-41a2-b98e-4f189ccc1319", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "min_days": null, "one_look": false, "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}], "follow_up_days": 0}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "4785f0dd-1cea-40b8-9cb7-46c416d3b6b6", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, 'c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:22.635199+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, 'e359f25d-1a78-48ef-91dc-d72019f3c33f', '2026-12-24 19:29:22.623571+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "e359f25d-1a78-48ef-91dc-d72019f3c33f", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "c73b0f4f-3c90-4608-afb2-3c91d4a3eabc", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "5d840443-3c20-42ab-b428-4d157ea00d8d", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:20.95065+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:20.967998+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:20.990085+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.002535+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.047086+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.067263+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.090533+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.121357+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.162569+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.178378+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.25418+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.283217+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.309576+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.326878+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.337637+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.354066+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.394648+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.40839+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.422299+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2026-12-24 19:29:21.441139+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.470588+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '2026-12-24 19:29:21.477934+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-24T13:44:22Z", "lookback_days": 365, "request_id": "enroll-d8a7ed2c-ac85-45c7-8489-782b71db4b18", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-24 19:29:23.037143+05:45');
INSERT INTO exp.definitions_version VALUES ('3054385f-bd88-401a-99a4-a94aedcb4ed7');
INSERT INTO exp.device_metrics VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-71628958-ac6c-4007-b697-5e0aaaf40031', '2026-12-24 19:29:22.643677+05:45', '2026-12-24 19:29:22.643677+05:45', '2026-12-24 19:29:22.884301+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-d8a7ed2c-ac85-45c7-8489-782b71db4b18', '2026-12-24 19:29:22.937265+05:45', '2026-12-24 19:29:22.937265+05:45', '2026-12-24 19:29:23.033232+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-e3744b10-b980-4340-a352-0b21062a84fe', '2026-12-24 19:29:23.058511+05:45', '2026-12-24 19:29:23.058511+05:45', '2026-12-24 19:29:23.284525+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-ca15415b-2997-4542-bc85-ff2421e1be37', '2026-12-24 19:29:24.676712+05:45', '2026-12-24 19:29:24.676712+05:45', '2026-12-24 19:29:24.682559+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-24 19:29:21.575996+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-23 19:29:19+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('0380c034-f5c3-4b13-9066-3a4e36876fa7', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-24 19:29:20.904923+05:45', '2026-12-24 19:29:20.904923+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-24 19:29:20.841338+05:45', '2026-12-24 19:29:21.505568+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-24T13:44:20.841338Z", "buckets": {"4ee42976-2eeb-48cc-b319-e1c1fa8a6655": 4300, "df11915c-4f8d-4528-b050-a94f36724ce6": 5700}}, {"since": "2026-12-24T13:44:21.193058Z", "buckets": {"4ee42976-2eeb-48cc-b319-e1c1fa8a6655": 5000, "df11915c-4f8d-4528-b050-a94f36724ce6": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-24 19:29:21.524902+05:45', '2026-12-24 19:29:21.524902+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "min_days": null, "one_look": false, "anonymous": false, "overrides": {}, "targeting": [], "follow_up_days": 0}', '{"status": "active", "periods": [{"since": "2026-12-24T13:44:21.524902Z", "buckets": {"4785f0dd-1cea-40b8-9cb7-46c416d3b6b6": 5000, "be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('e359f25d-1a78-48ef-91dc-d72019f3c33f', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 19:29:22.623571+05:45', '2026-12-24 19:29:22.623571+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T13:44:22.623571Z", "buckets": {"5d840443-3c20-42ab-b428-4d157ea00d8d": 5000, "c73b0f4f-3c90-4608-afb2-3c91d4a3eabc": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 19:29:20.89507+05:45', '2026-12-24 19:29:22.635199+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T13:44:20.895070Z", "buckets": {"2bf0c1dc-42d0-4675-9788-519721ab6ad3": 5000, "797c85c0-f74a-4c96-bbc1-70e6f5d5cf43": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-24T13:44:22.635199Z"}', 2);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:20.922194+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:20.933368+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:20.942264+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:20.959994+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:20.980085+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:20.998535+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.016088+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.029586+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.036406+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.062538+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.082717+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.114542+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.134591+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.146499+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.157372+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.174355+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.246549+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.273145+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.301555+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.322665+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.347924+05:45', NULL, false, 'u11', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.373+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.383677+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.402494+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.415578+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '2bf0c1dc-42d0-4675-9788-519721ab6ad3', '2026-12-24 19:29:21.435164+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '2026-12-24 19:29:21.450203+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', '797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', '2026-12-24 19:29:21.458272+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.466535+05:45', NULL, false, 'early', true, NULL, false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', '4785f0dd-1cea-40b8-9cb7-46c416d3b6b6', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', 'be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', '4785f0dd-1cea-40b8-9cb7-46c416d3b6b6', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', 'be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', '4785f0dd-1cea-40b8-9cb7-46c416d3b6b6', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', 'be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'df11915c-4f8d-4528-b050-a94f36724ce6', '2026-12-24 19:29:21.554819+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL, false);
INSERT INTO exp.key_conflicts VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-24 19:29:21.565039+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-24 19:29:21.524902+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-24 19:29:21.524902+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-24 19:29:21.524902+05:45', '2026-12-24 19:29:21.524902+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-24 19:29:21.524902+05:45', '2026-12-24 19:29:21.524902+05:45');
INSERT INTO exp.metrics VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', 'buy');
INSERT INTO exp.metrics VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-24 19:29:20.468341+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-24 19:29:20.516888+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-24 19:29:20.525305+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-24 19:29:20.537361+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-24 19:29:20.539084+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-24 19:29:20.553841+05:45');
INSERT INTO exp.migrations VALUES (7, '2026-12-24 19:29:20.557283+05:45');
INSERT INTO exp.migrations VALUES (8, '2026-12-24 19:29:20.561262+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 19:29:19+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 19:29:19+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-24T13:44:24Z", "lookback_days": 365, "request_id": "enroll-ca15415b-2997-4542-bc85-ff2421e1be37", "priority": "normal"}', '2026-12-24 19:29:24.681427+05:45', 0);
INSERT INTO exp.results VALUES ('c924637d-8793-41a2-b98e-4f189ccc1319', NULL, '2026-12-24 19:29:25.005082+05:45', 1, '{"experiment_id":"c924637d-8793-41a2-b98e-4f189ccc1319","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen","days_left":null}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":null},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":0.05}],"events_expired":false,"kept_at":null,"checks":[{"name":"event_never_seen","blocks":false,"metric":"crashed","variant":null,"message":"crashed reads the event ''crash'', which has never been received. Correct the metric, or have the app send the event."}],"at_completion":null}}', NULL, '2026-12-24 19:29:24.954906+05:45', false, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('3ed8a281-155c-4fff-b683-665e384d18f6', NULL, '2026-12-24 19:29:25.038975+05:45', 3, '{"experiment_id":"3ed8a281-155c-4fff-b683-665e384d18f6","variants":[{"name":"control","units":8},{"name":"é","units":4}],"srm":{"p_value":0.3817258740304488,"mismatch":false,"observed":[8,4],"expected":[6.49,5.51],"log_evidence":-0.14113730852556328,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":2,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":6,"conversion_rate":0.75,"mean":4.5,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.25,"mean":3.25,"comparison":{"difference":-1.902173913043478,"interval":[-17.783610875713286,13.979263049626331],"p_value":0.6484592203731391,"lift":-0.390625,"lift_interval":[-1.0,2.54033221802622],"sequential_interval":[-65.77610478587482,61.97175695978787],"verdict":"too_early","sequential_lift_interval":[-1.0,12.726342947099296]},"rate_comparison":{"difference":-0.5108695652173912,"interval":[-1.561956497438807,0.5402173670040243],"p_value":0.1992886610239755,"lift":-0.6911764705882353,"lift_interval":[-1.0,0.44351225797627625],"sequential_interval":[-5.802402857713725,4.780663727278942],"verdict":"too_early","sequential_lift_interval":[-1.0,6.467956807495039]}}]},{"name":"tap","variants":[{"name":"control","converted_units":2,"conversion_rate":0.25,"mean":0.25,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":0,"conversion_rate":0.0,"mean":0.0,"comparison":{"difference":-0.21739130434782608,"interval":[-0.5870040112273128,0.1522214025316607],"p_value":0.17780780835622137,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-2.604616659295427,2.169834050599775],"verdict":"too_early","sequential_lift_interval":[-1.0,9.981236632758964]},"rate_comparison":{"difference":-0.21739130434782608,"interval":[-0.5870040112273128,0.1522214025316607],"p_value":0.17780780835622137,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-2.604616659295427,2.169834050599775],"verdict":"too_early","sequential_lift_interval":[-1.0,9.981236632758964]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('c98431f9-dd73-4445-9c73-5ef6717eb44b', NULL, '2026-12-24 19:29:25.055971+05:45', 2, '{"experiment_id":"c98431f9-dd73-4445-9c73-5ef6717eb44b","variants":[{"name":"control","units":6},{"name":"treatment","units":10}],"srm":{"p_value":0.31731050786291115,"mismatch":false,"observed":[6,10],"expected":[8.0,8.0],"log_evidence":-0.08229128726589796,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":2,"conversion_rate":0.3333333333333333,"mean":3.0,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":8,"conversion_rate":0.8,"mean":5.7,"comparison":{"difference":2.7,"interval":[-2.945318895388154,8.345318895388154],"p_value":0.31648921512748684,"lift":0.9,"lift_interval":[-1.0,3.8863973678867443],"sequential_interval":[-37.47953066600239,42.879530666002395],"verdict":"too_early","sequential_lift_interval":[-1.0,14.293176888667466]},"rate_comparison":{"difference":0.46666666666666673,"interval":[-0.09761447054849898,1.0309478038818325],"p_value":0.09417408579146229,"lift":1.4000000000000004,"lift_interval":[-1.0,4.950938297400688],"sequential_interval":[-3.421205454370192,4.354538787703525],"verdict":"too_early","sequential_lift_interval":[-1.0,13.063616363110576]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.variants VALUES ('797c85c0-f74a-4c96-bbc1-70e6f5d5cf43', 'c98431f9-dd73-4445-9c73-5ef6717eb44b', 'control', NULL, 0.5, '{"value": false}', '2026-12-24 19:29:20.889888+05:45', false, 3, NULL);
INSERT INTO exp.variants VALUES ('2bf0c1dc-42d0-4675-9788-519721ab6ad3', 'c98431f9-dd73-4445-9c73-5ef6717eb44b', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-24 19:29:20.889888+05:45', false, 4, NULL);
INSERT INTO exp.variants VALUES ('be53350e-61c3-4846-ba94-f3a1ac465dde', '0380c034-f5c3-4b13-9066-3a4e36876fa7', 'control', NULL, 0.5, NULL, '2026-12-24 19:29:20.903787+05:45', false, 5, NULL);
INSERT INTO exp.variants VALUES ('a88498dd-f3b1-49f8-9171-f9037d609d4e', '0380c034-f5c3-4b13-9066-3a4e36876fa7', 'treatment', NULL, 0.5, NULL, '2026-12-24 19:29:20.903787+05:45', false, 6, NULL);
INSERT INTO exp.variants VALUES ('df11915c-4f8d-4528-b050-a94f36724ce6', '3ed8a281-155c-4fff-b683-665e384d18f6', 'control', NULL, 0.5, NULL, '2026-12-24 19:29:20.834208+05:45', false, 1, NULL);
INSERT INTO exp.variants VALUES ('4ee42976-2eeb-48cc-b319-e1c1fa8a6655', '3ed8a281-155c-4fff-b683-665e384d18f6', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-24 19:29:20.834208+05:45', false, 2, NULL);
INSERT INTO exp.variants VALUES ('4785f0dd-1cea-40b8-9cb7-46c416d3b6b6', 'c924637d-8793-41a2-b98e-4f189ccc1319', 'control', NULL, 0.5, NULL, '2026-12-24 19:29:21.521825+05:45', false, 9, NULL);
INSERT INTO exp.variants VALUES ('be1e7b3e-c20e-43e3-86f8-9c9f95ed70cc', 'c924637d-8793-41a2-b98e-4f189ccc1319', 'treatment', NULL, 0.5, NULL, '2026-12-24 19:29:21.521825+05:45', false, 10, NULL);
INSERT INTO exp.variants VALUES ('c73b0f4f-3c90-4608-afb2-3c91d4a3eabc', 'e359f25d-1a78-48ef-91dc-d72019f3c33f', 'control', NULL, 0.5, NULL, '2026-12-24 19:29:22.622821+05:45', false, 11, NULL);
INSERT INTO exp.variants VALUES ('5d840443-3c20-42ab-b428-4d157ea00d8d', 'e359f25d-1a78-48ef-91dc-d72019f3c33f', 'treatment', NULL, 0.5, NULL, '2026-12-24 19:29:22.622821+05:45', false, 12, NULL);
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
ALTER TABLE ONLY exp.exposures REPLICA IDENTITY USING INDEX exposures_experiment_id_user_id_key;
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
ALTER TABLE ONLY exp.pending_erasures
    ADD CONSTRAINT pending_erasures_pkey PRIMARY KEY (user_id);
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
