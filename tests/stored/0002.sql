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
    changes jsonb NOT NULL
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
    awaits_assignment boolean DEFAULT false NOT NULL
);
CREATE TABLE exp.key_conflicts (
    experiment_id uuid NOT NULL,
    digest text NOT NULL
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
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.713704+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.721735+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.726607+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.736263+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.74361+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.750073+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.755982+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.75984+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.763518+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.76939+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.775458+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.781656+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0', '2026-12-20 12:02:35.787721+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.791403+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.795195+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.801196+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.817234+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.823549+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.828788+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0', '2026-12-20 12:02:35.833131+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.839017+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.849199+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.855319+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.858963+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.864811+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.872289+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.8783+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.884872+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.890751+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.894591+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.683424+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "4cc1bed8-e1a9-4fa7-9119-71b42e33864a", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "80713151-2d4f-4d69-9174-73d41d8b88b7", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.703561+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "87442680-08ac-43d0-8555-b507a14e76f4", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "e5f612a2-4788-4f51-a7d7-27ff54098b9a", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "fe9e97e9-8f42-4b36-9a1d-79709120c49d", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, 'c433dcd6-8807-4b47-928b-74a0d66231ca', '2026-12-20 12:02:35.709171+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "c433dcd6-8807-4b47-928b-74a0d66231ca", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "150eaa33-974d-493f-b0c8-6f300141a2c5", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "33fdfe31-002f-45a4-8a78-2e8d3d1216ad", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.808655+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.912346+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.916543+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]');
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.732143+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.741395+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.747998+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.753876+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.767452+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.773398+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.779722+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.785668+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.799088+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.805365+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.814828+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.821451+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.83717+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.843211+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.84706+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.853205+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.870339+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.876274+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.882505+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', '2026-12-20 12:02:35.888735+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.901183+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '2026-12-20 12:02:35.903899+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-20T06:17:36Z", "lookback_days": 365, "request_id": "enroll-f3a79a0c-d353-4ba6-8030-33b49d27288d", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-20 12:02:36.274961+05:45');
INSERT INTO exp.definitions_version VALUES ('0ccdbf2b-cbcf-44b4-a737-751f766c5f83');
INSERT INTO exp.device_metrics VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-1380bb22-5789-4ba6-ab52-003cad3f654c', '2026-12-20 12:02:35.920007+05:45', '2026-12-20 12:02:35.920007+05:45', '2026-12-20 12:02:36.095583+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-f3a79a0c-d353-4ba6-8030-33b49d27288d', '2026-12-20 12:02:36.149265+05:45', '2026-12-20 12:02:36.149265+05:45', '2026-12-20 12:02:36.273533+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-3753c118-60bf-4e20-8308-06a2e1a0b9c4', '2026-12-20 12:02:36.317355+05:45', '2026-12-20 12:02:36.317355+05:45', '2026-12-20 12:02:36.488913+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-977b23b7-51c3-4942-9962-ac3e7de78e67', '2026-12-20 12:02:37.608822+05:45', '2026-12-20 12:02:37.608822+05:45', '2026-12-20 12:02:37.633061+05:45', false, NULL);
INSERT INTO exp.experiments VALUES ('c433dcd6-8807-4b47-928b-74a0d66231ca', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-20 12:02:35.709171+05:45', '2026-12-20 12:02:35.709171+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-20 12:02:35.683424+05:45', '2026-12-20 12:02:35.912346+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "excluded": ["u5"], "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-20T06:17:35.683424Z", "buckets": {"6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0": 4300, "80713151-2d4f-4d69-9174-73d41d8b88b7": 5700}}, {"since": "2026-12-20T06:17:35.808655Z", "buckets": {"6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0": 5000, "80713151-2d4f-4d69-9174-73d41d8b88b7": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-20 12:02:35.703561+05:45', '2026-12-20 12:02:35.916543+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-20T06:17:35.703561Z", "buckets": {"e5f612a2-4788-4f51-a7d7-27ff54098b9a": 5000, "fe9e97e9-8f42-4b36-9a1d-79709120c49d": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-20T06:17:35.916543Z"}', 2);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.718519+05:45', NULL, false, 'u0', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.724269+05:45', NULL, false, 'u0', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.729143+05:45', NULL, false, 'u1', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.738562+05:45', NULL, false, 'u1', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.745951+05:45', NULL, false, 'u2', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.75188+05:45', NULL, false, 'u2', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.757851+05:45', NULL, false, 'u3', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.761784+05:45', NULL, false, 'u3', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.765534+05:45', NULL, false, 'u4', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.771425+05:45', NULL, false, 'u4', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.777378+05:45', NULL, false, 'u5', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.783491+05:45', NULL, false, 'u5', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0', '2026-12-20 12:02:35.789748+05:45', NULL, false, 'u6', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.793189+05:45', NULL, false, 'u6', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.797194+05:45', NULL, false, 'u7', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.803089+05:45', NULL, false, 'u7', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.819246+05:45', NULL, false, 'u8', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.826089+05:45', NULL, false, 'u9', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.831271+05:45', NULL, false, 'u9', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0', '2026-12-20 12:02:35.835097+05:45', NULL, false, 'u10', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.841116+05:45', NULL, false, 'u10', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.851133+05:45', NULL, false, 'u11', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.85718+05:45', NULL, false, 'u12', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.861129+05:45', NULL, false, 'u12', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.867996+05:45', NULL, false, 'u13', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'fe9e97e9-8f42-4b36-9a1d-79709120c49d', '2026-12-20 12:02:35.874332+05:45', NULL, false, 'u13', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.880249+05:45', NULL, false, 'u14', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.886778+05:45', NULL, false, 'u14', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.892573+05:45', NULL, false, 'u15', false);
INSERT INTO exp.exposures VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'e5f612a2-4788-4f51-a7d7-27ff54098b9a', '2026-12-20 12:02:35.896343+05:45', NULL, false, 'u15', false);
INSERT INTO exp.exposures VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '80713151-2d4f-4d69-9174-73d41d8b88b7', '2026-12-20 12:02:35.898669+05:45', NULL, false, 'early', true);
INSERT INTO exp.key_conflicts VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.metrics VALUES ('4cc1bed8-e1a9-4fa7-9119-71b42e33864a', 'buy');
INSERT INTO exp.metrics VALUES ('87442680-08ac-43d0-8555-b507a14e76f4', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-20 12:02:35.537174+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-20 12:02:35.558467+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 12:02:34+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 12:02:34+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-20T06:17:37Z", "lookback_days": 365, "request_id": "enroll-977b23b7-51c3-4942-9962-ac3e7de78e67", "priority": "normal"}', '2026-12-20 12:02:37.625045+05:45', 0);
INSERT INTO exp.variants VALUES ('e5f612a2-4788-4f51-a7d7-27ff54098b9a', '87442680-08ac-43d0-8555-b507a14e76f4', 'control', NULL, 0.5, '{"value": false}', '2026-12-20 12:02:35.702827+05:45', false, 3);
INSERT INTO exp.variants VALUES ('fe9e97e9-8f42-4b36-9a1d-79709120c49d', '87442680-08ac-43d0-8555-b507a14e76f4', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-20 12:02:35.702827+05:45', false, 4);
INSERT INTO exp.variants VALUES ('150eaa33-974d-493f-b0c8-6f300141a2c5', 'c433dcd6-8807-4b47-928b-74a0d66231ca', 'control', NULL, 0.5, NULL, '2026-12-20 12:02:35.70873+05:45', false, 5);
INSERT INTO exp.variants VALUES ('33fdfe31-002f-45a4-8a78-2e8d3d1216ad', 'c433dcd6-8807-4b47-928b-74a0d66231ca', 'treatment', NULL, 0.5, NULL, '2026-12-20 12:02:35.70873+05:45', false, 6);
INSERT INTO exp.variants VALUES ('80713151-2d4f-4d69-9174-73d41d8b88b7', '4cc1bed8-e1a9-4fa7-9119-71b42e33864a', 'control', NULL, 0.5, NULL, '2026-12-20 12:02:35.68149+05:45', false, 1);
INSERT INTO exp.variants VALUES ('6fefa8ef-ba9b-4bf3-8df5-19eb255ec7a0', '4cc1bed8-e1a9-4fa7-9119-71b42e33864a', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-20 12:02:35.68149+05:45', false, 2);
SELECT pg_catalog.setval('exp.audit_id_seq', 6, true);
SELECT pg_catalog.setval('exp.queue_id_seq', 4, true);
SELECT pg_catalog.setval('exp.variants_position_seq', 8, true);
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
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_name_key UNIQUE (name);
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.exposures
    ADD CONSTRAINT exposures_experiment_id_user_id_key UNIQUE (experiment_id, user_id);
ALTER TABLE ONLY exp.key_conflicts
    ADD CONSTRAINT key_conflicts_pkey PRIMARY KEY (experiment_id, digest);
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
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_name_key UNIQUE (experiment_id, name);
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_pkey PRIMARY KEY (id);
CREATE INDEX audit_experiment_id_id_idx ON exp.audit USING btree (experiment_id, id);
CREATE UNIQUE INDEX definitions_version_expr_idx ON exp.definitions_version USING btree ((true));
CREATE UNIQUE INDEX enrollment_switch_expr_idx ON exp.enrollment_switch USING btree ((true));
CREATE INDEX enrollments_state_user_id_idx ON exp.enrollments USING btree (state, user_id);
CREATE INDEX queue_visible_at_id_idx ON exp.queue USING btree (visible_at, id);
CREATE INDEX variants_experiment_id_created_at_position_idx ON exp.variants USING btree (experiment_id, created_at, "position");
CREATE TRIGGER bump_revision BEFORE UPDATE ON exp.experiments FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_revision AFTER INSERT OR DELETE OR UPDATE ON exp.variants FOR EACH ROW WHEN ((current_setting('sortition.editing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION exp.bump_revision();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.experiments FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
CREATE TRIGGER bump_version BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON exp.variants FOR EACH STATEMENT EXECUTE FUNCTION exp.bump_version();
ALTER TABLE ONLY exp.variants
    ADD CONSTRAINT variants_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES exp.experiments(id) ON DELETE CASCADE;
