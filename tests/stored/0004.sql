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
    results json,
    charts json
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
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.345395+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.377895+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.387073+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.401879+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:13.411512+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.41629+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:13.422121+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.430179+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.454786+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.471717+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.626472+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.635543+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.649443+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.698016+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.717873+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.768005+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.808077+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.828252+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.847075+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.901376+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.913098+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.918167+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.925076+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.939133+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:14.022993+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:14.117887+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:14.292883+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:14.304992+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.264286+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "b2abe22d-2e14-4f63-a729-79aed3ce9daf", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "b1c77039-250e-49ad-ae44-de7ad9d53dee", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "fcdd207c-958b-4595-8240-73eeec3ee638", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.324658+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "4da54e22-cb4e-463e-bd8d-ea612c010220", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "12562284-1a0f-4ba8-945f-9fdacfe9ee44", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "370fdf24-bab6-4198-9564-e311cd12d161", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, 'afc028ff-c4d6-468f-beb0-c005f9e6501f', '2026-12-21 08:29:13.335579+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "afc028ff-c4d6-468f-beb0-c005f9e6501f", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "b72cc705-ef69-4380-a947-a912534fab47", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "477985be-8708-4d71-996a-8c2f054dc5df", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.680165+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:14.356386+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '2fe1f572-5238-44c6-abd6-e3aec9c85932', '2026-12-21 08:29:14.365438+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "2fe1f572-5238-44c6-abd6-e3aec9c85932", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "field": "analysis", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "2bfb1651-8cce-41db-b5ab-500cb0ddb851", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "c8f0052c-f8e2-4996-8eb2-40cd131ccb38", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:14.419063+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.370197+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.383975+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.396994+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.408839+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.427477+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.447364+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.465709+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.547546+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.644332+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.655888+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.711088+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.730077+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.843323+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.882757+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.897131+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.908474+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:13.93485+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:13.947711+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:14.106848+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '2026-12-21 08:29:14.20164+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:14.327344+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '2026-12-21 08:29:14.334145+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-21T02:44:14Z", "lookback_days": 365, "request_id": "enroll-e1bf8d6f-558b-4df3-8433-38c076e50817", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-21 08:29:14.822847+05:45');
INSERT INTO exp.definitions_version VALUES ('84b71ec7-fa7f-445b-8bb2-eee0abac16fc');
INSERT INTO exp.device_metrics VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-2422972c-0d2d-4f99-ae0a-548ab85db946', '2026-12-21 08:29:14.446251+05:45', '2026-12-21 08:29:14.446251+05:45', '2026-12-21 08:29:14.691802+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-e1bf8d6f-558b-4df3-8433-38c076e50817', '2026-12-21 08:29:14.702028+05:45', '2026-12-21 08:29:14.702028+05:45', '2026-12-21 08:29:14.820177+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-277acfc4-6bcc-4ab5-b430-d2e3537a40be', '2026-12-21 08:29:14.839199+05:45', '2026-12-21 08:29:14.839199+05:45', '2026-12-21 08:29:15.0753+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-8ede3019-89db-46c4-8f40-7a8c0025d462', '2026-12-21 08:29:17.332818+05:45', '2026-12-21 08:29:17.332818+05:45', '2026-12-21 08:29:17.342041+05:45', false, NULL);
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
INSERT INTO exp.events VALUES ('2026-12-20 08:29:10+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('afc028ff-c4d6-468f-beb0-c005f9e6501f', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-21 08:29:13.335579+05:45', '2026-12-21 08:29:13.335579+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-21 08:29:13.264286+05:45', '2026-12-21 08:29:14.356386+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-21T02:44:13.264286Z", "buckets": {"b1c77039-250e-49ad-ae44-de7ad9d53dee": 5700, "fcdd207c-958b-4595-8240-73eeec3ee638": 4300}}, {"since": "2026-12-21T02:44:13.680165Z", "buckets": {"b1c77039-250e-49ad-ae44-de7ad9d53dee": 5000, "fcdd207c-958b-4595-8240-73eeec3ee638": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-21 08:29:14.365438+05:45', '2026-12-21 08:29:14.365438+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-21T02:44:14.365438Z", "buckets": {"2bfb1651-8cce-41db-b5ab-500cb0ddb851": 5000, "c8f0052c-f8e2-4996-8eb2-40cd131ccb38": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 08:29:13.324658+05:45', '2026-12-21 08:29:14.419063+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T02:44:13.324658Z", "buckets": {"12562284-1a0f-4ba8-945f-9fdacfe9ee44": 5000, "370fdf24-bab6-4198-9564-e311cd12d161": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-21T02:44:14.419063Z"}', 2);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.354991+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.380804+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.391175+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.40524+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:13.414011+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.418625+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:13.424568+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.432793+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.46237+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.475156+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.632709+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.640531+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.652725+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.702349+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.724542+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.802229+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.819766+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.833403+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.867012+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:13.904282+05:45', NULL, false, 'u11', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.915895+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.922252+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:13.930345+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:13.943671+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:14.035469+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '12562284-1a0f-4ba8-945f-9fdacfe9ee44', '2026-12-21 08:29:14.121995+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'fcdd207c-958b-4595-8240-73eeec3ee638', '2026-12-21 08:29:14.297557+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', '370fdf24-bab6-4198-9564-e311cd12d161', '2026-12-21 08:29:14.311218+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'b1c77039-250e-49ad-ae44-de7ad9d53dee', '2026-12-21 08:29:14.316519+05:45', NULL, false, 'early', true, NULL);
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', '2bfb1651-8cce-41db-b5ab-500cb0ddb851', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', 'c8f0052c-f8e2-4996-8eb2-40cd131ccb38', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', '2bfb1651-8cce-41db-b5ab-500cb0ddb851', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', 'c8f0052c-f8e2-4996-8eb2-40cd131ccb38', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', '2bfb1651-8cce-41db-b5ab-500cb0ddb851', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', 'c8f0052c-f8e2-4996-8eb2-40cd131ccb38', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}');
INSERT INTO exp.key_conflicts VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-21 08:29:14.365438+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-21 08:29:14.365438+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-21 08:29:14.365438+05:45', '2026-12-21 08:29:14.365438+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-21 08:29:14.365438+05:45', '2026-12-21 08:29:14.365438+05:45');
INSERT INTO exp.metrics VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'buy');
INSERT INTO exp.metrics VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-21 08:29:12.726207+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-21 08:29:12.769679+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-21 08:29:12.786692+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-21 08:29:12.806563+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 08:29:10+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 08:29:10+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-21T02:44:17Z", "lookback_days": 365, "request_id": "enroll-8ede3019-89db-46c4-8f40-7a8c0025d462", "priority": "normal"}', '2026-12-21 08:29:17.336733+05:45', 0);
INSERT INTO exp.results VALUES ('2fe1f572-5238-44c6-abd6-e3aec9c85932', NULL, '2026-12-21 08:29:17.854664+05:45', 1, '{"experiment_id":"2fe1f572-5238-44c6-abd6-e3aec9c85932","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen"}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0}]}}', NULL);
INSERT INTO exp.results VALUES ('b2abe22d-2e14-4f63-a729-79aed3ce9daf', NULL, '2026-12-21 08:29:17.895778+05:45', 3, '{"experiment_id":"b2abe22d-2e14-4f63-a729-79aed3ce9daf","variants":[{"name":"control","units":4},{"name":"é","units":8}],"srm":{"p_value":0.18757250736661366,"mismatch":false,"observed":[4,8],"expected":[6.28,5.72],"log_evidence":0.0011333143901707254,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":2,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":2,"conversion_rate":0.5,"mean":4.5,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":5,"conversion_rate":0.625,"mean":5.0,"comparison":{"difference":-0.09999999999999964,"interval":[-29.145722903540133,28.945722903540137],"p_value":0.9853203308608571,"lift":-0.019999999999999928,"lift_interval":[-5.729832381239966,5.689832381239967],"sequential_interval":[-82.9657824549902,82.76578245499022],"verdict":"too_early"},"rate_comparison":{"difference":0.19999999999999996,"interval":[-1.2946659155106441,1.694665915510644],"p_value":0.6499547155872258,"lift":0.3999999999999999,"lift_interval":[-3.658499080455907,4.458499080455907],"sequential_interval":[-6.698687523817425,7.098687523817425],"verdict":"too_early"}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.25,"mean":0.25,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.125,"mean":0.125,"comparison":{"difference":0.0,"interval":[-1.2169739689186618,1.2169739689186618],"p_value":1.0,"lift":0.0,"lift_interval":[-6.0848698445933085,6.0848698445933085],"sequential_interval":[-5.072015940766695,5.072015940766695],"verdict":"too_early"},"rate_comparison":{"difference":0.0,"interval":[-1.2169739689186618,1.2169739689186618],"p_value":1.0,"lift":0.0,"lift_interval":[-6.0848698445933085,6.0848698445933085],"sequential_interval":[-5.072015940766695,5.072015940766695],"verdict":"too_early"}}]}],"analysis":null}', NULL);
INSERT INTO exp.results VALUES ('4da54e22-cb4e-463e-bd8d-ea612c010220', NULL, '2026-12-21 08:29:17.97187+05:45', 2, '{"experiment_id":"4da54e22-cb4e-463e-bd8d-ea612c010220","variants":[{"name":"control","units":9},{"name":"treatment","units":7}],"srm":{"p_value":0.6170750774519739,"mismatch":false,"observed":[9,7],"expected":[8.0,8.0],"log_evidence":-0.18894082409292667,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":8,"conversion_rate":0.8888888888888888,"mean":6.333333333333333,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":2,"conversion_rate":0.2857142857142857,"mean":2.5714285714285716,"comparison":{"difference":-3.7619047619047614,"interval":[-9.125195107292624,1.601385583483102],"p_value":0.1535348528172296,"lift":-0.593984962406015,"lift_interval":[-1.2725056023917183,0.08453567757968838],"sequential_interval":[-42.43285458138852,34.909045057579],"verdict":"too_early"},"rate_comparison":{"difference":-0.6031746031746031,"interval":[-1.081999893271143,-0.12434931307806335],"p_value":0.018509943694399844,"lift":-0.6785714285714286,"lift_interval":[-1.1485538649844558,-0.2085889921584015],"sequential_interval":[-3.959063506244544,2.7527142998953376],"verdict":"too_early"}}]}],"analysis":null}', NULL);
INSERT INTO exp.variants VALUES ('12562284-1a0f-4ba8-945f-9fdacfe9ee44', '4da54e22-cb4e-463e-bd8d-ea612c010220', 'control', NULL, 0.5, '{"value": false}', '2026-12-21 08:29:13.323533+05:45', false, 3);
INSERT INTO exp.variants VALUES ('370fdf24-bab6-4198-9564-e311cd12d161', '4da54e22-cb4e-463e-bd8d-ea612c010220', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-21 08:29:13.323533+05:45', false, 4);
INSERT INTO exp.variants VALUES ('b72cc705-ef69-4380-a947-a912534fab47', 'afc028ff-c4d6-468f-beb0-c005f9e6501f', 'control', NULL, 0.5, NULL, '2026-12-21 08:29:13.334142+05:45', false, 5);
INSERT INTO exp.variants VALUES ('477985be-8708-4d71-996a-8c2f054dc5df', 'afc028ff-c4d6-468f-beb0-c005f9e6501f', 'treatment', NULL, 0.5, NULL, '2026-12-21 08:29:13.334142+05:45', false, 6);
INSERT INTO exp.variants VALUES ('b1c77039-250e-49ad-ae44-de7ad9d53dee', 'b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'control', NULL, 0.5, NULL, '2026-12-21 08:29:13.244913+05:45', false, 1);
INSERT INTO exp.variants VALUES ('fcdd207c-958b-4595-8240-73eeec3ee638', 'b2abe22d-2e14-4f63-a729-79aed3ce9daf', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-21 08:29:13.244913+05:45', false, 2);
INSERT INTO exp.variants VALUES ('2bfb1651-8cce-41db-b5ab-500cb0ddb851', '2fe1f572-5238-44c6-abd6-e3aec9c85932', 'control', NULL, 0.5, NULL, '2026-12-21 08:29:14.363791+05:45', false, 9);
INSERT INTO exp.variants VALUES ('c8f0052c-f8e2-4996-8eb2-40cd131ccb38', '2fe1f572-5238-44c6-abd6-e3aec9c85932', 'treatment', NULL, 0.5, NULL, '2026-12-21 08:29:14.363791+05:45', false, 10);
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
