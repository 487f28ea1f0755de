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
    dated boolean NOT NULL,
    several boolean DEFAULT false NOT NULL,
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
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:21.95237+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:21.975404+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:21.990611+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.010011+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.031717+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.042418+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.057086+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.067874+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.0877+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.097785+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.106747+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.118454+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.125416+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.132095+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.144952+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.193333+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.212049+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.228739+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.241016+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.266352+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.295576+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.311693+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.319588+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.332614+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.345373+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.364656+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.37774+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.386726+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:21.902602+05:45', 'local', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "fc1de513-ab63-4f87-b496-06335e8e0329", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "009afc0e-9840-4b74-98f3-051aeaae8dd8", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, 'dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:21.939438+05:45', 'local', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "dac7bc92-30f2-4023-9e48-0c6f339ca35c", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "1da16b93-eae9-4a64-8409-4b21464fa9f4", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "d5e6f973-2668-4929-8068-fd15eadf8f87", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '1c374384-8a33-4f53-b7da-7f44bd7b6de2', '2026-12-20 07:54:21.946992+05:45', 'local', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "1c374384-8a33-4f53-b7da-7f44bd7b6de2", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "a8eeff0f-a638-4bed-b995-0d03e3442f6c", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "e4423f38-029a-411a-9fed-5afef400f311", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.171882+05:45', 'local', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.39521+05:45', 'local', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}]');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, 'dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.402308+05:45', 'local', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.001594+05:45', 1, 'u1', 'buy', 'k1');
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.025648+05:45', 1, 'u1', 'buy', 'k1');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.038837+05:45', 2, 'u2', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.050363+05:45', 2, 'u2', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.083153+05:45', 4, 'u4', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.094329+05:45', 4, 'u4', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.103514+05:45', 5, 'u5', 'buy', 'k5');
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.114397+05:45', 5, 'u5', 'buy', 'k5');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.140804+05:45', 7, 'u7', 'buy', 'k7');
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.159557+05:45', 7, 'u7', 'buy', 'k7');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.207571+05:45', 8, 'u8', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.222376+05:45', 8, 'u8', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.258673+05:45', 10, 'u10', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.279373+05:45', 10, 'u10', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.288522+05:45', 11, 'u11', 'buy', 'k11');
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.304602+05:45', 11, 'u11', 'buy', 'k11');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.328477+05:45', 13, 'u13', 'buy', 'k13');
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.340731+05:45', 13, 'u13', 'buy', 'k13');
INSERT INTO exp.conversions VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '2026-12-20 07:54:22.35768+05:45', 14, 'u14', 'buy', NULL);
INSERT INTO exp.conversions VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '2026-12-20 07:54:22.373196+05:45', 14, 'u14', 'buy', NULL);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type":"user_load_request","user_id":"failed","reason":"experiment_enrollment","requested_at":"2026-12-20T02:09:22Z","lookback_days":365,"request_id":"enroll-7eefd4f0-1058-4d63-9834-6f1f9f42fdc4","priority":"normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-20 07:54:22.723426+05:45');
INSERT INTO exp.definitions_version VALUES ('899fe5b6-0335-48f2-9434-faeeed782605');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-e95a549f-90fd-4551-bd98-c3391c435e2b', '2026-12-20 07:54:22.408682+05:45', '2026-12-20 07:54:22.537658+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-7eefd4f0-1058-4d63-9834-6f1f9f42fdc4', '2026-12-20 07:54:22.588132+05:45', '2026-12-20 07:54:22.721268+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-327b784a-511b-46b9-8e89-bc6102ceaac0', '2026-12-20 07:54:22.759735+05:45', '2026-12-20 07:54:22.983447+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-8b36ca4e-0591-4a92-b0f5-7aa41f5609b3', '2026-12-20 07:54:24.430686+05:45', '2026-12-20 07:54:24.436559+05:45', false, NULL);
INSERT INTO exp.experiments VALUES ('1c374384-8a33-4f53-b7da-7f44bd7b6de2', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-20 07:54:21.946992+05:45', '2026-12-20 07:54:21.946992+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-20 07:54:21.902602+05:45', '2026-12-20 07:54:22.39521+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-20T02:09:21.902602Z", "buckets": {"009afc0e-9840-4b74-98f3-051aeaae8dd8": 4300, "fc1de513-ab63-4f87-b496-06335e8e0329": 5700}}, {"since": "2026-12-20T02:09:22.171882Z", "buckets": {"009afc0e-9840-4b74-98f3-051aeaae8dd8": 5000, "fc1de513-ab63-4f87-b496-06335e8e0329": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-20 07:54:21.939438+05:45', '2026-12-20 07:54:22.402308+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-20T02:09:21.939438Z", "buckets": {"1da16b93-eae9-4a64-8409-4b21464fa9f4": 5000, "d5e6f973-2668-4929-8068-fd15eadf8f87": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-20T02:09:22.402308Z"}', 2);
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:21.965959+05:45', false, false, 'u0');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:21.981964+05:45', false, false, 'u0');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:21.996729+05:45', false, false, 'u1');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.017816+05:45', false, false, 'u1');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.035033+05:45', false, false, 'u2');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.045866+05:45', false, false, 'u2');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.062585+05:45', false, false, 'u3');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.071777+05:45', false, false, 'u3');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.090877+05:45', false, false, 'u4');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.10042+05:45', false, false, 'u5');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.108871+05:45', false, false, 'u5');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.121666+05:45', false, false, 'u6');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.128684+05:45', false, false, 'u6');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.135501+05:45', false, false, 'u7');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.149924+05:45', false, false, 'u7');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.203442+05:45', false, false, 'u8');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.215645+05:45', false, false, 'u8');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.232494+05:45', false, false, 'u9');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.246592+05:45', false, false, 'u9');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.271997+05:45', false, false, 'u10');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.299527+05:45', false, false, 'u11');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', '1da16b93-eae9-4a64-8409-4b21464fa9f4', '2026-12-20 07:54:22.315553+05:45', false, false, 'u12');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.324163+05:45', false, false, 'u13');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.336724+05:45', false, false, 'u13');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'fc1de513-ab63-4f87-b496-06335e8e0329', '2026-12-20 07:54:22.351436+05:45', false, false, 'u14');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.368708+05:45', false, false, 'u14');
INSERT INTO exp.exposures VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', '009afc0e-9840-4b74-98f3-051aeaae8dd8', '2026-12-20 07:54:22.381873+05:45', false, false, 'u15');
INSERT INTO exp.exposures VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'd5e6f973-2668-4929-8068-fd15eadf8f87', '2026-12-20 07:54:22.390024+05:45', false, false, 'u15');
INSERT INTO exp.metrics VALUES ('7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'buy');
INSERT INTO exp.metrics VALUES ('dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-20 07:54:21.671749+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 07:54:20+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-19 07:54:20+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type":"user_load_request","user_id":"queued","reason":"experiment_enrollment","requested_at":"2026-12-20T02:09:24Z","lookback_days":365,"request_id":"enroll-8b36ca4e-0591-4a92-b0f5-7aa41f5609b3","priority":"normal"}', '2026-12-20 07:54:24.434178+05:45', 0);
INSERT INTO exp.variants VALUES ('1da16b93-eae9-4a64-8409-4b21464fa9f4', 'dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'control', NULL, 0.5, '{"value": false}', '2026-12-20 07:54:21.938299+05:45', false, 3);
INSERT INTO exp.variants VALUES ('d5e6f973-2668-4929-8068-fd15eadf8f87', 'dac7bc92-30f2-4023-9e48-0c6f339ca35c', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-20 07:54:21.938299+05:45', false, 4);
INSERT INTO exp.variants VALUES ('a8eeff0f-a638-4bed-b995-0d03e3442f6c', '1c374384-8a33-4f53-b7da-7f44bd7b6de2', 'control', NULL, 0.5, NULL, '2026-12-20 07:54:21.946187+05:45', false, 5);
INSERT INTO exp.variants VALUES ('e4423f38-029a-411a-9fed-5afef400f311', '1c374384-8a33-4f53-b7da-7f44bd7b6de2', 'treatment', NULL, 0.5, NULL, '2026-12-20 07:54:21.946187+05:45', false, 6);
INSERT INTO exp.variants VALUES ('fc1de513-ab63-4f87-b496-06335e8e0329', '7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'control', NULL, 0.5, NULL, '2026-12-20 07:54:21.892959+05:45', false, 1);
INSERT INTO exp.variants VALUES ('009afc0e-9840-4b74-98f3-051aeaae8dd8', '7e1beeb0-f2e9-4475-8c6f-6744d0e8ebe0', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-20 07:54:21.892959+05:45', false, 2);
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
