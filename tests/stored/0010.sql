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
CREATE TABLE exp.flag_audit (
    id bigint NOT NULL,
    flag text NOT NULL COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    action text NOT NULL,
    revision bigint NOT NULL,
    changes json NOT NULL,
    why text
);
ALTER TABLE exp.flag_audit ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME exp.flag_audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE exp.flag_reads (
    flag text NOT NULL COLLATE pg_catalog."C",
    read_at timestamp with time zone NOT NULL
);
CREATE TABLE exp.flags (
    name text NOT NULL COLLATE pg_catalog."C",
    definition json NOT NULL,
    value_type text NOT NULL,
    revision bigint NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);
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
    inputs_changed_at timestamp with time zone,
    due_at timestamp with time zone
);
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', '9949183d-b603-42e9-9938-069a38093bdf', '2026-12-25 04:02:56.179452+05:45', NULL, '', '-infinity');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.672235+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:45.713547+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:45.741808+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:45.816592+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.865461+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:45.918688+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.956451+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:45.990405+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.014667+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.069693+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.099461+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.147652+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.191436+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.233264+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.245208+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.301214+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.349369+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.372333+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.386891+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.394423+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.404553+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.419903+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.450046+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.466715+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.476042+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.488497+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.509084+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.52277+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.542767+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.562095+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.572455+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:45.441216+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "60316861-2075-49d3-894a-b40e1724cd33", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "40475033-139f-46a5-97fe-234e2ad84cc5", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "e7d08739-70ab-4496-905b-8b60ef6d8656", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL, '{"variants[1].config":[null,{"policy_version_id":null,"params":{"t":null}}]}');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:45.613478+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "62752681-e3ca-4983-95c7-1a2526ab01f8", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "fa81b230-c4aa-47e4-b95f-6230f7971059", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "7c6c3c58-6aad-4c1d-8f2c-51612f119ee2", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL, '{"variants[0].config":[null,{"value":null}],"variants[1].config":[null,{"value":null}]}');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '4a6314db-5804-4b97-b9b1-d6c322d70404', '2026-12-25 04:02:45.64949+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "4a6314db-5804-4b97-b9b1-d6c322d70404", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "40084e54-1e56-46e0-b8a9-fa6de1f6be04", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "778fe2d3-06d3-4d39-9290-408a6d56d988", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.336227+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.643062+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', '2026-12-25 04:02:46.676134+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "9bdb8ece-5c01-4cdb-bd1f-690d3ea28843", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "min_days": null, "one_look": false, "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}], "follow_up_days": 0}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "085f95c6-7983-43dc-9b80-a50165af3338", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "ce2b1dfa-f996-4dee-a5e6-66ee36a8363f", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '2b4c44c0-6395-40bf-ae39-6412b7c287cc', '2026-12-25 04:02:47.897103+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "2b4c44c0-6395-40bf-ae39-6412b7c287cc", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "5212cb3f-b7d0-4b84-bc1f-50836ae89088", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "7da30b18-9ae1-492b-93a5-d9e76fa9244c", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, '62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:47.949884+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL, NULL);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:45.776225+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:45.841843+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:45.901856+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:45.941288+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.046487+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.088473+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.139575+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.175656+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.279575+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.325762+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.364133+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.383043+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.414385+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.437689+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.446794+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.462083+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.503502+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.517007+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.535211+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '2026-12-25 04:02:46.552394+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.595527+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '2026-12-25 04:02:46.608651+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-24T22:17:48Z", "lookback_days": 365, "request_id": "enroll-7c337222-8fd1-4580-9bf1-43644aa0606a", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-25 04:02:48.417423+05:45');
INSERT INTO exp.definitions_version VALUES ('cd76d20a-888a-4172-8fba-84ca00e46714');
INSERT INTO exp.device_metrics VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-4ca2261c-8e47-47e8-9e41-d14f20f5a85b', '2026-12-25 04:02:47.978732+05:45', '2026-12-25 04:02:47.978732+05:45', '2026-12-25 04:02:48.265917+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-7c337222-8fd1-4580-9bf1-43644aa0606a', '2026-12-25 04:02:48.317236+05:45', '2026-12-25 04:02:48.317236+05:45', '2026-12-25 04:02:48.413306+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-00e8a617-8a58-4611-b65c-2eb0dabeb7e0', '2026-12-25 04:02:48.455175+05:45', '2026-12-25 04:02:48.455175+05:45', '2026-12-25 04:02:48.65336+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-560b2a37-c741-4c36-bab2-ce3443eb774e', '2026-12-25 04:02:52.863541+05:45', '2026-12-25 04:02:52.863541+05:45', '2026-12-25 04:02:52.873272+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-25 04:02:46.800112+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-24 04:02:37+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('4a6314db-5804-4b97-b9b1-d6c322d70404', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-25 04:02:45.64949+05:45', '2026-12-25 04:02:45.64949+05:45', 'unified', '{"layer": null, "winner": null, "rollout": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-25 04:02:45.441216+05:45', '2026-12-25 04:02:46.643062+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "rollout": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-24T22:17:45.441216Z", "buckets": {"40475033-139f-46a5-97fe-234e2ad84cc5": 5700, "e7d08739-70ab-4496-905b-8b60ef6d8656": 4300}}, {"since": "2026-12-24T22:17:46.336227Z", "buckets": {"40475033-139f-46a5-97fe-234e2ad84cc5": 5000, "e7d08739-70ab-4496-905b-8b60ef6d8656": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-25 04:02:46.676134+05:45', '2026-12-25 04:02:46.676134+05:45', 'unified', '{"layer": null, "winner": null, "rollout": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "min_days": null, "one_look": false, "anonymous": false, "overrides": {}, "targeting": [], "follow_up_days": 0}', '{"status": "active", "periods": [{"since": "2026-12-24T22:17:46.676134Z", "buckets": {"085f95c6-7983-43dc-9b80-a50165af3338": 5000, "ce2b1dfa-f996-4dee-a5e6-66ee36a8363f": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('2b4c44c0-6395-40bf-ae39-6412b7c287cc', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-25 04:02:47.897103+05:45', '2026-12-25 04:02:47.897103+05:45', 'unified', '{"layer": null, "winner": "control", "rollout": null, "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T22:17:47.897103Z", "buckets": {"5212cb3f-b7d0-4b84-bc1f-50836ae89088": 5000, "7da30b18-9ae1-492b-93a5-d9e76fa9244c": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-25 04:02:45.613478+05:45', '2026-12-25 04:02:47.949884+05:45', 'plain', '{"layer": null, "winner": "treatment", "rollout": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T22:17:45.613478Z", "buckets": {"7c6c3c58-6aad-4c1d-8f2c-51612f119ee2": 5000, "fa81b230-c4aa-47e4-b95f-6230f7971059": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-24T22:17:47.949884Z"}', 2);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.687964+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:45.720688+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:45.754555+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:45.826885+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.877328+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:45.932016+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:45.975273+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.00469+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.025878+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.079262+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.110201+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.164001+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.223173+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.239595+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.259009+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.313791+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.356067+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.379243+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.391353+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.401156+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.410938+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.424296+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.455305+05:45', NULL, false, 'u11', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.471085+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'fa81b230-c4aa-47e4-b95f-6230f7971059', '2026-12-25 04:02:46.483745+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.495407+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.512697+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'e7d08739-70ab-4496-905b-8b60ef6d8656', '2026-12-25 04:02:46.52835+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.547268+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.567148+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', '7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '2026-12-25 04:02:46.579231+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.589672+05:45', NULL, false, 'early', true, NULL, false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', '085f95c6-7983-43dc-9b80-a50165af3338', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'ce2b1dfa-f996-4dee-a5e6-66ee36a8363f', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', '085f95c6-7983-43dc-9b80-a50165af3338', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'ce2b1dfa-f996-4dee-a5e6-66ee36a8363f', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', '085f95c6-7983-43dc-9b80-a50165af3338', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'ce2b1dfa-f996-4dee-a5e6-66ee36a8363f', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '40475033-139f-46a5-97fe-234e2ad84cc5', '2026-12-25 04:02:46.769347+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL, false);
INSERT INTO exp.flag_audit OVERRIDING SYSTEM VALUE VALUES (1, 'limit', '2026-12-25 04:02:46.730128+05:45', 'ada', 'created', 1, '[{"field":"name","before":null,"after":"limit"},{"field":"enabled","before":null,"after":true},{"field":"default","before":null,"after":1},{"field":"unit_type","before":null,"after":"user"},{"field":"anonymous","before":null,"after":false},{"field":"archived","before":null,"after":false},{"field":"rules[0].targeting","before":null,"after":[{"attribute":"email","op":"ends_with","value":"@é.example","ignore_case":true}]},{"field":"rules[0].value","before":null,"after":2.5},{"field":"rules[1].share","before":null,"after":0.57},{"field":"rules[1].value","before":null,"after":2}]', NULL);
INSERT INTO exp.flag_audit OVERRIDING SYSTEM VALUE VALUES (2, 'limit', '2026-12-25 04:02:46.759905+05:45', 'ada', 'updated', 2, '[{"field":"enabled","before":true,"after":false}]', NULL);
INSERT INTO exp.flag_reads VALUES ('limit', '2026-12-25 04:02:46.765983+05:45');
INSERT INTO exp.flags VALUES ('limit', '{"name":"limit","description":null,"enabled":false,"default":1,"rules":[{"targeting":[{"attribute":"email","op":"ends_with","value":"@é.example","ignore_case":true}],"value":2.5},{"share":0.57,"value":2}],"unit_type":"user","anonymous":false,"archived":false}', 'number', 2, '2026-12-25 04:02:46.730128+05:45', '2026-12-25 04:02:46.759905+05:45');
INSERT INTO exp.key_conflicts VALUES ('60316861-2075-49d3-894a-b40e1724cd33', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-25 04:02:46.776385+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-25 04:02:46.676134+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-25 04:02:46.676134+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "unit": null, "event": "buy", "title": null, "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "currency": null, "quantile": null, "subtract": null, "after_days": null, "covariates": [], "window_days": null, "baseline_days": 28, "value_property": null}', 1, '2026-12-25 04:02:46.676134+05:45', '2026-12-25 04:02:46.676134+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "unit": null, "event": "crash", "title": null, "where": {}, "better": "higher", "senders": "any", "currency": null, "quantile": null, "subtract": null, "after_days": null, "covariates": [], "window_days": 7, "baseline_days": 28, "value_property": null}', 1, '2026-12-25 04:02:46.676134+05:45', '2026-12-25 04:02:46.676134+05:45');
INSERT INTO exp.metrics VALUES ('60316861-2075-49d3-894a-b40e1724cd33', 'buy');
INSERT INTO exp.metrics VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-25 04:02:44.036839+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-25 04:02:44.146377+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-25 04:02:44.199233+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-25 04:02:44.234536+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-25 04:02:44.241348+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-25 04:02:44.313539+05:45');
INSERT INTO exp.migrations VALUES (7, '2026-12-25 04:02:44.321028+05:45');
INSERT INTO exp.migrations VALUES (8, '2026-12-25 04:02:44.333559+05:45');
INSERT INTO exp.migrations VALUES (9, '2026-12-25 04:02:44.345437+05:45');
INSERT INTO exp.migrations VALUES (10, '2026-12-25 04:02:44.353828+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-24 04:02:37+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-24 04:02:37+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-24T22:17:52Z", "lookback_days": 365, "request_id": "enroll-560b2a37-c741-4c36-bab2-ce3443eb774e", "priority": "normal"}', '2026-12-25 04:02:52.869015+05:45', 0);
INSERT INTO exp.results VALUES ('9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', NULL, '2026-12-25 04:02:53.938923+05:45', 1, '{"experiment_id":"9bdb8ece-5c01-4cdb-bd1f-690d3ea28843","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen","days_left":null}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":null,"title":null,"unit":null,"quantile":null},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":0.05,"title":null,"unit":null,"quantile":null}],"events_expired":false,"kept_at":null,"checks":[{"name":"event_never_seen","blocks":false,"metric":"crashed","variant":null,"message":"crashed reads the event ''crash'', which has never been received. Correct the metric, or have the app send the event."}],"at_completion":null}}', NULL, '2026-12-25 04:02:52.947738+05:45', false, NULL, NULL, '2026-12-25 04:02:52.839545+05:45', NULL);
INSERT INTO exp.results VALUES ('60316861-2075-49d3-894a-b40e1724cd33', NULL, '2026-12-25 04:02:54.129363+05:45', 3, '{"experiment_id":"60316861-2075-49d3-894a-b40e1724cd33","variants":[{"name":"control","units":8},{"name":"é","units":7}],"srm":{"p_value":0.9958709384770476,"mismatch":false,"observed":[8,7],"expected":[7.99,7.01],"log_evidence":-0.14616348537223312,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":2,"conversion_rate":0.25,"mean":0.75,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":6,"conversion_rate":0.8571428571428571,"mean":7.571428571428571,"comparison":{"difference":6.318918918918919,"interval":[0.7719917601513107,11.865846077686527],"p_value":0.03449352709982683,"lift":12.177083333333336,"lift_interval":[-1.0,39.297847985103616],"sequential_interval":[-25.031719543477518,37.66955738131536],"verdict":"too_early","sequential_lift_interval":[-1.0,72.59237620357648]},"rate_comparison":{"difference":0.7135135135135136,"interval":[0.35518918301735025,1.0718378440096767],"p_value":0.001787499879783996,"lift":4.125,"lift_interval":[-1.0,11.524857991114583],"sequential_interval":[-1.7834748361838468,3.210501863210874],"verdict":"too_early","sequential_lift_interval":[-1.0,18.560713896687865]}}]},{"name":"tap","variants":[{"name":"control","converted_units":2,"conversion_rate":0.25,"mean":0.25,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":0,"conversion_rate":0.0,"mean":0.0,"comparison":{"difference":-0.17297297297297298,"interval":[-0.46706481325762406,0.12111886731167809],"p_value":0.17780780835622123,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-1.8765240286116633,1.5305780826657174],"verdict":"too_early","sequential_lift_interval":[-1.0,8.848654540411179]},"rate_comparison":{"difference":-0.17297297297297298,"interval":[-0.46706481325762406,0.12111886731167809],"p_value":0.17780780835622123,"lift":-1.0,"lift_interval":[-1.0,-1.0],"sequential_interval":[-1.8765240286116633,1.5305780826657174],"verdict":"too_early","sequential_lift_interval":[-1.0,8.848654540411179]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, '2026-12-25 04:02:52.839545+05:45', NULL);
INSERT INTO exp.results VALUES ('62752681-e3ca-4983-95c7-1a2526ab01f8', NULL, '2026-12-25 04:02:54.209433+05:45', 2, '{"experiment_id":"62752681-e3ca-4983-95c7-1a2526ab01f8","variants":[{"name":"control","units":7},{"name":"treatment","units":9}],"srm":{"p_value":0.6170750774519739,"mismatch":false,"observed":[7,9],"expected":[8.0,8.0],"log_evidence":-0.18894082409292667,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":4,"conversion_rate":0.5714285714285714,"mean":3.4285714285714284,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":6,"conversion_rate":0.6666666666666666,"mean":5.666666666666667,"comparison":{"difference":2.2380952380952386,"interval":[-3.0832056696349075,7.559396145825385],"p_value":0.3818895924955197,"lift":0.6527777777777779,"lift_interval":[-1.0,2.6420158530461144],"sequential_interval":[-36.38296575694315,40.85915623313363],"verdict":"too_early","sequential_lift_interval":[-1.0,11.917253901330643]},"rate_comparison":{"difference":0.09523809523809523,"interval":[-0.4725141007492959,0.6629902912254864],"p_value":0.7221689689903545,"lift":0.16666666666666666,"lift_interval":[-0.9284562157967257,1.261789549130059],"sequential_interval":[-3.986852206945843,4.177328397422033],"verdict":"too_early","sequential_lift_interval":[-1.0,7.310324695488559]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, '2026-12-25 04:02:47.8692+05:45', NULL);
INSERT INTO exp.variants VALUES ('fa81b230-c4aa-47e4-b95f-6230f7971059', '62752681-e3ca-4983-95c7-1a2526ab01f8', 'control', NULL, 0.5, '{"value": false}', '2026-12-25 04:02:45.602772+05:45', false, 3, '{"value":null}');
INSERT INTO exp.variants VALUES ('7c6c3c58-6aad-4c1d-8f2c-51612f119ee2', '62752681-e3ca-4983-95c7-1a2526ab01f8', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-25 04:02:45.602772+05:45', false, 4, '{"value":null}');
INSERT INTO exp.variants VALUES ('40084e54-1e56-46e0-b8a9-fa6de1f6be04', '4a6314db-5804-4b97-b9b1-d6c322d70404', 'control', NULL, 0.5, NULL, '2026-12-25 04:02:45.634789+05:45', false, 5, NULL);
INSERT INTO exp.variants VALUES ('778fe2d3-06d3-4d39-9290-408a6d56d988', '4a6314db-5804-4b97-b9b1-d6c322d70404', 'treatment', NULL, 0.5, NULL, '2026-12-25 04:02:45.634789+05:45', false, 6, NULL);
INSERT INTO exp.variants VALUES ('40475033-139f-46a5-97fe-234e2ad84cc5', '60316861-2075-49d3-894a-b40e1724cd33', 'control', NULL, 0.5, NULL, '2026-12-25 04:02:45.40189+05:45', false, 1, NULL);
INSERT INTO exp.variants VALUES ('e7d08739-70ab-4496-905b-8b60ef6d8656', '60316861-2075-49d3-894a-b40e1724cd33', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-25 04:02:45.40189+05:45', false, 2, '{"policy_version_id":null,"params":{"t":null}}');
INSERT INTO exp.variants VALUES ('085f95c6-7983-43dc-9b80-a50165af3338', '9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'control', NULL, 0.5, NULL, '2026-12-25 04:02:46.673158+05:45', false, 9, NULL);
INSERT INTO exp.variants VALUES ('ce2b1dfa-f996-4dee-a5e6-66ee36a8363f', '9bdb8ece-5c01-4cdb-bd1f-690d3ea28843', 'treatment', NULL, 0.5, NULL, '2026-12-25 04:02:46.673158+05:45', false, 10, NULL);
INSERT INTO exp.variants VALUES ('5212cb3f-b7d0-4b84-bc1f-50836ae89088', '2b4c44c0-6395-40bf-ae39-6412b7c287cc', 'control', NULL, 0.5, NULL, '2026-12-25 04:02:47.884702+05:45', false, 11, NULL);
INSERT INTO exp.variants VALUES ('7da30b18-9ae1-492b-93a5-d9e76fa9244c', '2b4c44c0-6395-40bf-ae39-6412b7c287cc', 'treatment', NULL, 0.5, NULL, '2026-12-25 04:02:47.884702+05:45', false, 12, NULL);
SELECT pg_catalog.setval('exp.audit_id_seq', 8, true);
SELECT pg_catalog.setval('exp.erased_place_seq', 1, true);
SELECT pg_catalog.setval('exp.flag_audit_id_seq', 2, true);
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
ALTER TABLE ONLY exp.flag_audit
    ADD CONSTRAINT flag_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.flag_reads
    ADD CONSTRAINT flag_reads_pkey PRIMARY KEY (flag);
ALTER TABLE ONLY exp.flags
    ADD CONSTRAINT flags_pkey PRIMARY KEY (name);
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
CREATE INDEX flag_audit_flag_id_idx ON exp.flag_audit USING btree (flag, id);
CREATE INDEX links_unit_id_idx ON exp.links USING btree (unit_id);
CREATE INDEX metric_audit_metric_id_idx ON exp.metric_audit USING btree (metric, id);
CREATE INDEX queue_by_user ON exp.queue USING hash ("substring"(body, '"user_id"\s*:\s*("(?:[^"\\]|\\.)*"|-?[0-9]+)'::text));
CREATE INDEX queue_visible_at_id_idx ON exp.queue USING btree (visible_at, id);
CREATE INDEX variants_experiment_id_created_at_position_idx ON exp.variants USING btree (experiment_id, created_at, "position");
CREATE TRIGGER bump_revision BEFORE UPDATE ON exp.experiments FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_revision AFTER INSERT OR DELETE OR UPDATE ON exp.variants FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.experiments FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.flags FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.variants FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
ALTER TABLE ONLY exp.flag_reads
    ADD CONSTRAINT flag_reads_flag_fkey FOREIGN KEY (flag) REFERENCES exp.flags(name) ON DELETE CASCADE;
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES exp.experiments(id) ON DELETE CASCADE;
