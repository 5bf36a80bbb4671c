\echo Use "CREATE EXTENSION rockhop" to load this file. \quit

CREATE SCHEMA rockhop;
GRANT USAGE ON SCHEMA rockhop TO PUBLIC;

-- The module reads and writes these columns by their places.
CREATE TABLE rockhop.definitions (
  name text PRIMARY KEY,
  id bigint NOT NULL,
  tables regclass[] NOT NULL,
  source text NOT NULL,
  target text NOT NULL,
  weight text,
  directed boolean NOT NULL
);
GRANT SELECT ON rockhop.definitions TO PUBLIC;
SELECT pg_extension_config_dump('rockhop.definitions',
  'WHERE tables::oid[] <@ ARRAY(SELECT oid FROM pg_catalog.pg_class)');

CREATE FUNCTION rockhop.create_index(name text, edges regclass, source text DEFAULT 'source',
    target text DEFAULT 'target', weight text DEFAULT NULL, directed boolean DEFAULT false)
  RETURNS void LANGUAGE c AS 'MODULE_PATHNAME', 'rockhop_sql_create_index';

CREATE FUNCTION rockhop.create_index_on_tables(name text, tables regclass[],
    source text DEFAULT 'source', target text DEFAULT 'target', weight text DEFAULT NULL,
    directed boolean DEFAULT false)
  RETURNS void LANGUAGE c AS 'MODULE_PATHNAME', 'rockhop_sql_create_index_on_tables';

CREATE FUNCTION rockhop.drop_index(name text)
  RETURNS void LANGUAGE c STRICT AS 'MODULE_PATHNAME', 'rockhop_sql_drop_index';

CREATE FUNCTION rockhop.status(name text, OUT state text, OUT size bigint, OUT lag bigint,
    OUT last_error text, OUT worker integer, OUT slot text)
  LANGUAGE c STRICT AS 'MODULE_PATHNAME', 'rockhop_sql_status';

CREATE VIEW rockhop.indexes AS
  SELECT name, tables, source, target, weight, directed, status.*
  FROM rockhop.definitions, rockhop.status(name) AS status
  WHERE status.state IS NOT NULL;
GRANT SELECT ON rockhop.indexes TO PUBLIC;

-- Each question, for each type of key. They are volatile, since they may see later commits than
-- their statement does.
DO $do$
DECLARE
  key text;
  question record;
BEGIN
  FOREACH key IN ARRAY ARRAY['bigint', 'text', 'uuid'] LOOP
    FOR question IN SELECT * FROM (VALUES
      ('distance', 'source KEY, target KEY', 'double precision STRICT'),
      ('distances', 'sources KEY[], targets KEY[]', 'double precision[] STRICT'),
      ('path', 'source KEY, target KEY', 'KEY[] STRICT'),
      ('count_paths', 'source KEY, target KEY', 'numeric STRICT'),
      ('paths', 'source KEY, target KEY, max_rows bigint DEFAULT NULL', 'TABLE (path KEY[])'),
      ('within', 'source KEY, radius double precision, max_rows bigint DEFAULT NULL, '
                 'incoming boolean DEFAULT false', 'TABLE (vertex KEY, distance double precision)'),
      ('nearest', 'source KEY, targets KEY[], k bigint',
                  'TABLE (vertex KEY, distance double precision)'),
      ('matrix', 'sources KEY[], targets KEY[]',
                 'TABLE (source KEY, target KEY, distance double precision)')
    ) AS questions (name, arguments, result) LOOP
      EXECUTE format(
        'CREATE FUNCTION rockhop.%I(name text, %s) RETURNS %s '
        'LANGUAGE c VOLATILE PARALLEL RESTRICTED COST 100 AS %L, %L',
        question.name, replace(question.arguments, 'KEY', key), replace(question.result, 'KEY', key),
        'MODULE_PATHNAME', 'rockhop_sql_' || question.name);
    END LOOP;
  END LOOP;
END
$do$;
