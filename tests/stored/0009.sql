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
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', '76699b39-1b5f-4705-86f0-20f7b2b3ceb7', '2026-12-24 21:10:20.929332+05:45', NULL, '', '-infinity');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.394091+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.437316+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.482991+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.552613+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.653649+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.713506+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.763142+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.778259+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:14.792213+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.824475+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.871319+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.894272+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.929552+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.943547+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:14.964292+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.986895+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.089492+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.1059+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.128438+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.136196+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.146462+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.163756+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.194181+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:15.221445+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.234759+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.253218+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.276455+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:15.294091+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.31602+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.333144+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.334861+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "f34e795d-df57-4fb1-9983-a01b26b5f027", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "0236b9b8-b31a-41a0-9640-3d033b195040", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "ece7f911-77d3-462e-b490-dea365287d5a", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL, '{"variants[1].config":[null,{"policy_version_id":null,"params":{"t":null}}]}');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, 'a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:14.378855+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "a9c60fd8-134b-43cf-a14b-97a46c563993", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "ed70b38d-8f4c-43ee-b19c-5c0896142231", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "d9618d21-db6d-4c9a-95f6-841c1a353afa", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL, '{"variants[0].config":[null,{"value":null}],"variants[1].config":[null,{"value":null}]}');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, '141b8709-5cb7-4aeb-b992-b6833db7008d', '2026-12-24 21:10:14.385121+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "141b8709-5cb7-4aeb-b992-b6833db7008d", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "31906a60-353e-49c0-ae0c-58f00ffbde23", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "212255e7-9abd-402d-842e-ce5632b3a0ec", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.027751+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.433887+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '058f0200-defd-46b3-9fa2-a7985885f3c0', '2026-12-24 21:10:15.449201+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "058f0200-defd-46b3-9fa2-a7985885f3c0", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "min_days": null, "one_look": false, "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}], "follow_up_days": 0}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "03d1a436-894d-4ecf-9ee3-65f67dc89d11", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "006d8218-8d40-4237-bff5-27a40dbb2353", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, 'd237657d-2549-409e-8d53-16852e9f6edc', '2026-12-24 21:10:16.581937+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "d237657d-2549-409e-8d53-16852e9f6edc", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "cb021f27-df10-467a-a018-72ff20760480", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "4a67cf61-c0d2-4695-9989-e2628cd4d56e", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL, NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, 'a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:16.603677+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL, NULL);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.535616+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:14.624871+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.68325+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:14.734641+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.80891+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:14.860826+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.886404+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:14.918379+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:14.977369+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.008333+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.099969+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.116577+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.158319+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.1803+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.191006+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.205513+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.245292+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.266722+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.287433+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', '2026-12-24 21:10:15.307348+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.360893+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '2026-12-24 21:10:15.36993+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-24T15:25:16Z", "lookback_days": 365, "request_id": "enroll-0fe6177a-5434-4830-abe9-ec9c084ea4c3", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-24 21:10:16.926459+05:45');
INSERT INTO exp.definitions_version VALUES ('3263a221-3a7d-4e92-beee-903c1f5020ea');
INSERT INTO exp.device_metrics VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-8fb65ed9-461d-4bdd-85b8-731263391c7e', '2026-12-24 21:10:16.611497+05:45', '2026-12-24 21:10:16.611497+05:45', '2026-12-24 21:10:16.837268+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-0fe6177a-5434-4830-abe9-ec9c084ea4c3', '2026-12-24 21:10:16.868431+05:45', '2026-12-24 21:10:16.868431+05:45', '2026-12-24 21:10:16.924142+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-07dd3a6d-b599-41c0-b778-2b47d4bdca56', '2026-12-24 21:10:16.936948+05:45', '2026-12-24 21:10:16.936948+05:45', '2026-12-24 21:10:17.20529+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-a6ff15e7-cc0a-4cdd-b722-c96158a32539', '2026-12-24 21:10:19.390248+05:45', '2026-12-24 21:10:19.390248+05:45', '2026-12-24 21:10:19.399835+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-24 21:10:15.540728+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-23 21:10:11+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('141b8709-5cb7-4aeb-b992-b6833db7008d', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-24 21:10:14.385121+05:45', '2026-12-24 21:10:14.385121+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-24 21:10:14.334861+05:45', '2026-12-24 21:10:15.433887+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-24T15:25:14.334861Z", "buckets": {"0236b9b8-b31a-41a0-9640-3d033b195040": 5700, "ece7f911-77d3-462e-b490-dea365287d5a": 4300}}, {"since": "2026-12-24T15:25:15.027751Z", "buckets": {"0236b9b8-b31a-41a0-9640-3d033b195040": 5000, "ece7f911-77d3-462e-b490-dea365287d5a": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-24 21:10:15.449201+05:45', '2026-12-24 21:10:15.449201+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "min_days": null, "one_look": false, "anonymous": false, "overrides": {}, "targeting": [], "follow_up_days": 0}', '{"status": "active", "periods": [{"since": "2026-12-24T15:25:15.449201Z", "buckets": {"006d8218-8d40-4237-bff5-27a40dbb2353": 5000, "03d1a436-894d-4ecf-9ee3-65f67dc89d11": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('d237657d-2549-409e-8d53-16852e9f6edc', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 21:10:16.581937+05:45', '2026-12-24 21:10:16.581937+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T15:25:16.581937Z", "buckets": {"4a67cf61-c0d2-4695-9989-e2628cd4d56e": 5000, "cb021f27-df10-467a-a018-72ff20760480": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 21:10:14.378855+05:45', '2026-12-24 21:10:16.603677+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T15:25:14.378855Z", "buckets": {"d9618d21-db6d-4c9a-95f6-841c1a353afa": 5000, "ed70b38d-8f4c-43ee-b19c-5c0896142231": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-24T15:25:16.603677Z"}', 2);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.404822+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.455376+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.49729+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.592265+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.661427+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.722766+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.770192+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.78366+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:14.800359+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:14.835033+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.87951+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.905405+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:14.934962+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.952604+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:14.970256+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:14.997058+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.093431+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.110018+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.133345+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.143297+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.150925+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.170333+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.200683+05:45', NULL, false, 'u11', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:15.227283+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.241451+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.257196+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'ece7f911-77d3-462e-b490-dea365287d5a', '2026-12-24 21:10:15.282589+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'd9618d21-db6d-4c9a-95f6-841c1a353afa', '2026-12-24 21:10:15.299212+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.323356+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'ed70b38d-8f4c-43ee-b19c-5c0896142231', '2026-12-24 21:10:15.343806+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.351219+05:45', NULL, false, 'early', true, NULL, false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '03d1a436-894d-4ecf-9ee3-65f67dc89d11', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '006d8218-8d40-4237-bff5-27a40dbb2353', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '03d1a436-894d-4ecf-9ee3-65f67dc89d11', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '006d8218-8d40-4237-bff5-27a40dbb2353', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '03d1a436-894d-4ecf-9ee3-65f67dc89d11', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', '006d8218-8d40-4237-bff5-27a40dbb2353', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '0236b9b8-b31a-41a0-9640-3d033b195040', '2026-12-24 21:10:15.495404+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL, false);
INSERT INTO exp.key_conflicts VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-24 21:10:15.525557+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-24 21:10:15.449201+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-24 21:10:15.449201+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-24 21:10:15.449201+05:45', '2026-12-24 21:10:15.449201+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-24 21:10:15.449201+05:45', '2026-12-24 21:10:15.449201+05:45');
INSERT INTO exp.metrics VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', 'buy');
INSERT INTO exp.metrics VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-24 21:10:13.947198+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-24 21:10:14.008061+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-24 21:10:14.022643+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-24 21:10:14.040348+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-24 21:10:14.043383+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-24 21:10:14.057734+05:45');
INSERT INTO exp.migrations VALUES (7, '2026-12-24 21:10:14.060356+05:45');
INSERT INTO exp.migrations VALUES (8, '2026-12-24 21:10:14.063671+05:45');
INSERT INTO exp.migrations VALUES (9, '2026-12-24 21:10:14.075987+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 21:10:11+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 21:10:11+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-24T15:25:19Z", "lookback_days": 365, "request_id": "enroll-a6ff15e7-cc0a-4cdd-b722-c96158a32539", "priority": "normal"}', '2026-12-24 21:10:19.39203+05:45', 0);
INSERT INTO exp.results VALUES ('058f0200-defd-46b3-9fa2-a7985885f3c0', NULL, '2026-12-24 21:10:19.901281+05:45', 1, '{"experiment_id":"058f0200-defd-46b3-9fa2-a7985885f3c0","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen","days_left":null}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":null},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":0.05}],"events_expired":false,"kept_at":null,"checks":[{"name":"event_never_seen","blocks":false,"metric":"crashed","variant":null,"message":"crashed reads the event ''crash'', which has never been received. Correct the metric, or have the app send the event."}],"at_completion":null}}', NULL, '2026-12-24 21:10:19.444711+05:45', false, NULL, NULL, '2026-12-24 21:10:19.37085+05:45', NULL);
INSERT INTO exp.results VALUES ('f34e795d-df57-4fb1-9983-a01b26b5f027', NULL, '2026-12-24 21:10:20.00863+05:45', 3, '{"experiment_id":"f34e795d-df57-4fb1-9983-a01b26b5f027","variants":[{"name":"control","units":9},{"name":"é","units":5}],"srm":{"p_value":0.41844974091239673,"mismatch":false,"observed":[9,5],"expected":[7.49,6.51],"log_evidence":-0.17053698016744567,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":3,"conversion_rate":0.3333333333333333,"mean":1.4444444444444444,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":5,"conversion_rate":1.0,"mean":9.2,"comparison":{"difference":7.227272727272727,"interval":[2.7343446331665673,11.720200821378885],"p_value":0.007613947570131836,"lift":4.416666666666667,"lift_interval":[-1.0,15.690038739807626],"sequential_interval":[-23.360764707814493,37.81531016235995],"verdict":"too_early","sequential_lift_interval":[-1.0,23.109356210331082]},"rate_comparison":{"difference":0.6818181818181818,"interval":[0.25519480126736493,1.1084415623689985],"p_value":0.0076096806465381734,"lift":2.1428571428571423,"lift_interval":[-1.0,6.356851350746842],"sequential_interval":[-2.246194159131996,3.6098305227683594],"verdict":"too_early","sequential_lift_interval":[-1.0,11.34518164298627]}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.1111111111111111,"mean":0.1111111111111111,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.2,"mean":0.2,"comparison":{"difference":0.13636363636363635,"interval":[-1.6160344157795183,1.8887616885067908],"p_value":0.6562640283260456,"lift":1.4999999999999996,"lift_interval":[-1.0,26.811125089496805],"sequential_interval":[-3.9348723086039334,4.207599581331206],"verdict":"too_early","sequential_lift_interval":[-1.0,46.283595394643264]},"rate_comparison":{"difference":0.13636363636363635,"interval":[-1.6160344157795183,1.8887616885067908],"p_value":0.6562640283260456,"lift":1.4999999999999996,"lift_interval":[-1.0,26.811125089496805],"sequential_interval":[-3.9348723086039334,4.207599581331206],"verdict":"too_early","sequential_lift_interval":[-1.0,46.283595394643264]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, '2026-12-24 21:10:19.37085+05:45', NULL);
INSERT INTO exp.results VALUES ('a9c60fd8-134b-43cf-a14b-97a46c563993', NULL, '2026-12-24 21:10:20.082404+05:45', 2, '{"experiment_id":"a9c60fd8-134b-43cf-a14b-97a46c563993","variants":[{"name":"control","units":9},{"name":"treatment","units":7}],"srm":{"p_value":0.6170750774519739,"mismatch":false,"observed":[9,7],"expected":[8.0,8.0],"log_evidence":-0.18894082409292667,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":6,"conversion_rate":0.6666666666666666,"mean":5.333333333333333,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":4,"conversion_rate":0.5714285714285714,"mean":3.857142857142857,"comparison":{"difference":-1.4761904761904758,"interval":[-7.193237154787861,4.240856202406908],"p_value":0.5863921983068576,"lift":-0.27678571428571425,"lift_interval":[-1.0,0.6782167936026633],"sequential_interval":[-42.714971349034215,39.762590396653266],"verdict":"too_early","sequential_lift_interval":[-1.0,7.455485699372487]},"rate_comparison":{"difference":-0.09523809523809523,"interval":[-0.6629902912254864,0.4725141007492959],"p_value":0.7221689689903545,"lift":-0.14285714285714285,"lift_interval":[-0.9474372197690226,0.661722934054737],"sequential_interval":[-4.177328397422033,3.986852206945843],"verdict":"too_early","sequential_lift_interval":[-1.0,5.980278310418765]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, '2026-12-24 21:10:16.571935+05:45', NULL);
INSERT INTO exp.variants VALUES ('ed70b38d-8f4c-43ee-b19c-5c0896142231', 'a9c60fd8-134b-43cf-a14b-97a46c563993', 'control', NULL, 0.5, '{"value": false}', '2026-12-24 21:10:14.37649+05:45', false, 3, '{"value":null}');
INSERT INTO exp.variants VALUES ('d9618d21-db6d-4c9a-95f6-841c1a353afa', 'a9c60fd8-134b-43cf-a14b-97a46c563993', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-24 21:10:14.37649+05:45', false, 4, '{"value":null}');
INSERT INTO exp.variants VALUES ('31906a60-353e-49c0-ae0c-58f00ffbde23', '141b8709-5cb7-4aeb-b992-b6833db7008d', 'control', NULL, 0.5, NULL, '2026-12-24 21:10:14.383987+05:45', false, 5, NULL);
INSERT INTO exp.variants VALUES ('212255e7-9abd-402d-842e-ce5632b3a0ec', '141b8709-5cb7-4aeb-b992-b6833db7008d', 'treatment', NULL, 0.5, NULL, '2026-12-24 21:10:14.383987+05:45', false, 6, NULL);
INSERT INTO exp.variants VALUES ('0236b9b8-b31a-41a0-9640-3d033b195040', 'f34e795d-df57-4fb1-9983-a01b26b5f027', 'control', NULL, 0.5, NULL, '2026-12-24 21:10:14.322103+05:45', false, 1, NULL);
INSERT INTO exp.variants VALUES ('ece7f911-77d3-462e-b490-dea365287d5a', 'f34e795d-df57-4fb1-9983-a01b26b5f027', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-24 21:10:14.322103+05:45', false, 2, '{"policy_version_id":null,"params":{"t":null}}');
INSERT INTO exp.variants VALUES ('03d1a436-894d-4ecf-9ee3-65f67dc89d11', '058f0200-defd-46b3-9fa2-a7985885f3c0', 'control', NULL, 0.5, NULL, '2026-12-24 21:10:15.445996+05:45', false, 9, NULL);
INSERT INTO exp.variants VALUES ('006d8218-8d40-4237-bff5-27a40dbb2353', '058f0200-defd-46b3-9fa2-a7985885f3c0', 'treatment', NULL, 0.5, NULL, '2026-12-24 21:10:15.445996+05:45', false, 10, NULL);
INSERT INTO exp.variants VALUES ('cb021f27-df10-467a-a018-72ff20760480', 'd237657d-2549-409e-8d53-16852e9f6edc', 'control', NULL, 0.5, NULL, '2026-12-24 21:10:16.578786+05:45', false, 11, NULL);
INSERT INTO exp.variants VALUES ('4a67cf61-c0d2-4695-9989-e2628cd4d56e', 'd237657d-2549-409e-8d53-16852e9f6edc', 'treatment', NULL, 0.5, NULL, '2026-12-24 21:10:16.578786+05:45', false, 12, NULL);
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
