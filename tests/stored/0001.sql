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
    idempotency_key text COLLATE pg_catalog."C"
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
    user_id text NOT NULL COLLATE pg_catalog."C"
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
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.17157+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.193307+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.205939+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.223406+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.246092+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.264574+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.280274+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.295054+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.304808+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.326557+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.339435+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.354404+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.368599+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.388302+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.394158+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.403542+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.439135+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.451444+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.457494+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.46323+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.471662+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.486344+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.497991+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.505918+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.514323+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.52666+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.541259+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.552773+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.561768+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.567951+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'd714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.122854+05:45', 'local', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "d714120a-b2e3-4ffe-9290-8baf0a0dd393", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "c509fd0c-729d-4968-b107-4b1f2ffae7e9", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "aa1a8727-6d6c-4ab9-b60d-d8653672a1ce", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, 'a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.156541+05:45', 'local', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "a3e8aff3-8773-413e-a728-3afb11dd6e27", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "16fd73e4-1d69-49da-a75f-dbd03c016dd8", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "1aeb4078-fc79-49db-8678-daf523788e35", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '46e2898f-be44-43c5-abde-a5e053358987', '2026-12-20 08:05:14.165005+05:45', 'local', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "46e2898f-be44-43c5-abde-a5e053358987", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "db52ffe2-ab8b-48de-a001-f744a8a4f663", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "00973883-f8b0-4cec-8708-0e1b55170f3d", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'd714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.416619+05:45', 'local', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'd714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.5757+05:45', 'local', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, 'a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.583774+05:45', 'local', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.21636+05:45', 1, 'u1', 'buy', 'k1');
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.237249+05:45', 1, 'u1', 'buy', 'k1');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.257936+05:45', 2, 'u2', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.27424+05:45', 2, 'u2', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.320718+05:45', 4, 'u4', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.334816+05:45', 4, 'u4', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.3489+05:45', 5, 'u5', 'buy', 'k5');
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.363031+05:45', 5, 'u5', 'buy', 'k5');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.400152+05:45', 7, 'u7', 'buy', 'k7');
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.40903+05:45', 7, 'u7', 'buy', 'k7');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.43337+05:45', 8, 'u8', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.447768+05:45', 8, 'u8', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.468671+05:45', 10, 'u10', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.477327+05:45', 10, 'u10', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.482604+05:45', 11, 'u11', 'buy', 'k11');
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.494305+05:45', 11, 'u11', 'buy', 'k11');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.52217+05:45', 13, 'u13', 'buy', 'k13');
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.537638+05:45', 13, 'u13', 'buy', 'k13');
INSERT INTO exp.conversions VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', '2026-12-20 08:05:14.549079+05:45', 14, 'u14', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '2026-12-20 08:05:14.558762+05:45', 14, 'u14', 'buy', NULL);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-20T02:20:14Z", "lookback_days": 365, "request_id": "enroll-ff1328b7-1c9f-4aae-9e0d-831230a9b548", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-20 08:05:14.936496+05:45');
INSERT INTO exp.definitions_version VALUES ('fbf7b3c5-7149-44a9-87c1-2524cde21454');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-ab78a991-dfd3-4636-91d5-d1c9f4ddaec0', '2026-12-20 08:05:14.596034+05:45', '2026-12-20 08:05:14.596034+05:45', '2026-12-20 08:05:14.759399+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-ff1328b7-1c9f-4aae-9e0d-831230a9b548', '2026-12-20 08:05:14.78028+05:45', '2026-12-20 08:05:14.78028+05:45', '2026-12-20 08:05:14.934688+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-d7384477-67c2-4d8f-85e4-2e57df11ddba', '2026-12-20 08:05:14.955979+05:45', '2026-12-20 08:05:14.955979+05:45', '2026-12-20 08:05:15.193048+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-9e85c700-fae4-410f-8983-dea881f75add', '2026-12-20 08:05:16.830239+05:45', '2026-12-20 08:05:16.830239+05:45', '2026-12-20 08:05:16.84179+05:45', false, NULL);
INSERT INTO exp.experiments VALUES ('46e2898f-be44-43c5-abde-a5e053358987', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-20 08:05:14.165005+05:45', '2026-12-20 08:05:14.165005+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-20 08:05:14.122854+05:45', '2026-12-20 08:05:14.5757+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-20T02:20:14.122854Z", "buckets": {"aa1a8727-6d6c-4ab9-b60d-d8653672a1ce": 4300, "c509fd0c-729d-4968-b107-4b1f2ffae7e9": 5700}}, {"since": "2026-12-20T02:20:14.416619Z", "buckets": {"aa1a8727-6d6c-4ab9-b60d-d8653672a1ce": 5000, "c509fd0c-729d-4968-b107-4b1f2ffae7e9": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-20 08:05:14.156541+05:45', '2026-12-20 08:05:14.583774+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-20T02:20:14.156541Z", "buckets": {"16fd73e4-1d69-49da-a75f-dbd03c016dd8": 5000, "1aeb4078-fc79-49db-8678-daf523788e35": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-20T02:20:14.583774Z"}', 2);
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.185897+05:45', NULL, false, 'u0');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.198829+05:45', NULL, false, 'u0');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.211408+05:45', NULL, false, 'u1');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.227309+05:45', NULL, false, 'u1');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.251352+05:45', NULL, false, 'u2');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.269843+05:45', NULL, false, 'u2');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.285534+05:45', NULL, false, 'u3');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.299528+05:45', NULL, false, 'u3');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.310532+05:45', NULL, false, 'u4');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.329972+05:45', NULL, false, 'u4');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.342965+05:45', NULL, false, 'u5');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.358679+05:45', NULL, false, 'u5');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.383938+05:45', NULL, false, 'u6');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.391252+05:45', NULL, false, 'u6');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.397003+05:45', NULL, false, 'u7');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.406033+05:45', NULL, false, 'u7');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.443098+05:45', NULL, false, 'u8');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.454503+05:45', NULL, false, 'u9');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.460391+05:45', NULL, false, 'u9');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.465815+05:45', NULL, false, 'u10');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.474421+05:45', NULL, false, 'u10');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.489901+05:45', NULL, false, 'u11');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.501672+05:45', NULL, false, 'u12');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.510194+05:45', NULL, false, 'u12');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'c509fd0c-729d-4968-b107-4b1f2ffae7e9', '2026-12-20 08:05:14.517846+05:45', NULL, false, 'u13');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '16fd73e4-1d69-49da-a75f-dbd03c016dd8', '2026-12-20 08:05:14.533421+05:45', NULL, false, 'u13');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.544548+05:45', NULL, false, 'u14');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.555733+05:45', NULL, false, 'u14');
INSERT INTO exp.exposures VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', '2026-12-20 08:05:14.56474+05:45', NULL, false, 'u15');
INSERT INTO exp.exposures VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', '1aeb4078-fc79-49db-8678-daf523788e35', '2026-12-20 08:05:14.571009+05:45', NULL, false, 'u15');
INSERT INTO exp.metrics VALUES ('d714120a-b2e3-4ffe-9290-8baf0a0dd393', 'buy');
INSERT INTO exp.metrics VALUES ('a3e8aff3-8773-413e-a728-3afb11dd6e27', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-20 08:05:13.845005+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 08:05:12+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 08:05:12+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-20T02:20:16Z", "lookback_days": 365, "request_id": "enroll-9e85c700-fae4-410f-8983-dea881f75add", "priority": "normal"}', '2026-12-20 08:05:16.839581+05:45', 0);
INSERT INTO exp.variants VALUES ('16fd73e4-1d69-49da-a75f-dbd03c016dd8', 'a3e8aff3-8773-413e-a728-3afb11dd6e27', 'control', NULL, 0.5, '{"value": false}', '2026-12-20 08:05:14.155149+05:45', false, 3);
INSERT INTO exp.variants VALUES ('1aeb4078-fc79-49db-8678-daf523788e35', 'a3e8aff3-8773-413e-a728-3afb11dd6e27', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-20 08:05:14.155149+05:45', false, 4);
INSERT INTO exp.variants VALUES ('db52ffe2-ab8b-48de-a001-f744a8a4f663', '46e2898f-be44-43c5-abde-a5e053358987', 'control', NULL, 0.5, NULL, '2026-12-20 08:05:14.163842+05:45', false, 5);
INSERT INTO exp.variants VALUES ('00973883-f8b0-4cec-8708-0e1b55170f3d', '46e2898f-be44-43c5-abde-a5e053358987', 'treatment', NULL, 0.5, NULL, '2026-12-20 08:05:14.163842+05:45', false, 6);
INSERT INTO exp.variants VALUES ('c509fd0c-729d-4968-b107-4b1f2ffae7e9', 'd714120a-b2e3-4ffe-9290-8baf0a0dd393', 'control', NULL, 0.5, NULL, '2026-12-20 08:05:14.118227+05:45', false, 1);
INSERT INTO exp.variants VALUES ('aa1a8727-6d6c-4ab9-b60d-d8653672a1ce', 'd714120a-b2e3-4ffe-9290-8baf0a0dd393', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-20 08:05:14.118227+05:45', false, 2);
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
ALTER TABLE ONLY exp.enrollments
    ADD CONSTRAINT enrollments_pkey PRIMARY KEY (user_id);
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_name_key UNIQUE (name);
ALTER TABLE ONLY exp.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY exp.exposures
    ADD CONSTRAINT exposures_experiment_id_user_id_key UNIQUE (experiment_id, user_id);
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
