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
    split_is_off boolean,
    final text
);
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', 'd5dc2480-fe00-43d8-815c-28ae5288daee', '2026-12-21 10:07:11.642276+05:45', NULL);
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.627193+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.637638+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.651676+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.664226+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.676761+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.686072+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.691793+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.698354+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.709501+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.723595+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.751671+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.773743+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.78532+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.796481+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.812811+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.833355+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.844984+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.853822+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.860784+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.876147+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.898631+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.925385+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.943261+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.958604+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.968189+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.980299+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.996934+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:07.017945+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:07.040338+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:07.053039+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, '7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.575242+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "7eb33861-07f4-4e99-87dc-b6e0738d6756", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "90cc4881-ac55-4523-9cb0-367a89991633", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "072dde93-06c4-4619-84bc-1033a5b184bd", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.605131+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "9d1747d7-8663-48e5-99ef-e1fc6e666ed7", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "ca800f89-00f4-4f0a-a919-6b38233418c0", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "00390cef-d0d1-478d-9816-c1a717b78379", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '155a4a73-5904-4d59-b1ee-8f370e1313d3', '2026-12-21 10:07:06.61466+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "155a4a73-5904-4d59-b1ee-8f370e1313d3", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "4b723345-8cac-4964-8d8b-ac7caf544d93", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "dd5a1eb4-2eec-4576-90a1-742e54f5edb9", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, '7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.827315+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, '7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:07.092354+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, 'e046848c-0be4-490a-9fb2-a095198eb7cc', '2026-12-21 10:07:07.107284+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "e046848c-0be4-490a-9fb2-a095198eb7cc", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "a0821ba4-0557-4008-a082-673d42f327db", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "03c155ef-926b-474e-83e3-afa4b3bf0b70", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '3725fecb-7bda-491e-ad81-353e00e9430a', '2026-12-21 10:07:08.177565+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "3725fecb-7bda-491e-ad81-353e00e9430a", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "9caa9927-957e-4eca-9c9f-d47b890aadb0", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "dabab9cc-bc12-49ad-94d2-e037ca6a08e2", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, '9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:08.185243+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.645253+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.65933+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.673287+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.683204+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.705714+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.717745+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.73947+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.766906+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.80878+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.820297+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.84199+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.851044+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.892189+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.912873+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.920584+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.935467+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:06.975865+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:06.991799+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:07.009751+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '2026-12-21 10:07:07.034962+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:07.066679+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '2026-12-21 10:07:07.075375+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-21T04:22:08Z", "lookback_days": 365, "request_id": "enroll-394991c4-8de3-4d1f-b406-f619b26c1e8e", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-21 10:07:08.544995+05:45');
INSERT INTO exp.definitions_version VALUES ('efe6d484-36c5-4237-b674-f56acda684ff');
INSERT INTO exp.device_metrics VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-b8ed8510-e348-4873-8bcc-afeaab5dec09', '2026-12-21 10:07:08.190292+05:45', '2026-12-21 10:07:08.190292+05:45', '2026-12-21 10:07:08.368472+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-394991c4-8de3-4d1f-b406-f619b26c1e8e', '2026-12-21 10:07:08.418938+05:45', '2026-12-21 10:07:08.418938+05:45', '2026-12-21 10:07:08.543172+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-fc0aff3b-420b-4b18-ad8c-b07772a907ec', '2026-12-21 10:07:08.592777+05:45', '2026-12-21 10:07:08.592777+05:45', '2026-12-21 10:07:08.771714+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-c17c7d4a-47e4-43f1-b267-8d9d0eb4007d', '2026-12-21 10:07:10.399852+05:45', '2026-12-21 10:07:10.399852+05:45', '2026-12-21 10:07:10.404475+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-21 10:07:07.153602+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-20 10:07:04+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('155a4a73-5904-4d59-b1ee-8f370e1313d3', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-21 10:07:06.61466+05:45', '2026-12-21 10:07:06.61466+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-21 10:07:06.575242+05:45', '2026-12-21 10:07:07.092354+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-21T04:22:06.575242Z", "buckets": {"072dde93-06c4-4619-84bc-1033a5b184bd": 4300, "90cc4881-ac55-4523-9cb0-367a89991633": 5700}}, {"since": "2026-12-21T04:22:06.827315Z", "buckets": {"072dde93-06c4-4619-84bc-1033a5b184bd": 5000, "90cc4881-ac55-4523-9cb0-367a89991633": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-21 10:07:07.107284+05:45', '2026-12-21 10:07:07.107284+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-21T04:22:07.107284Z", "buckets": {"03c155ef-926b-474e-83e3-afa4b3bf0b70": 5000, "a0821ba4-0557-4008-a082-673d42f327db": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('3725fecb-7bda-491e-ad81-353e00e9430a', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 10:07:08.177565+05:45', '2026-12-21 10:07:08.177565+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T04:22:08.177565Z", "buckets": {"9caa9927-957e-4eca-9c9f-d47b890aadb0": 5000, "dabab9cc-bc12-49ad-94d2-e037ca6a08e2": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-21 10:07:06.605131+05:45', '2026-12-21 10:07:08.185243+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-21T04:22:06.605131Z", "buckets": {"00390cef-d0d1-478d-9816-c1a717b78379": 5000, "ca800f89-00f4-4f0a-a919-6b38233418c0": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-21T04:22:08.185243Z"}', 2);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.632668+05:45', NULL, false, 'u0', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.640815+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.65544+05:45', NULL, false, 'u1', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.668646+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.679836+05:45', NULL, false, 'u2', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.689096+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.694933+05:45', NULL, false, 'u3', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.701828+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.713004+05:45', NULL, false, 'u4', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.728816+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.758965+05:45', NULL, false, 'u5', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.779732+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.79028+05:45', NULL, false, 'u6', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.800853+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.816581+05:45', NULL, false, 'u7', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.837978+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.847874+05:45', NULL, false, 'u8', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.856552+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'ca800f89-00f4-4f0a-a919-6b38233418c0', '2026-12-21 10:07:06.865699+05:45', NULL, false, 'u9', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '072dde93-06c4-4619-84bc-1033a5b184bd', '2026-12-21 10:07:06.883123+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.903452+05:45', NULL, false, 'u10', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.929184+05:45', NULL, false, 'u11', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.95268+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.963885+05:45', NULL, false, 'u12', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:06.971546+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:06.985988+05:45', NULL, false, 'u13', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:07.002906+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:07.026973+05:45', NULL, false, 'u14', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:07.048462+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', '00390cef-d0d1-478d-9816-c1a717b78379', '2026-12-21 10:07:07.056734+05:45', NULL, false, 'u15', false, NULL);
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:07.060948+05:45', NULL, false, 'early', true, NULL);
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', 'a0821ba4-0557-4008-a082-673d42f327db', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', '03c155ef-926b-474e-83e3-afa4b3bf0b70', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', 'a0821ba4-0557-4008-a082-673d42f327db', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', '03c155ef-926b-474e-83e3-afa4b3bf0b70', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', 'a0821ba4-0557-4008-a082-673d42f327db', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', '03c155ef-926b-474e-83e3-afa4b3bf0b70', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}');
INSERT INTO exp.exposures VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '90cc4881-ac55-4523-9cb0-367a89991633', '2026-12-21 10:07:07.132649+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL);
INSERT INTO exp.key_conflicts VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-21 10:07:07.141727+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-21 10:07:07.107284+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-21 10:07:07.107284+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-21 10:07:07.107284+05:45', '2026-12-21 10:07:07.107284+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-21 10:07:07.107284+05:45', '2026-12-21 10:07:07.107284+05:45');
INSERT INTO exp.metrics VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', 'buy');
INSERT INTO exp.metrics VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-21 10:07:06.17526+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-21 10:07:06.22012+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-21 10:07:06.229238+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-21 10:07:06.241233+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-21 10:07:06.242873+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-21 10:07:06.253134+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 10:07:04+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-20 10:07:04+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-21T04:22:10Z", "lookback_days": 365, "request_id": "enroll-c17c7d4a-47e4-43f1-b267-8d9d0eb4007d", "priority": "normal"}', '2026-12-21 10:07:10.402387+05:45', 0);
INSERT INTO exp.results VALUES ('e046848c-0be4-490a-9fb2-a095198eb7cc', NULL, '2026-12-21 10:07:10.717194+05:45', 1, '{"experiment_id":"e046848c-0be4-490a-9fb2-a095198eb7cc","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen"}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.3772436856693626,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null}}]}],"units_waiting":0}],"events_expired":false,"kept_at":null}}', NULL, '2026-12-21 10:07:10.691483+05:45', false, NULL);
INSERT INTO exp.results VALUES ('7eb33861-07f4-4e99-87dc-b6e0738d6756', NULL, '2026-12-21 10:07:10.739713+05:45', 3, '{"experiment_id":"7eb33861-07f4-4e99-87dc-b6e0738d6756","variants":[{"name":"control","units":10},{"name":"é","units":4}],"srm":{"p_value":0.16710774839661746,"mismatch":false,"observed":[10,4],"expected":[7.42,6.58],"log_evidence":-0.008094480650526648,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":6,"conversion_rate":0.6,"mean":4.7,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":2,"conversion_rate":0.5,"mean":3.0,"comparison":{"difference":-1.3823529411764706,"interval":[-15.25894402699116,12.494238144638217],"p_value":0.7040902251534953,"lift":-0.30718954248366015,"lift_interval":[-3.1674480535182337,2.553068968550913],"sequential_interval":[-53.66817443650644,50.9034685541535],"verdict":"too_early"},"rate_comparison":{"difference":-0.11764705882352944,"interval":[-1.3860332474763353,1.1507391298292764],"p_value":0.7839948038540205,"lift":-0.19047619047619052,"lift_interval":[-2.1787040697621554,1.7977516888097742],"sequential_interval":[-6.629474685025784,6.394180567378724],"verdict":"too_early"}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.1,"mean":0.1,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.25,"mean":0.25,"comparison":{"difference":0.11764705882352942,"interval":[-1.4215551585823818,1.6568492762294407],"p_value":0.7098433239407215,"lift":1.0,"lift_interval":[-15.549108274386775,17.549108274386775],"sequential_interval":[-4.257735493086929,4.493029610733987],"verdict":"too_early"},"rate_comparison":{"difference":0.11764705882352942,"interval":[-1.4215551585823818,1.6568492762294407],"p_value":0.7098433239407215,"lift":1.0,"lift_interval":[-15.549108274386775,17.549108274386775],"sequential_interval":[-4.257735493086929,4.493029610733987],"verdict":"too_early"}}]}],"analysis":null}', NULL, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('9d1747d7-8663-48e5-99ef-e1fc6e666ed7', NULL, '2026-12-21 10:07:10.757785+05:45', 2, '{"experiment_id":"9d1747d7-8663-48e5-99ef-e1fc6e666ed7","variants":[{"name":"control","units":5},{"name":"treatment","units":11}],"srm":{"p_value":0.13361440253771584,"mismatch":false,"observed":[5,11],"expected":[8.0,8.0],"log_evidence":0.12792729533850133,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":3,"conversion_rate":0.6,"mean":2.6,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":7,"conversion_rate":0.6363636363636364,"mean":5.636363636363637,"comparison":{"difference":3.0363636363636366,"interval":[-1.926805030232957,7.99953230296023],"p_value":0.20790955420713467,"lift":1.167832167832168,"lift_interval":[-1.952947279144155,4.288611614808491],"sequential_interval":[-32.572149184378894,38.64487645710617],"verdict":"too_early"},"rate_comparison":{"difference":0.036363636363636376,"interval":[-0.6407339043666243,0.713461177093897],"p_value":0.903069071613891,"lift":0.06060606060606063,"lift_interval":[-1.1176462966034126,1.2388584178155337],"sequential_interval":[-4.45776519698683,4.530492469714102],"verdict":"too_early"}}]}],"analysis":null}', NULL, NULL, NULL, NULL);
INSERT INTO exp.variants VALUES ('ca800f89-00f4-4f0a-a919-6b38233418c0', '9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'control', NULL, 0.5, '{"value": false}', '2026-12-21 10:07:06.600472+05:45', false, 3);
INSERT INTO exp.variants VALUES ('00390cef-d0d1-478d-9816-c1a717b78379', '9d1747d7-8663-48e5-99ef-e1fc6e666ed7', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-21 10:07:06.600472+05:45', false, 4);
INSERT INTO exp.variants VALUES ('4b723345-8cac-4964-8d8b-ac7caf544d93', '155a4a73-5904-4d59-b1ee-8f370e1313d3', 'control', NULL, 0.5, NULL, '2026-12-21 10:07:06.612833+05:45', false, 5);
INSERT INTO exp.variants VALUES ('dd5a1eb4-2eec-4576-90a1-742e54f5edb9', '155a4a73-5904-4d59-b1ee-8f370e1313d3', 'treatment', NULL, 0.5, NULL, '2026-12-21 10:07:06.612833+05:45', false, 6);
INSERT INTO exp.variants VALUES ('90cc4881-ac55-4523-9cb0-367a89991633', '7eb33861-07f4-4e99-87dc-b6e0738d6756', 'control', NULL, 0.5, NULL, '2026-12-21 10:07:06.572401+05:45', false, 1);
INSERT INTO exp.variants VALUES ('072dde93-06c4-4619-84bc-1033a5b184bd', '7eb33861-07f4-4e99-87dc-b6e0738d6756', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-21 10:07:06.572401+05:45', false, 2);
INSERT INTO exp.variants VALUES ('a0821ba4-0557-4008-a082-673d42f327db', 'e046848c-0be4-490a-9fb2-a095198eb7cc', 'control', NULL, 0.5, NULL, '2026-12-21 10:07:07.104879+05:45', false, 9);
INSERT INTO exp.variants VALUES ('03c155ef-926b-474e-83e3-afa4b3bf0b70', 'e046848c-0be4-490a-9fb2-a095198eb7cc', 'treatment', NULL, 0.5, NULL, '2026-12-21 10:07:07.104879+05:45', false, 10);
INSERT INTO exp.variants VALUES ('9caa9927-957e-4eca-9c9f-d47b890aadb0', '3725fecb-7bda-491e-ad81-353e00e9430a', 'control', NULL, 0.5, NULL, '2026-12-21 10:07:08.176648+05:45', false, 11);
INSERT INTO exp.variants VALUES ('dabab9cc-bc12-49ad-94d2-e037ca6a08e2', '3725fecb-7bda-491e-ad81-353e00e9430a', 'treatment', NULL, 0.5, NULL, '2026-12-21 10:07:08.176648+05:45', false, 12);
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
