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
    held_until timestamp with time zone NOT NULL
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
CREATE TABLE exp.exposures (
    experiment_id uuid NOT NULL,
    variant_id uuid NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    elsewhere_at timestamp with time zone,
    dated boolean NOT NULL,
    user_id text NOT NULL COLLATE pg_catalog."C",
    awaits_assignment boolean DEFAULT false NOT NULL,
    attributes jsonb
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
    results json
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
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.261131+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.273917+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.280006+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.291811+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.29958+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.306773+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.313199+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.317509+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.321566+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.328629+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.336883+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.34383+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.350983+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.355679+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.359884+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.386389+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.414209+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.425577+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.433265+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.437906+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.442403+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.450155+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.462015+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.469506+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.474741+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.483338+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.495034+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.510618+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.517971+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.524896+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.529062+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.224044+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "b3c0bd12-caad-4cb1-8620-17a0e3ae4656", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "82123a18-950a-43d0-87f5-8f3d80a72857", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.243707+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "83729749-3e47-4d54-9798-2524152840d4", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "c9d18880-547f-41c7-b51c-75470ee0e644", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "be8cec21-da9c-45a5-a08f-f3d56418d167", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '46c31b2b-d861-4184-b41d-1ea4e5b1d908', '2026-12-20 12:35:13.253833+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "46c31b2b-d861-4184-b41d-1ea4e5b1d908", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "02ef6e38-b6b5-4392-9a52-928736e1bd6f", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "d29dc0f2-9e95-486c-8fbd-7fddfebd2091", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.399296+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.549296+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '24f98525-23be-4377-a947-a0c388aaab96', '2026-12-20 12:35:13.554822+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "24f98525-23be-4377-a947-a0c388aaab96", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "field": "analysis", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "ab461ed3-997b-4805-9bfb-4b6f32e5e8d5", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "af173705-1b5e-428f-968d-f393f04cafcb", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.569872+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.287453+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.297203+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.304256+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.311008+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.326304+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.333873+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.341521+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.348855+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.378789+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.393281+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.420919+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.430635+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.447847+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.455018+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.45972+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.467287+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.490946+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.504043+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.515726+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('83729749-3e47-4d54-9798-2524152840d4', '2026-12-20 12:35:13.522192+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.536157+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '2026-12-20 12:35:13.539648+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-20T06:50:13Z", "lookback_days": 365, "request_id": "enroll-7fd7c8bc-221d-44d1-8e91-bea084dda390", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-20 12:35:13.980261+05:45');
INSERT INTO exp.definitions_version VALUES ('a3af633e-8187-428e-ad73-b6bb510ee93e');
INSERT INTO exp.device_metrics VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-6670e7be-8d0f-464d-a04c-4b868e6b219a', '2026-12-20 12:35:13.573953+05:45', '2026-12-20 12:35:13.573953+05:45', '2026-12-20 12:35:13.816942+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-7fd7c8bc-221d-44d1-8e91-bea084dda390', '2026-12-20 12:35:13.862415+05:45', '2026-12-20 12:35:13.862415+05:45', '2026-12-20 12:35:13.978874+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-e0494d05-bfb8-48bd-8dae-6ff6b9ea89e4', '2026-12-20 12:35:13.986641+05:45', '2026-12-20 12:35:13.986641+05:45', '2026-12-20 12:35:14.21257+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-f38d0984-bcf9-475c-becc-db84e51d92a2', '2026-12-20 12:35:15.60077+05:45', '2026-12-20 12:35:15.60077+05:45', '2026-12-20 12:35:15.613942+05:45', false, NULL);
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
INSERT INTO exp.events VALUES ('2026-12-19 12:35:11+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('46c31b2b-d861-4184-b41d-1ea4e5b1d908', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-20 12:35:13.253833+05:45', '2026-12-20 12:35:13.253833+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-20 12:35:13.224044+05:45', '2026-12-20 12:35:13.549296+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "excluded": ["u5"], "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-20T06:50:13.224044Z", "buckets": {"82123a18-950a-43d0-87f5-8f3d80a72857": 4300, "bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee": 5700}}, {"since": "2026-12-20T06:50:13.399296Z", "buckets": {"82123a18-950a-43d0-87f5-8f3d80a72857": 5000, "bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-20 12:35:13.554822+05:45', '2026-12-20 12:35:13.554822+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-20T06:50:13.554822Z", "buckets": {"ab461ed3-997b-4805-9bfb-4b6f32e5e8d5": 5000, "af173705-1b5e-428f-968d-f393f04cafcb": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-20 12:35:13.243707+05:45', '2026-12-20 12:35:13.569872+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-20T06:50:13.243707Z", "buckets": {"be8cec21-da9c-45a5-a08f-f3d56418d167": 5000, "c9d18880-547f-41c7-b51c-75470ee0e644": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-20T06:50:13.569872Z"}', 2);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.269208+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.277314+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.283798+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.294371+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.301743+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.308751+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.315557+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.319667+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.323848+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.330951+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.339008+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.346483+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.353344+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.357755+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.370486+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.389568+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.417774+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.427975+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.435842+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.44025+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.445259+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.45237+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.464493+05:45', NULL, false, 'u11', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.472138+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.477419+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.486649+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.497996+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.512876+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'c9d18880-547f-41c7-b51c-75470ee0e644', '2026-12-20 12:35:13.519941+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '82123a18-950a-43d0-87f5-8f3d80a72857', '2026-12-20 12:35:13.527094+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'be8cec21-da9c-45a5-a08f-f3d56418d167', '2026-12-20 12:35:13.531037+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', '2026-12-20 12:35:13.533377+05:45', NULL, false, 'early', true, NULL);
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'ab461ed3-997b-4805-9bfb-4b6f32e5e8d5', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'af173705-1b5e-428f-968d-f393f04cafcb', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'ab461ed3-997b-4805-9bfb-4b6f32e5e8d5', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'af173705-1b5e-428f-968d-f393f04cafcb', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'ab461ed3-997b-4805-9bfb-4b6f32e5e8d5', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('24f98525-23be-4377-a947-a0c388aaab96', 'af173705-1b5e-428f-968d-f393f04cafcb', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}');
INSERT INTO exp.key_conflicts VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-20 12:35:13.554822+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-20 12:35:13.554822+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-20 12:35:13.554822+05:45', '2026-12-20 12:35:13.554822+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-20 12:35:13.554822+05:45', '2026-12-20 12:35:13.554822+05:45');
INSERT INTO exp.metrics VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'buy');
INSERT INTO exp.metrics VALUES ('83729749-3e47-4d54-9798-2524152840d4', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-20 12:35:13.016033+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-20 12:35:13.036534+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-20 12:35:13.041235+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 12:35:11+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 12:35:11+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-20T06:50:15Z", "lookback_days": 365, "request_id": "enroll-f38d0984-bcf9-475c-becc-db84e51d92a2", "priority": "normal"}', '2026-12-20 12:35:15.609874+05:45', 0);
INSERT INTO exp.results VALUES ('24f98525-23be-4377-a947-a0c388aaab96', NULL, '2026-12-20 12:35:16.015911+05:45', 1, '{"experiment_id":"24f98525-23be-4377-a947-a0c388aaab96","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen"}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0}]}}');
INSERT INTO exp.results VALUES ('b3c0bd12-caad-4cb1-8620-17a0e3ae4656', NULL, '2026-12-20 12:35:16.057325+05:45', 3, '{"experiment_id":"b3c0bd12-caad-4cb1-8620-17a0e3ae4656","variants":[{"name":"control","units":11},{"name":"é","units":4}],"srm":{"p_value":0.11930786257694675,"mismatch":false,"observed":[11,4],"expected":[7.99,7.01],"log_evidence":0.02339681925117043,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":6,"conversion_rate":0.5454545454545454,"mean":3.8181818181818183,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":2,"conversion_rate":0.5,"mean":4.25,"comparison":{"difference":0.5975609756097562,"interval":[-20.152050272450772,21.347172223670285],"p_value":0.8913141915054028,"lift":0.16118421052631582,"lift_interval":[-5.576459440885211,5.898827861937843],"sequential_interval":[-59.78477271299511,60.97989466421461],"verdict":"too_early"},"rate_comparison":{"difference":-0.04878048780487809,"interval":[-1.307637663714178,1.2100766881044218],"p_value":0.908650062888366,"lift":-0.08888888888888896,"lift_interval":[-2.34752753441413,2.169749756636352],"sequential_interval":[-6.328665859875473,6.231104884265717],"verdict":"too_early"}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.09090909090909091,"mean":0.09090909090909091,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.25,"mean":0.25,"comparison":{"difference":0.14634146341463414,"interval":[-1.7342808364463118,2.02696376327558],"p_value":0.6562640283260454,"lift":1.4999999999999998,"lift_interval":[-23.8111250894968,26.8111250894968],"sequential_interval":[-4.078461003514843,4.371143930344112],"verdict":"too_early"},"rate_comparison":{"difference":0.14634146341463414,"interval":[-1.7342808364463118,2.02696376327558],"p_value":0.6562640283260454,"lift":1.4999999999999998,"lift_interval":[-23.8111250894968,26.8111250894968],"sequential_interval":[-4.078461003514843,4.371143930344112],"verdict":"too_early"}}]}],"analysis":null}');
INSERT INTO exp.results VALUES ('83729749-3e47-4d54-9798-2524152840d4', NULL, '2026-12-20 12:35:16.079419+05:45', 2, '{"experiment_id":"83729749-3e47-4d54-9798-2524152840d4","variants":[{"name":"control","units":10},{"name":"treatment","units":6}],"srm":{"p_value":0.31731050786291115,"mismatch":false,"observed":[10,6],"expected":[8.0,8.0],"log_evidence":-0.08229128726589796,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":6,"conversion_rate":0.6,"mean":4.7,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":4,"conversion_rate":0.6666666666666666,"mean":4.666666666666667,"comparison":{"difference":-0.033333333333333215,"interval":[-5.536738628366475,5.470071961699809],"p_value":0.9897589848965547,"lift":-0.007092198581560258,"lift_interval":[-1.1737986045088684,1.159614207345748],"sequential_interval":[-39.73982915538224,39.673162488715576],"verdict":"too_early"},"rate_comparison":{"difference":0.06666666666666665,"interval":[-0.5225082680893676,0.6558416014227009],"p_value":0.8073366553155594,"lift":0.11111111111111109,"lift_interval":[-0.9131249623641938,1.135347184586416],"sequential_interval":[-4.0896434591933435,4.222976792526676],"verdict":"too_early"}}]}],"analysis":null}');
INSERT INTO exp.variants VALUES ('c9d18880-547f-41c7-b51c-75470ee0e644', '83729749-3e47-4d54-9798-2524152840d4', 'control', NULL, 0.5, '{"value": false}', '2026-12-20 12:35:13.242774+05:45', false, 3);
INSERT INTO exp.variants VALUES ('be8cec21-da9c-45a5-a08f-f3d56418d167', '83729749-3e47-4d54-9798-2524152840d4', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-20 12:35:13.242774+05:45', false, 4);
INSERT INTO exp.variants VALUES ('02ef6e38-b6b5-4392-9a52-928736e1bd6f', '46c31b2b-d861-4184-b41d-1ea4e5b1d908', 'control', NULL, 0.5, NULL, '2026-12-20 12:35:13.252526+05:45', false, 5);
INSERT INTO exp.variants VALUES ('d29dc0f2-9e95-486c-8fbd-7fddfebd2091', '46c31b2b-d861-4184-b41d-1ea4e5b1d908', 'treatment', NULL, 0.5, NULL, '2026-12-20 12:35:13.252526+05:45', false, 6);
INSERT INTO exp.variants VALUES ('bab6e75b-0ac5-4fb1-868f-aeeb2c1288ee', 'b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'control', NULL, 0.5, NULL, '2026-12-20 12:35:13.208668+05:45', false, 1);
INSERT INTO exp.variants VALUES ('82123a18-950a-43d0-87f5-8f3d80a72857', 'b3c0bd12-caad-4cb1-8620-17a0e3ae4656', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-20 12:35:13.208668+05:45', false, 2);
INSERT INTO exp.variants VALUES ('ab461ed3-997b-4805-9bfb-4b6f32e5e8d5', '24f98525-23be-4377-a947-a0c388aaab96', 'control', NULL, 0.5, NULL, '2026-12-20 12:35:13.553966+05:45', false, 9);
INSERT INTO exp.variants VALUES ('af173705-1b5e-428f-968d-f393f04cafcb', '24f98525-23be-4377-a947-a0c388aaab96', 'treatment', NULL, 0.5, NULL, '2026-12-20 12:35:13.553966+05:45', false, 10);
SELECT pg_catalog.setval('exp.audit_id_seq', 7, true);
SELECT pg_catalog.setval('exp.metric_audit_id_seq', 2, true);
SELECT pg_catalog.setval('exp.queue_id_seq', 4, true);
SELECT pg_catalog.setval('exp.variants_position_seq', 10, true);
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
CREATE UNIQUE INDEX definitions_version_expr_idx ON exp.definitions_version USING btree ((true));
CREATE UNIQUE INDEX enrollment_switch_expr_idx ON exp.enrollment_switch USING btree ((true));
CREATE INDEX enrollments_state_user_id_idx ON exp.enrollments USING btree (state, user_id);
CREATE INDEX events_name_occurred_at_idx ON exp.events USING btree (name, occurred_at);
CREATE INDEX metric_audit_metric_id_idx ON exp.metric_audit USING btree (metric, id);
CREATE INDEX queue_visible_at_id_idx ON exp.queue USING btree (visible_at, id);
CREATE INDEX variants_experiment_id_created_at_position_idx ON exp.variants USING btree (experiment_id, created_at, "position");
CREATE TRIGGER bump_revision BEFORE UPDATE ON exp.experiments FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_revision AFTER INSERT OR DELETE OR UPDATE ON exp.variants FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.experiments FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.variants FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES exp.experiments(id) ON DELETE CASCADE;
