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
    charts json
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
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.848203+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.853588+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.85689+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.863584+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.869327+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.874557+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.879632+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.884309+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.889536+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.895289+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.900669+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.906469+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.912452+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.916106+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.920267+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.927035+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.936576+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.940911+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.945663+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.948527+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.951558+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.956454+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.964911+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.969856+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.972987+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.975953+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.981586+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.987834+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.993064+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.998445+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:40.002961+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.820389+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "23ad0a64-2c1c-4a79-a93a-bc1a6ff41343", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "d3eda355-c1fe-451f-bbe5-5dd068a7a66d", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "af7967a3-a677-4875-887c-9ec447488514", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, 'a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.840732+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "a45462a1-e5fd-483b-89fc-f881a3fe5e91", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "83a9275e-860e-406e-a651-43b46cf36f33", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "817f2f4f-2271-4baa-8faa-fef012bf979d", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, 'ad5d5ea7-77fd-461b-82b0-3ed8c3a89d59', '2026-12-21 08:50:39.845301+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "ad5d5ea7-77fd-461b-82b0-3ed8c3a89d59", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "56a2ce6d-25ba-4d83-8273-579e354ecb28", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "812dfe19-9ff0-4790-8a7f-8c8bd9d841d5", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.933447+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:40.03033+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, 'fa8e9d3a-c2ec-4901-a829-1e41201a2643', '2026-12-21 08:50:40.03792+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "fa8e9d3a-c2ec-4901-a829-1e41201a2643", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "083fe062-c570-42d3-8d66-e5fbbf97b911", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "61b1ee45-0f8d-4cce-8e90-f1b2b24dff34", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '8957d122-517f-45ff-84cd-39bda1c6392e', '2026-12-21 08:50:41.081262+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "8957d122-517f-45ff-84cd-39bda1c6392e", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "86d68d1b-0c19-4ccc-9c38-cf5909cab196", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "30a07a93-5949-4d74-b0d5-4fd4e8fd02bc", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, 'a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:41.088858+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.8605+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.867245+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.872845+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.877915+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.893427+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.898838+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.904513+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.910473+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.925129+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.930698+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.939499+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.943968+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.95475+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.959688+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.963124+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.96812+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.979447+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.985893+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:39.991309+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '2026-12-21 08:50:39.996173+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:40.01637+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '2026-12-21 08:50:40.019897+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-21T03:05:41Z", "lookback_days": 365, "request_id": "enroll-53a90de2-ace0-483b-820e-30b86edb0e78", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-21 08:50:41.403919+05:45');
INSERT INTO exp.definitions_version VALUES ('4b3c217b-ab5e-450f-b510-fbc47aa1474f');
INSERT INTO exp.device_metrics VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-61400297-92f0-4f58-82e8-3e134b0e1008', '2026-12-21 08:50:41.094934+05:45', '2026-12-21 08:50:41.094934+05:45', '2026-12-21 08:50:41.232587+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-53a90de2-ace0-483b-820e-30b86edb0e78', '2026-12-21 08:50:41.277402+05:45', '2026-12-21 08:50:41.277402+05:45', '2026-12-21 08:50:41.403141+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-dae8aad0-256d-4557-aac1-92ccb8034c38', '2026-12-21 08:50:41.442458+05:45', '2026-12-21 08:50:41.442458+05:45', '2026-12-21 08:50:41.665929+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-59e83963-60ea-424b-a5ea-409d6d35c582', '2026-12-21 08:50:43.488856+05:45', '2026-12-21 08:50:43.488856+05:45', '2026-12-21 08:50:43.496356+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-21 08:50:40.058874+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-20 08:50:38+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('ad5d5ea7-77fd-461b-82b0-3ed8c3a89d59', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-21 08:50:39.845301+05:45', '2026-12-21 08:50:39.845301+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-21 08:50:39.820389+05:45', '2026-12-21 08:50:40.03033+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-21T03:05:39.820389Z", "buckets": {"af7967a3-a677-4875-887c-9ec447488514": 4300, "d3eda355-c1fe-451f-bbe5-5dd068a7a66d": 5700}}, {"since": "2026-12-21T03:05:39.933447Z", "buckets": {"af7967a3-a677-4875-887c-9ec447488514": 5000, "d3eda355-c1fe-451f-bbe5-5dd068a7a66d": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-21 08:50:40.03792+05:45', '2026-12-21 08:50:40.03792+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-21T03:05:40.037920Z", "buckets": {"083fe062-c570-42d3-8d66-e5fbbf97b911": 5000, "61b1ee45-0f8d-4cce-8e90-f1b2b24dff34": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('8957d122-517f-45ff-84cd-39bda1c6392e', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 08:50:41.081262+05:45', '2026-12-21 08:50:41.081262+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T03:05:41.081262Z", "buckets": {"30a07a93-5949-4d74-b0d5-4fd4e8fd02bc": 5000, "86d68d1b-0c19-4ccc-9c38-cf5909cab196": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 08:50:39.840732+05:45', '2026-12-21 08:50:41.088858+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T03:05:39.840732Z", "buckets": {"817f2f4f-2271-4baa-8faa-fef012bf979d": 5000, "83a9275e-860e-406e-a651-43b46cf36f33": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-21T03:05:41.088858Z"}', 2);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.851487+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.855266+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.858442+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.865374+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.871044+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.876153+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.881676+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.887104+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.8915+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.896929+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.90258+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.908399+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.914298+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.917943+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.922894+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.928903+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.938002+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.942177+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.947019+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.950038+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.95303+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.957926+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.966375+05:45', NULL, false, 'u11', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:39.971387+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.974426+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.977449+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:39.983564+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'af7967a3-a677-4875-887c-9ec447488514', '2026-12-21 08:50:39.989525+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '83a9275e-860e-406e-a651-43b46cf36f33', '2026-12-21 08:50:39.994445+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:40.000888+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', '817f2f4f-2271-4baa-8faa-fef012bf979d', '2026-12-21 08:50:40.004473+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:40.006219+05:45', NULL, false, 'early', true, NULL);
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '083fe062-c570-42d3-8d66-e5fbbf97b911', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '61b1ee45-0f8d-4cce-8e90-f1b2b24dff34', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '083fe062-c570-42d3-8d66-e5fbbf97b911', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '61b1ee45-0f8d-4cce-8e90-f1b2b24dff34', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '083fe062-c570-42d3-8d66-e5fbbf97b911', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', '61b1ee45-0f8d-4cce-8e90-f1b2b24dff34', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'd3eda355-c1fe-451f-bbe5-5dd068a7a66d', '2026-12-21 08:50:40.048576+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL);
INSERT INTO exp.key_conflicts VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-21 08:50:40.052744+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-21 08:50:40.03792+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-21 08:50:40.03792+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-21 08:50:40.03792+05:45', '2026-12-21 08:50:40.03792+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-21 08:50:40.03792+05:45', '2026-12-21 08:50:40.03792+05:45');
INSERT INTO exp.metrics VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'buy');
INSERT INTO exp.metrics VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-21 08:50:39.59343+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-21 08:50:39.625302+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-21 08:50:39.630314+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-21 08:50:39.635624+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-21 08:50:39.637258+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 08:50:38+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 08:50:38+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-21T03:05:43Z", "lookback_days": 365, "request_id": "enroll-59e83963-60ea-424b-a5ea-409d6d35c582", "priority": "normal"}', '2026-12-21 08:50:43.495406+05:45', 0);
INSERT INTO exp.results VALUES ('fa8e9d3a-c2ec-4901-a829-1e41201a2643', NULL, '2026-12-21 08:50:43.784412+05:45', 1, '{"experiment_id":"fa8e9d3a-c2ec-4901-a829-1e41201a2643","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen"}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0}]}}', NULL);
INSERT INTO exp.results VALUES ('23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', NULL, '2026-12-21 08:50:43.807238+05:45', 3, '{"experiment_id":"23ad0a64-2c1c-4a79-a93a-bc1a6ff41343","variants":[{"name":"control","units":7},{"name":"é","units":8}],"srm":{"p_value":0.6084211966480967,"mismatch":false,"observed":[7,8],"expected":[7.99,7.01],"log_evidence":-0.21281354928180918,"proven":false},"diagnostics":{"units_in_several_variants":1,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":1,"conversion_rate":0.14285714285714285,"mean":0.14285714285714285,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":7,"conversion_rate":0.875,"mean":7.25,"comparison":{"difference":7.403846153846153,"interval":[4.921568510986685,9.886123796705622],"p_value":0.00029709409989899524,"lift":48.125,"lift_interval":[-72.04366193829978,168.29366193829978],"sequential_interval":[-9.061974802083821,23.869667109776127],"verdict":"too_early"},"rate_comparison":{"difference":0.7307692307692307,"interval":[0.1985178447465652,1.2630206167918963],"p_value":0.01882420195894962,"lift":4.75,"lift_interval":[-11.299122471661626,20.799122471661626],"sequential_interval":[-2.3620741380707893,3.823612599609251],"verdict":"too_early"}}]},{"name":"tap","variants":[{"name":"control","converted_units":0,"conversion_rate":0.0,"mean":0.0,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":2,"conversion_rate":0.25,"mean":0.25,"comparison":{"difference":0.23076923076923075,"interval":[-0.19324297639317198,0.6547814379316335],"p_value":0.18169011381620936,"lift":null,"lift_interval":null,"sequential_interval":[-1.9120155111041308,2.3735539726425925],"verdict":"too_early"},"rate_comparison":{"difference":0.23076923076923075,"interval":[-0.19324297639317198,0.6547814379316335],"p_value":0.18169011381620936,"lift":null,"lift_interval":null,"sequential_interval":[-1.9120155111041308,2.3735539726425925],"verdict":"too_early"}}]}],"analysis":null}', NULL);
INSERT INTO exp.results VALUES ('a45462a1-e5fd-483b-89fc-f881a3fe5e91', NULL, '2026-12-21 08:50:43.820244+05:45', 2, '{"experiment_id":"a45462a1-e5fd-483b-89fc-f881a3fe5e91","variants":[{"name":"control","units":9},{"name":"treatment","units":7}],"srm":{"p_value":0.6170750774519739,"mismatch":false,"observed":[9,7],"expected":[8.0,8.0],"log_evidence":-0.18894082409292667,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":4,"conversion_rate":0.4444444444444444,"mean":3.2222222222222223,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":6,"conversion_rate":0.8571428571428571,"mean":6.571428571428571,"comparison":{"difference":3.349206349206349,"interval":[-1.9757748382668145,8.674187536679511],"p_value":0.19833256290112455,"lift":1.0394088669950738,"lift_interval":[-1.6096439023692142,3.688461636359362],"sequential_interval":[-35.26492054467954,41.96333324309224],"verdict":"too_early"},"rate_comparison":{"difference":0.4126984126984127,"interval":[-0.07312778387712932,0.8985246092739547],"p_value":0.0898699979255161,"lift":0.9285714285714286,"lift_interval":[-0.846503504390343,2.7036463615332003],"sequential_interval":[-3.1165389665132097,3.941935791910035],"verdict":"too_early"}}]}],"analysis":null}', NULL);
INSERT INTO exp.variants VALUES ('83a9275e-860e-406e-a651-43b46cf36f33', 'a45462a1-e5fd-483b-89fc-f881a3fe5e91', 'control', NULL, 0.5, '{"value": false}', '2026-12-21 08:50:39.839734+05:45', false, 3);
INSERT INTO exp.variants VALUES ('817f2f4f-2271-4baa-8faa-fef012bf979d', 'a45462a1-e5fd-483b-89fc-f881a3fe5e91', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-21 08:50:39.839734+05:45', false, 4);
INSERT INTO exp.variants VALUES ('56a2ce6d-25ba-4d83-8273-579e354ecb28', 'ad5d5ea7-77fd-461b-82b0-3ed8c3a89d59', 'control', NULL, 0.5, NULL, '2026-12-21 08:50:39.844885+05:45', false, 5);
INSERT INTO exp.variants VALUES ('812dfe19-9ff0-4790-8a7f-8c8bd9d841d5', 'ad5d5ea7-77fd-461b-82b0-3ed8c3a89d59', 'treatment', NULL, 0.5, NULL, '2026-12-21 08:50:39.844885+05:45', false, 6);
INSERT INTO exp.variants VALUES ('d3eda355-c1fe-451f-bbe5-5dd068a7a66d', '23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'control', NULL, 0.5, NULL, '2026-12-21 08:50:39.815956+05:45', false, 1);
INSERT INTO exp.variants VALUES ('af7967a3-a677-4875-887c-9ec447488514', '23ad0a64-2c1c-4a79-a93a-bc1a6ff41343', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-21 08:50:39.815956+05:45', false, 2);
INSERT INTO exp.variants VALUES ('083fe062-c570-42d3-8d66-e5fbbf97b911', 'fa8e9d3a-c2ec-4901-a829-1e41201a2643', 'control', NULL, 0.5, NULL, '2026-12-21 08:50:40.037142+05:45', false, 9);
INSERT INTO exp.variants VALUES ('61b1ee45-0f8d-4cce-8e90-f1b2b24dff34', 'fa8e9d3a-c2ec-4901-a829-1e41201a2643', 'treatment', NULL, 0.5, NULL, '2026-12-21 08:50:40.037142+05:45', false, 10);
INSERT INTO exp.variants VALUES ('86d68d1b-0c19-4ccc-9c38-cf5909cab196', '8957d122-517f-45ff-84cd-39bda1c6392e', 'control', NULL, 0.5, NULL, '2026-12-21 08:50:41.080157+05:45', false, 11);
INSERT INTO exp.variants VALUES ('30a07a93-5949-4d74-b0d5-4fd4e8fd02bc', '8957d122-517f-45ff-84cd-39bda1c6392e', 'treatment', NULL, 0.5, NULL, '2026-12-21 08:50:41.080157+05:45', false, 12);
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
