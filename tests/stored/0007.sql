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
    final text,
    at_completion text,
    inputs_changed_at timestamp with time zone
);
ALTER TABLE exp.variants ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME exp.variants_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO exp.analysis_turn VALUES ('', '-infinity', '50eb2306-c323-46ab-aa3d-864069565ba1', '2026-12-24 16:46:09.784781+05:45', NULL);
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.571527+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.58171+05:45', 'u0');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.58883+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.60419+05:45', 'u1');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.616085+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.624732+05:45', 'u2');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.632947+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.637982+05:45', 'u3');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.642885+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.650894+05:45', 'u4');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.658862+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.667351+05:45', 'u5');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.676399+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.681602+05:45', 'u6');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.68653+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.695851+05:45', 'u7');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.752471+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.762253+05:45', 'u8');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.771589+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.777421+05:45', 'u9');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.783055+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.791329+05:45', 'u10');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.805229+05:45', 'u11');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.813515+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.818409+05:45', 'u12');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.823328+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.831454+05:45', 'u13');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.839611+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.847815+05:45', 'u14');
INSERT INTO exp.assignments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.855724+05:45', 'u15');
INSERT INTO exp.assignments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.860567+05:45', 'u15');
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (1, 'abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.520472+05:45', 'ada', 'created', 1, '[{"after": "rules", "field": "name", "before": null}, {"after": "abd0c986-7be5-4a7a-8916-b280112bd2e2", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 0.9, "field": "traffic", "before": null}, {"after": {"name": "l", "range": [0, 0.95]}, "field": "layer", "before": null}, {"after": [{"op": "version_gte", "value": "2.10", "attribute": "v"}], "field": "targeting", "before": null}, {"after": {"qa": "é"}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "6d8a0e79-9497-4fe4-b2cc-d98b96d66b97", "field": "variants[0].id", "before": null}, {"after": 0.57, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "é", "field": "variants[1].name", "before": null}, {"after": "3dfa9108-842d-40d9-bb60-2fef195a0c2f", "field": "variants[1].id", "before": null}, {"after": 0.43, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (2, '294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.558741+05:45', 'ada', 'created', 1, '[{"after": "shipped", "field": "name", "before": null}, {"after": "294ddc5d-dad7-4dec-b3c1-b1644996e08a", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "plain", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "20fd244a-5f72-4c5c-957a-2fdfc045341c", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": {"value": false}, "field": "variants[0].config", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "a3c8d07f-6a24-4bf0-88e5-089dd39a906a", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}, {"after": {"value": true}, "field": "variants[1].config", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (3, 'cfb75f6f-e26c-486a-aa55-b3c5ae91d988', '2026-12-24 16:46:04.565704+05:45', 'ada', 'created', 1, '[{"after": "draft", "field": "name", "before": null}, {"after": "cfb75f6f-e26c-486a-aa55-b3c5ae91d988", "field": "id", "before": null}, {"after": "household", "field": "unit_type", "before": null}, {"after": "draft", "field": "status", "before": null}, {"after": "2026-01-05T10:00:00Z", "field": "start_at", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "77652008-0f8d-4d69-8f9f-bff17e799c82", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "2e9d2ad1-93b9-4deb-b716-770557ee7a2d", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (4, 'abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.730754+05:45', 'ada', 'updated', 2, '[{"after": 0.5, "field": "variants[0].allocation", "before": 0.57}, {"after": 0.5, "field": "variants[1].allocation", "before": 0.43}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (5, 'abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.895676+05:45', 'ada', 'updated', 3, '[{"after": 0, "field": "traffic", "before": 0.9}, {"after": ["u5"], "field": "excluded", "before": []}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (6, '0370cf96-bae7-49a9-8986-38e85974294c', '2026-12-24 16:46:04.903344+05:45', 'ada', 'created', 1, '[{"after": "judged", "field": "name", "before": null}, {"after": "0370cf96-bae7-49a9-8986-38e85974294c", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "active", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "min_days": null, "one_look": false, "segments": ["os"], "secondary": [], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}], "follow_up_days": 0}, "field": "analysis", "before": null}, {"after": false, "field": "anonymous", "before": null}, {"after": false, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "ff4b55a1-342f-4762-b88a-37453086512f", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "1d6eb571-9e73-46ea-a6d3-6c5c62b211a9", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (7, '01be6cc7-8f9b-4361-8d5b-09516cff40ce', '2026-12-24 16:46:05.963206+05:45', 'ada', 'created', 1, '[{"after": "old", "field": "name", "before": null}, {"after": "01be6cc7-8f9b-4361-8d5b-09516cff40ce", "field": "id", "before": null}, {"after": "user", "field": "unit_type", "before": null}, {"after": "completed", "field": "status", "before": null}, {"after": "unified", "field": "config_format", "before": null}, {"after": 1, "field": "traffic", "before": null}, {"after": [], "field": "targeting", "before": null}, {"after": {}, "field": "overrides", "before": null}, {"after": "control", "field": "winner", "before": null}, {"after": [], "field": "excluded", "before": null}, {"after": true, "field": "anonymous", "before": null}, {"after": true, "field": "archived", "before": null}, {"after": "control", "field": "variants[0].name", "before": null}, {"after": "2562b7bc-00f1-4e15-bc25-b9a3046058d6", "field": "variants[0].id", "before": null}, {"after": 0.5, "field": "variants[0].allocation", "before": null}, {"after": false, "field": "variants[0].enroll", "before": null}, {"after": "treatment", "field": "variants[1].name", "before": null}, {"after": "fd439185-689f-46ad-92ed-b823473dbc2f", "field": "variants[1].id", "before": null}, {"after": 0.5, "field": "variants[1].allocation", "before": null}, {"after": false, "field": "variants[1].enroll", "before": null}]', NULL);
INSERT INTO exp.audit OVERRIDING SYSTEM VALUE VALUES (8, '294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:05.970624+05:45', 'ada', 'updated', 2, '[{"after": "completed", "field": "status", "before": "active"}, {"after": "treatment", "field": "winner", "before": null}]', NULL);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.596385+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.611019+05:45', 1, 'u1', 'buy', 'k1', false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.621829+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.630294+05:45', 2, 'u2', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.648006+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.656106+05:45', 4, 'u4', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.664347+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.673397+05:45', 5, 'u5', 'buy', 'k5', false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.692298+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.705957+05:45', 7, 'u7', 'buy', 'k7', false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.759169+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.768401+05:45', 8, 'u8', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.788535+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.79677+05:45', 10, 'u10', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.80236+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.810629+05:45', 11, 'u11', 'buy', 'k11', false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.828803+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.836944+05:45', 13, 'u13', 'buy', 'k13', false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.84508+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '2026-12-24 16:46:04.853062+05:45', 14, 'u14', 'buy', NULL, false, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.869843+05:45', 1, 'u2', 'tap', 'same', true, false);
INSERT INTO exp.conversions VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '2026-12-24 16:46:04.875545+05:45', 1, 'u4', 'tap', 'u4same', true, false);
INSERT INTO exp.dead_letters VALUES (2, '{"event_type": "user_load_request", "user_id": "failed", "reason": "experiment_enrollment", "requested_at": "2026-12-24T11:01:06Z", "lookback_days": 365, "request_id": "enroll-1da8a12d-0fcc-4647-a573-72742cf5aba8", "priority": "normal"}', 'the history API answered 401; check SORTITION_HISTORY_TOKEN', '2026-12-24 16:46:06.304784+05:45');
INSERT INTO exp.definitions_version VALUES ('889ee6d1-6257-47e1-9ce7-41630746d6fe');
INSERT INTO exp.device_metrics VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', 'tap', '6ca202c88e549dff68c09bfafbfc60b2');
INSERT INTO exp.enrollment_switch VALUES (true, false);
INSERT INTO exp.enrollments VALUES ('ready', 'ready', 'enroll-2ec20efd-337a-42b5-bf90-7856dfd485b2', '2026-12-24 16:46:05.975733+05:45', '2026-12-24 16:46:05.975733+05:45', '2026-12-24 16:46:06.134757+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('failed', 'failed', 'enroll-1da8a12d-0fcc-4647-a573-72742cf5aba8', '2026-12-24 16:46:06.146153+05:45', '2026-12-24 16:46:06.146153+05:45', '2026-12-24 16:46:06.303644+05:45', false, 'the history API answered 401; check SORTITION_HISTORY_TOKEN');
INSERT INTO exp.enrollments VALUES ('revoked', 'revoked', 'enroll-bfa9beb7-4fe3-4a14-a812-e769118f1547', '2026-12-24 16:46:06.314145+05:45', '2026-12-24 16:46:06.314145+05:45', '2026-12-24 16:46:06.535318+05:45', false, NULL);
INSERT INTO exp.enrollments VALUES ('queued', 'queued', 'enroll-4d815152-7ffb-4a3c-9173-0620cea339dd', '2026-12-24 16:46:08.038522+05:45', '2026-12-24 16:46:08.038522+05:45', '2026-12-24 16:46:08.046018+05:45', false, NULL);
INSERT INTO exp.erased OVERRIDING SYSTEM VALUE VALUES (1, '\x25f4ea409327378fefba62ae5e99e605', '2026-12-24 16:46:04.937049+05:45');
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
INSERT INTO exp.events VALUES ('2026-12-23 16:46:02+05:45', NULL, 0, false, 'ready', '\x97b031f1cc7e6db5cac6dd13fc17aba6', 'user', 'sortition.receipt', 'r1', NULL);
INSERT INTO exp.experiments VALUES ('cfb75f6f-e26c-486a-aa55-b3c5ae91d988', 'draft', NULL, 'draft', 'household', '2026-01-05 15:45:00+05:45', NULL, '2026-12-24 16:46:04.565704+05:45', '2026-12-24 16:46:04.565704+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "draft", "periods": [], "flag_type": null, "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', 'rules', NULL, 'active', 'user', NULL, NULL, '2026-12-24 16:46:04.520472+05:45', '2026-12-24 16:46:04.895676+05:45', 'unified', '{"layer": {"name": "l", "range": [0, 0.95]}, "winner": null, "traffic": 0, "analysis": null, "archived": false, "excluded": ["u5"], "anonymous": false, "overrides": {"qa": "é"}, "targeting": [{"op": "version_gte", "value": "2.10", "attribute": "v"}]}', '{"status": "active", "periods": [{"since": "2026-12-24T11:01:04.520472Z", "buckets": {"3dfa9108-842d-40d9-bb60-2fef195a0c2f": 4300, "6d8a0e79-9497-4fe4-b2cc-d98b96d66b97": 5700}}, {"since": "2026-12-24T11:01:04.730754Z", "buckets": {"3dfa9108-842d-40d9-bb60-2fef195a0c2f": 5000, "6d8a0e79-9497-4fe4-b2cc-d98b96d66b97": 5000}}], "flag_type": "config", "completed_at": null}', 3);
INSERT INTO exp.experiments VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', 'judged', NULL, 'active', 'user', NULL, NULL, '2026-12-24 16:46:04.903344+05:45', '2026-12-24 16:46:04.903344+05:45', 'unified', '{"layer": null, "winner": null, "traffic": 1, "analysis": {"plan": {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}, "primary": "spent", "segments": ["os"], "guardrails": [{"pause": false, "margin": 0.05, "metric": "crashed"}]}, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "active", "periods": [{"since": "2026-12-24T11:01:04.903344Z", "buckets": {"1d6eb571-9e73-46ea-a6d3-6c5c62b211a9": 5000, "ff4b55a1-342f-4762-b88a-37453086512f": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('01be6cc7-8f9b-4361-8d5b-09516cff40ce', 'old', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 16:46:05.963206+05:45', '2026-12-24 16:46:05.963206+05:45', 'unified', '{"layer": null, "winner": "control", "traffic": 1, "analysis": null, "archived": true, "excluded": [], "anonymous": true, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T11:01:05.963206Z", "buckets": {"2562b7bc-00f1-4e15-bc25-b9a3046058d6": 5000, "fd439185-689f-46ad-92ed-b823473dbc2f": 5000}}], "flag_type": "name", "completed_at": null}', 1);
INSERT INTO exp.experiments VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'shipped', NULL, 'completed', 'user', NULL, NULL, '2026-12-24 16:46:04.558741+05:45', '2026-12-24 16:46:05.970624+05:45', 'plain', '{"layer": null, "winner": "treatment", "traffic": 1, "analysis": null, "archived": false, "excluded": [], "anonymous": false, "overrides": {}, "targeting": []}', '{"status": "completed", "periods": [{"since": "2026-12-24T11:01:04.558741Z", "buckets": {"20fd244a-5f72-4c5c-957a-2fdfc045341c": 5000, "a3c8d07f-6a24-4bf0-88e5-089dd39a906a": 5000}}], "flag_type": "boolean", "completed_at": "2026-12-24T11:01:05.970624Z"}', 2);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.576909+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.585235+05:45', NULL, false, 'u0', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.592171+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.607589+05:45', NULL, false, 'u1', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.618854+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.627196+05:45', NULL, false, 'u2', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.635449+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.640314+05:45', NULL, false, 'u3', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.64516+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.653218+05:45', NULL, false, 'u4', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.661215+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.67004+05:45', NULL, false, 'u5', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.679029+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.684031+05:45', NULL, false, 'u6', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.689126+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.700772+05:45', NULL, false, 'u7', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.755818+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.765066+05:45', NULL, false, 'u8', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.774651+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.780168+05:45', NULL, false, 'u9', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.785588+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.79381+05:45', NULL, false, 'u10', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.807718+05:45', NULL, false, 'u11', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.81604+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.820871+05:45', NULL, false, 'u12', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '3dfa9108-842d-40d9-bb60-2fef195a0c2f', '2026-12-24 16:46:04.825802+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '2026-12-24 16:46:04.834098+05:45', NULL, false, 'u13', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.841988+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.850209+05:45', NULL, false, 'u14', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.858159+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', '20fd244a-5f72-4c5c-957a-2fdfc045341c', '2026-12-24 16:46:04.863125+05:45', NULL, false, 'u15', false, NULL, false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.866223+05:45', NULL, false, 'early', true, NULL, false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', 'ff4b55a1-342f-4762-b88a-37453086512f', '2026-01-05 05:45:00+05:45', NULL, true, '0', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', '1d6eb571-9e73-46ea-a6d3-6c5c62b211a9', '2026-01-05 05:45:00+05:45', NULL, true, '1', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', 'ff4b55a1-342f-4762-b88a-37453086512f', '2026-01-05 05:45:00+05:45', NULL, true, '2', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', '1d6eb571-9e73-46ea-a6d3-6c5c62b211a9', '2026-01-05 05:45:00+05:45', NULL, true, '3', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', 'ff4b55a1-342f-4762-b88a-37453086512f', '2026-01-05 05:45:00+05:45', NULL, true, '4', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', '1d6eb571-9e73-46ea-a6d3-6c5c62b211a9', '2026-01-05 05:45:00+05:45', NULL, true, '5', false, '{"os": "é"}', false);
INSERT INTO exp.exposures VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', '2026-12-24 16:46:04.91844+05:45', NULL, false, 'anon_0123456789012345678901', false, NULL, false);
INSERT INTO exp.key_conflicts VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', '71a15521113492b1537889ffe285b0f6');
INSERT INTO exp.links VALUES ('anon_0123456789012345678901', 'u3', '2026-12-24 16:46:04.926179+05:45');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (1, 'spent', '2026-12-24 16:46:04.903344+05:45', 'ada', 'created', 1, '[{"after": "spent", "field": "name", "before": null}, {"after": "sum", "field": "kind", "before": null}, {"after": "buy", "field": "event", "before": null}, {"after": {"app": [true, 2.5]}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": {"percentile": 0.99}, "field": "cap", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_audit OVERRIDING SYSTEM VALUE VALUES (2, 'crashed', '2026-12-24 16:46:04.903344+05:45', 'ada', 'created', 1, '[{"after": "crashed", "field": "name", "before": null}, {"after": "rate", "field": "kind", "before": null}, {"after": "crash", "field": "event", "before": null}, {"after": {}, "field": "where", "before": null}, {"after": "higher", "field": "better", "before": null}, {"after": 7, "field": "window_days", "before": null}, {"after": 28, "field": "baseline_days", "before": null}, {"after": [], "field": "covariates", "before": null}, {"after": "any", "field": "senders", "before": null}]');
INSERT INTO exp.metric_definitions VALUES ('spent', '{"of": null, "cap": {"percentile": 0.99}, "per": null, "kind": "sum", "name": "spent", "event": "buy", "where": {"app": [true, 2.5]}, "better": "higher", "senders": "any", "covariates": [], "window_days": null, "baseline_days": 28}', 1, '2026-12-24 16:46:04.903344+05:45', '2026-12-24 16:46:04.903344+05:45');
INSERT INTO exp.metric_definitions VALUES ('crashed', '{"of": null, "cap": null, "per": null, "kind": "rate", "name": "crashed", "event": "crash", "where": {}, "better": "higher", "senders": "any", "covariates": [], "window_days": 7, "baseline_days": 28}', 1, '2026-12-24 16:46:04.903344+05:45', '2026-12-24 16:46:04.903344+05:45');
INSERT INTO exp.metrics VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', 'buy');
INSERT INTO exp.metrics VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'buy');
INSERT INTO exp.migrations VALUES (1, '2026-12-24 16:46:04.262764+05:45');
INSERT INTO exp.migrations VALUES (2, '2026-12-24 16:46:04.291824+05:45');
INSERT INTO exp.migrations VALUES (3, '2026-12-24 16:46:04.297384+05:45');
INSERT INTO exp.migrations VALUES (4, '2026-12-24 16:46:04.306232+05:45');
INSERT INTO exp.migrations VALUES (5, '2026-12-24 16:46:04.307717+05:45');
INSERT INTO exp.migrations VALUES (6, '2026-12-24 16:46:04.315889+05:45');
INSERT INTO exp.migrations VALUES (7, '2026-12-24 16:46:04.317987+05:45');
INSERT INTO exp.products VALUES ('p1', NULL, NULL, NULL);
INSERT INTO exp.products VALUES ('p2', NULL, NULL, NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p1', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 16:46:02+05:45', NULL);
INSERT INTO exp.purchases VALUES ('ready', 'p2', '\x82f3e9c695dc6b8d1b11818d5701919e286de8d47f7c3eb3100c485f79e57828', 'r1', '2026-12-23 16:46:02+05:45', NULL);
INSERT INTO exp.queue OVERRIDING SYSTEM VALUE VALUES (4, '{"event_type": "user_load_request", "user_id": "queued", "reason": "experiment_enrollment", "requested_at": "2026-12-24T11:01:08Z", "lookback_days": 365, "request_id": "enroll-4d815152-7ffb-4a3c-9173-0620cea339dd", "priority": "normal"}', '2026-12-24 16:46:08.043946+05:45', 0);
INSERT INTO exp.results VALUES ('0370cf96-bae7-49a9-8986-38e85974294c', NULL, '2026-12-24 16:46:08.516667+05:45', 1, '{"experiment_id":"0370cf96-bae7-49a9-8986-38e85974294c","variants":[{"name":"control","units":3},{"name":"treatment","units":3}],"srm":{"p_value":1.0,"mismatch":false,"observed":[3,3],"expected":[3.0,3.0],"log_evidence":-0.11640532480840049,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[],"analysis":{"as_of":"2026-02-01T00:00:00Z","final":true,"changed_after_start":false,"decisions":[{"variant":"treatment","decision":"inconclusive","why":"spent has too little data to tell, and the event of crashed was never seen","days_left":null}],"metrics":[{"name":"spent","role":"primary","better":"higher","cap":4.0,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":2,"mean":2.0,"uncapped_mean":2.0,"comparison":null},{"name":"treatment","units":3,"converted_units":3,"mean":2.3333333333333335,"uncapped_mean":2.3333333333333335,"comparison":{"difference":0.0,"standard_error":1.4529663145135576,"interval":[-2.984027985616953,2.984027985616953],"lift":0.0,"lift_interval":[-1.0,1.3772436856693626],"variance_removed":0.0,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":null},{"name":"crashed","role":"guardrail","better":"higher","cap":null,"units_capped":0,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":false,"shows_harm":false,"harm_bound":null,"control_near_zero":true}}],"segments":[{"attribute":"os","value":"é","differs":false,"variants":[{"name":"control","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":null},{"name":"treatment","units":3,"converted_units":0,"mean":0.0,"uncapped_mean":0.0,"comparison":{"difference":0.0,"standard_error":0.0,"interval":[0.0,0.0],"lift":null,"lift_interval":null,"variance_removed":null,"verdict":"too_early","within_margin":null,"shows_harm":null,"harm_bound":null,"control_near_zero":true}}],"missing":false}],"units_waiting":0,"margin":0.05}],"events_expired":false,"kept_at":null,"checks":[{"name":"event_never_seen","blocks":false,"metric":"crashed","variant":null,"message":"crashed reads the event ''crash'', which has never been received. Correct the metric, or have the app send the event."}],"at_completion":null}}', NULL, '2026-12-24 16:46:08.463968+05:45', false, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('abd0c986-7be5-4a7a-8916-b280112bd2e2', NULL, '2026-12-24 16:46:08.553639+05:45', 3, '{"experiment_id":"abd0c986-7be5-4a7a-8916-b280112bd2e2","variants":[{"name":"control","units":6},{"name":"é","units":9}],"srm":{"p_value":0.30308896000184615,"mismatch":false,"observed":[6,9],"expected":[7.99,7.01],"log_evidence":-0.056956551915913645,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":1,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":true,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":1,"key_conflicts":1,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":3,"conversion_rate":0.5,"mean":4.333333333333333,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":5,"conversion_rate":0.5555555555555556,"mean":3.6666666666666665,"comparison":{"difference":0.14583333333333304,"interval":[-6.728903314936208,7.020569981602874],"p_value":0.961080318776607,"lift":0.03723404255319142,"lift_interval":[-1.0,1.828141379469636],"sequential_interval":[-46.1532382881001,46.44490495476677],"verdict":"too_early","sequential_lift_interval":[-1.0,11.858273605472368]},"rate_comparison":{"difference":0.041666666666666685,"interval":[-0.813328506720798,0.8966618400541315],"p_value":0.9051547424378281,"lift":0.08333333333333338,"lift_interval":[-1.0,1.887118560186799],"sequential_interval":[-5.305282862450045,5.388616195783379],"verdict":"too_early","sequential_lift_interval":[-1.0,10.77723239156676]}}]},{"name":"tap","variants":[{"name":"control","converted_units":1,"conversion_rate":0.16666666666666666,"mean":0.16666666666666666,"comparison":null,"rate_comparison":null},{"name":"é","converted_units":1,"conversion_rate":0.1111111111111111,"mean":0.1111111111111111,"comparison":{"difference":-0.12499999999999999,"interval":[-1.7313648811312248,1.4813648811312248],"p_value":0.6562640283260455,"lift":-0.6,"lift_interval":[-1.0,3.4497800143194888],"sequential_interval":[-3.733685440502262,3.483685440502262],"verdict":"too_early","sequential_lift_interval":[-1.0,16.72169011441086]},"rate_comparison":{"difference":-0.12499999999999999,"interval":[-1.7313648811312248,1.4813648811312248],"p_value":0.6562640283260455,"lift":-0.6,"lift_interval":[-1.0,3.4497800143194888],"sequential_interval":[-3.733685440502262,3.483685440502262],"verdict":"too_early","sequential_lift_interval":[-1.0,16.72169011441086]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.results VALUES ('294ddc5d-dad7-4dec-b3c1-b1644996e08a', NULL, '2026-12-24 16:46:08.57898+05:45', 2, '{"experiment_id":"294ddc5d-dad7-4dec-b3c1-b1644996e08a","variants":[{"name":"control","units":6},{"name":"treatment","units":10}],"srm":{"p_value":0.31731050786291115,"mismatch":false,"observed":[6,10],"expected":[8.0,8.0],"log_evidence":-0.08229128726589796,"proven":false},"diagnostics":{"units_in_several_variants":0,"conversions_without_exposure":0,"conversions_before_exposure":0,"events_after_end":0,"allocation_changed":false,"exposures_before_start":0,"units_in_closed_variants":0,"units_excluded":0,"key_conflicts":0,"paused_seconds":0,"exposures_without_assignment":0},"metrics":[{"name":"buy","variants":[{"name":"control","converted_units":3,"conversion_rate":0.5,"mean":4.5,"comparison":null,"rate_comparison":null},{"name":"treatment","converted_units":7,"conversion_rate":0.7,"mean":4.8,"comparison":{"difference":0.2999999999999998,"interval":[-6.501526668309906,7.101526668309906],"p_value":0.9218592746047913,"lift":0.06666666666666662,"lift_interval":[-1.0,1.6548428897571517],"sequential_interval":[-45.93895015019261,46.538950150192605],"verdict":"too_early","sequential_lift_interval":[-1.0,10.341988922265024]},"rate_comparison":{"difference":0.19999999999999996,"interval":[-0.4068555215559415,0.8068555215559414],"p_value":0.47785736009481006,"lift":0.3999999999999999,"lift_interval":[-1.0,1.9611860243919907],"sequential_interval":[-4.0207528855080055,4.420752885508006],"verdict":"too_early","sequential_lift_interval":[-1.0,8.841505771016012]}}]}],"analysis":null}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO exp.variants VALUES ('20fd244a-5f72-4c5c-957a-2fdfc045341c', '294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'control', NULL, 0.5, '{"value": false}', '2026-12-24 16:46:04.556719+05:45', false, 3);
INSERT INTO exp.variants VALUES ('a3c8d07f-6a24-4bf0-88e5-089dd39a906a', '294ddc5d-dad7-4dec-b3c1-b1644996e08a', 'treatment', NULL, 0.5, '{"value": true}', '2026-12-24 16:46:04.556719+05:45', false, 4);
INSERT INTO exp.variants VALUES ('77652008-0f8d-4d69-8f9f-bff17e799c82', 'cfb75f6f-e26c-486a-aa55-b3c5ae91d988', 'control', NULL, 0.5, NULL, '2026-12-24 16:46:04.564489+05:45', false, 5);
INSERT INTO exp.variants VALUES ('2e9d2ad1-93b9-4deb-b716-770557ee7a2d', 'cfb75f6f-e26c-486a-aa55-b3c5ae91d988', 'treatment', NULL, 0.5, NULL, '2026-12-24 16:46:04.564489+05:45', false, 6);
INSERT INTO exp.variants VALUES ('6d8a0e79-9497-4fe4-b2cc-d98b96d66b97', 'abd0c986-7be5-4a7a-8916-b280112bd2e2', 'control', NULL, 0.5, NULL, '2026-12-24 16:46:04.512204+05:45', false, 1);
INSERT INTO exp.variants VALUES ('3dfa9108-842d-40d9-bb60-2fef195a0c2f', 'abd0c986-7be5-4a7a-8916-b280112bd2e2', 'é', NULL, 0.5, '{"params": {"t": 0.5}, "policy_version_id": "770e8400-e29b-41d4-a716-446655440002"}', '2026-12-24 16:46:04.512204+05:45', false, 2);
INSERT INTO exp.variants VALUES ('ff4b55a1-342f-4762-b88a-37453086512f', '0370cf96-bae7-49a9-8986-38e85974294c', 'control', NULL, 0.5, NULL, '2026-12-24 16:46:04.902046+05:45', false, 9);
INSERT INTO exp.variants VALUES ('1d6eb571-9e73-46ea-a6d3-6c5c62b211a9', '0370cf96-bae7-49a9-8986-38e85974294c', 'treatment', NULL, 0.5, NULL, '2026-12-24 16:46:04.902046+05:45', false, 10);
INSERT INTO exp.variants VALUES ('2562b7bc-00f1-4e15-bc25-b9a3046058d6', '01be6cc7-8f9b-4361-8d5b-09516cff40ce', 'control', NULL, 0.5, NULL, '2026-12-24 16:46:05.962275+05:45', false, 11);
INSERT INTO exp.variants VALUES ('fd439185-689f-46ad-92ed-b823473dbc2f', '01be6cc7-8f9b-4361-8d5b-09516cff40ce', 'treatment', NULL, 0.5, NULL, '2026-12-24 16:46:05.962275+05:45', false, 12);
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
