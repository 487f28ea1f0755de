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
    attributes jsonb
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
    split_is_off boolean
);
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', 'df31a507-b508-414d-b237-7ef0cb306293', '2026-12-21 09:28:35.881498+05:45', NULL);
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:29.963683+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:29.982889+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:29.99115+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.014728+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.042926+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.06491+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.102815+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.114416+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.13038+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.144492+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.161393+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.18092+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.188232+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.203314+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.226317+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.240551+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.253378+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.267726+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.28094+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.299507+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.329658+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.34635+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.35632+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.369152+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.390896+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.408217+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.424482+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.440813+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.451374+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:29.909513+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "b152b6c8-b47c-46c0-bea1-f80572adb4ad", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "ff1223a8-88d5-4a43-b4f9-13fdbd8aac28", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:29.942675+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "9b66eff0-7a31-49a0-af0b-7c698b1fd9b6", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "a534113c-8bd8-400c-9e9b-9a948f482c5e", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "c9efcf68-23a0-4666-8abd-5b269250b6fd", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '8752444c-4759-46dd-ab1c-cdb300e4408b', '2026-12-21 09:28:29.956173+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "8752444c-4759-46dd-ab1c-cdb300e4408b", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "9e0e39d7-b76d-4074-a5fe-0e3a965f9a2d", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "b3248a74-e973-476f-8604-b41dcc4c6bc2", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.219414+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.492419+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '47c53e75-799d-4011-a11a-981dad5d8635', '2026-12-21 09:28:30.503223+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "47c53e75-799d-4011-a11a-981dad5d8635", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "344719b4-e9f5-4a8b-86df-27ec9ae7972a", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "71d02b3c-1db2-431c-aee0-fa470e2e82b5", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, 'b67a7bba-0e56-47f4-919d-3488854a479d', '2026-12-21 09:28:31.576201+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "b67a7bba-0e56-47f4-919d-3488854a479d", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "52649a44-b426-4444-9a33-f40a30c4e8b2", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "ac1b840f-a069-4f9e-81b1-c1a9ec5e7767", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, '9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:31.593676+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.003112+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.03169+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.059249+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.074135+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.12443+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.139318+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.156746+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.171986+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.199054+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.211106+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.235264+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.248882+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.29305+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.309717+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.320807+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.341215+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.384013+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.403391+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.419418+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', '2026-12-21 09:28:30.43523+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.468817+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '2026-12-21 09:28:30.477444+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-21T03:43:31Z", "lookback_days": 365, "request_id": "enroll-b096f6f6-99da-4c79-b1b6-6ac39f334585", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-21 09:28:31.891034+05:45');
INSERT INTO exp.definitions_version VALUES ('63d64866-595a-4a46-9f25-b123e1e0c3bd');
INSERT INTO exp.device_metrics VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-b5f52827-b84b-4b64-900e-c5f9f819b0aa', '2026-12-21 09:28:31.603461+05:45', '2026-12-21 09:28:31.603461+05:45', '2026-12-21 09:28:31.745005+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-b096f6f6-99da-4c79-b1b6-6ac39f334585', '2026-12-21 09:28:31.783796+05:45', '2026-12-21 09:28:31.783796+05:45', '2026-12-21 09:28:31.889417+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-87214bfc-eb7a-480b-ab29-6339ffad5f79', '2026-12-21 09:28:31.91227+05:45', '2026-12-21 09:28:31.91227+05:45', '2026-12-21 09:28:32.149879+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-ed1bf333-1847-46bb-a67f-e16c560c8fba', '2026-12-21 09:28:34.1318+05:45', '2026-12-21 09:28:34.1318+05:45', '2026-12-21 09:28:34.137712+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-21 09:28:30.546582+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-20 09:28:27+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('8752444c-4759-46dd-ab1c-cdb300e4408b', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-21 09:28:29.956173+05:45', '2026-12-21 09:28:29.956173+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-21 09:28:29.909513+05:45', '2026-12-21 09:28:30.492419+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-21T03:43:29.909513Z", "buckets": {"0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4": 5700, "ff1223a8-88d5-4a43-b4f9-13fdbd8aac28": 4300}}, {"since": "2026-12-21T03:43:30.219414Z", "buckets": {"0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4": 5000, "ff1223a8-88d5-4a43-b4f9-13fdbd8aac28": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-21 09:28:30.503223+05:45', '2026-12-21 09:28:30.503223+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-21T03:43:30.503223Z", "buckets": {"344719b4-e9f5-4a8b-86df-27ec9ae7972a": 5000, "71d02b3c-1db2-431c-aee0-fa470e2e82b5": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('b67a7bba-0e56-47f4-919d-3488854a479d', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 09:28:31.576201+05:45', '2026-12-21 09:28:31.576201+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T03:43:31.576201Z", "buckets": {"52649a44-b426-4444-9a33-f40a30c4e8b2": 5000, "ac1b840f-a069-4f9e-81b1-c1a9ec5e7767": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 09:28:29.942675+05:45', '2026-12-21 09:28:31.593676+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T03:43:29.942675Z", "buckets": {"a534113c-8bd8-400c-9e9b-9a948f482c5e": 5000, "c9efcf68-23a0-4666-8abd-5b269250b6fd": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-21T03:43:31.593676Z"}', 2);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:29.973657+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:29.986822+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:29.996765+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.021426+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.049865+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.068434+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.109252+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.118448+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.134496+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.150497+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.166054+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.184465+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.193591+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.206796+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.230093+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.244578+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.262236+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.272269+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.285963+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.304358+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.334916+05:45', NULL, false, 'u11', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.351139+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.36215+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.375937+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'c9efcf68-23a0-4666-8abd-5b269250b6fd', '2026-12-21 09:28:30.395866+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.413688+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.429143+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', '2026-12-21 09:28:30.446102+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'a534113c-8bd8-400c-9e9b-9a948f482c5e', '2026-12-21 09:28:30.457081+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.463189+05:45', NULL, false, 'early', true, NULL);
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '344719b4-e9f5-4a8b-86df-27ec9ae7972a', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '71d02b3c-1db2-431c-aee0-fa470e2e82b5', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '344719b4-e9f5-4a8b-86df-27ec9ae7972a', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '71d02b3c-1db2-431c-aee0-fa470e2e82b5', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '344719b4-e9f5-4a8b-86df-27ec9ae7972a', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', '71d02b3c-1db2-431c-aee0-fa470e2e82b5', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', '2026-12-21 09:28:30.522624+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL);
INSERT INTO exp.key_conflicts VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-21 09:28:30.532839+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-21 09:28:30.503223+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-21 09:28:30.503223+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-21 09:28:30.503223+05:45', '2026-12-21 09:28:30.503223+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-21 09:28:30.503223+05:45', '2026-12-21 09:28:30.503223+05:45');
INSERT INTO exp.metrics VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'buy');
INSERT INTO exp.metrics VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-21 09:28:29.417125+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-21 09:28:29.474162+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-21 09:28:29.485913+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-21 09:28:29.502164+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-21 09:28:29.506024+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-21 09:28:29.524802+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 09:28:27+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 09:28:27+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-21T03:43:34Z", "lookback_days": 365, "request_id": "enroll-ed1bf333-1847-46bb-a67f-e16c560c8fba", "priority": "normal"}', '2026-12-21 09:28:34.135455+05:45', 0);
INSERT INTO exp.results VALUES ('47c53e75-799d-4011-a11a-981dad5d8635', NULL, '2026-12-21 09:28:34.598901+05:45', 1, '{"experiment_id":"47c53e75-799d-4011-a11a-981dad5d8635","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen"}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0}],"events_expired":false}}', NULL, '2026-12-21 09:28:34.557286+05:45', false);
INSERT INTO exp.results VALUES ('b152b6c8-b47c-46c0-bea1-f80572adb4ad', NULL, '2026-12-21 09:28:34.638673+05:45', 3, '{"experiment_id":"b152b6c8-b47c-46c0-bea1-f80572adb4ad","variants":[{"name":"control","units":7},{"name":"é","units":7}],"srm":{"p_value":0.8514119675601606,"mismatch":false,"observed":[7,7],"expected":[7.35,6.65],"log_evidence":-0.2268049565038152,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":4,"conversion_rate":0.5714285714285714,"mean":3.2857142857142856,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":4,"conversion_rate":0.5714285714285714,"mean":5.142857142857143,"comparison":{"difference":1.5779220779220786,"interval":[-5.237144948046992,8.39298910389115],"p_value":0.6064550593117434,"lift":0.48118811881188145,"lift_interval":[-2.2076276812960285,3.1700039189197917],"sequential_interval":[-47.31378286415344,50.46962701999759],"verdict":"too_early"},"rate_comparison":{"difference":0.051948051948051965,"interval":[-0.6824438832699488,0.7863399871660527],"p_value":0.8633841264774029,"lift":0.10126582278481018,"lift_interval":[-1.3782499170696723,1.5807815626392927],"sequential_interval":[-4.7221519628426805,4.8260480667387835],"verdict":"too_early"}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.14285714285714285,"mean":0.14285714285714285,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.14285714285714285,"mean":0.14285714285714285,"comparison":{"difference":0.05844155844155843,"interval":[-0.8960647511774611,1.012947868060578],"p_value":0.8087684441414502,"lift":0.5,"lift_interval":[-9.109296538251305,10.109296538251305],"sequential_interval":[-3.446198485570965,3.563081602454082],"verdict":"too_early"},"rate_comparison":{"difference":0.05844155844155843,"interval":[-0.8960647511774611,1.012947868060578],"p_value":0.8087684441414502,"lift":0.5,"lift_interval":[-9.109296538251305,10.109296538251305],"sequential_interval":[-3.446198485570965,3.563081602454082],"verdict":"too_early"}}]}],"analysis":null}', NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', NULL, '2026-12-21 09:28:34.659712+05:45', 2, '{"experiment_id":"9b66eff0-7a31-49a0-af0b-7c698b1fd9b6","variants":[{"name":"control","units":11},{"name":"treatment","units":5}],"srm":{"p_value":0.13361440253771584,"mismatch":false,"observed":[11,5],"expected":[8.0,8.0],"log_evidence":0.12792729533850133,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":7,"conversion_rate":0.6363636363636364,"mean":4.545454545454546,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":3,"conversion_rate":0.6,"mean":5.0,"comparison":{"difference":0.45454545454545414,"interval":[-6.295999960994128,7.205090870085036],"p_value":0.879465058544459,"lift":0.09999999999999991,"lift_interval":[-1.4307952753899094,1.630795275389909],"sequential_interval":[-44.71177936805033,45.620870277141236],"verdict":"too_early"},"rate_comparison":{"difference":-0.036363636363636376,"interval":[-0.713461177093897,0.6407339043666243],"p_value":0.903069071613891,"lift":-0.05714285714285716,"lift_interval":[-1.104585156735605,0.9902994424498908],"sequential_interval":[-4.530492469714102,4.45776519698683],"verdict":"too_early"}}]}],"analysis":null}', NULL, NULL, NULL);
INSERT INTO exp.variants VALUES ('a534113c-8bd8-400c-9e9b-9a948f482c5e', '9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'control', NULL, 0.5, '{"value": false}', '2026-12-21 09:28:29.939718+05:45', false, 3);
INSERT INTO exp.variants VALUES ('c9efcf68-23a0-4666-8abd-5b269250b6fd', '9b66eff0-7a31-49a0-af0b-7c698b1fd9b6', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-21 09:28:29.939718+05:45', false, 4);
INSERT INTO exp.variants VALUES ('9e0e39d7-b76d-4074-a5fe-0e3a965f9a2d', '8752444c-4759-46dd-ab1c-cdb300e4408b', 'control', NULL, 0.5, NULL, '2026-12-21 09:28:29.95449+05:45', false, 5);
INSERT INTO exp.variants VALUES ('b3248a74-e973-476f-8604-b41dcc4c6bc2', '8752444c-4759-46dd-ab1c-cdb300e4408b', 'treatment', NULL, 0.5, NULL, '2026-12-21 09:28:29.95449+05:45', false, 6);
INSERT INTO exp.variants VALUES ('0d4a90bf-f0c0-4adb-a5cc-165b93bb6dd4', 'b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'control', NULL, 0.5, NULL, '2026-12-21 09:28:29.903752+05:45', false, 1);
INSERT INTO exp.variants VALUES ('ff1223a8-88d5-4a43-b4f9-13fdbd8aac28', 'b152b6c8-b47c-46c0-bea1-f80572adb4ad', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-21 09:28:29.903752+05:45', false, 2);
INSERT INTO exp.variants VALUES ('344719b4-e9f5-4a8b-86df-27ec9ae7972a', '47c53e75-799d-4011-a11a-981dad5d8635', 'control', NULL, 0.5, NULL, '2026-12-21 09:28:30.501325+05:45', false, 9);
INSERT INTO exp.variants VALUES ('71d02b3c-1db2-431c-aee0-fa470e2e82b5', '47c53e75-799d-4011-a11a-981dad5d8635', 'treatment', NULL, 0.5, NULL, '2026-12-21 09:28:30.501325+05:45', false, 10);
INSERT INTO exp.variants VALUES ('52649a44-b426-4444-9a33-f40a30c4e8b2', 'b67a7bba-0e56-47f4-919d-3488854a479d', 'control', NULL, 0.5, NULL, '2026-12-21 09:28:31.57388+05:45', false, 11);
INSERT INTO exp.variants VALUES ('ac1b840f-a069-4f9e-81b1-c1a9ec5e7767', 'b67a7bba-0e56-47f4-919d-3488854a479d', 'treatment', NULL, 0.5, NULL, '2026-12-21 09:28:31.57388+05:45', false, 12);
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
