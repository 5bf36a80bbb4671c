\echo Use "ALTER EXTENSION rockhop UPDATE" to load this file. \quit

-- The tables whose replica identity Rockhop has changed from DEFAULT to FULL, and will change back.
CREATE TABLE rockhop.changed_identities (edge_table regclass PRIMARY KEY);
GRANT SELECT ON rockhop.changed_identities TO PUBLIC;

ALTER TABLE rockhop.definitions ADD COLUMN filter text;

CREATE FUNCTION rockhop.memory(name text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'rockhop_sql_memory' LANGUAGE C STRICT;

CREATE OR REPLACE VIEW rockhop.indexes AS
  SELECT name, tables, source, target, weight, directed, status.*, filter,
    rockhop.memory(name) AS memory
  FROM rockhop.definitions, rockhop.status(name) AS status
  WHERE status.state IS NOT NULL;

-- Grants and dumps name the functions of version 1 by their types, so those stay. These two take a
-- filter too. A call without one is not ambiguous, because the server prefers text to varchar.
CREATE FUNCTION rockhop.create_index(name varchar, edges regclass, source text DEFAULT 'source',
    target text DEFAULT 'target', weight text DEFAULT NULL, directed boolean DEFAULT false,
    filter text DEFAULT NULL)
  RETURNS void LANGUAGE c AS 'MODULE_PATHNAME', 'rockhop_sql_create_index';

CREATE FUNCTION rockhop.create_index_on_tables(name varchar, tables regclass[],
    source text DEFAULT 'source', target text DEFAULT 'target', weight text DEFAULT NULL,
    directed boolean DEFAULT false, filter text DEFAULT NULL)
  RETURNS void LANGUAGE c AS 'MODULE_PATHNAME', 'rockhop_sql_create_index_on_tables';

-- A dump may leave out an index's table, and a regclass that names no table would fail the restore.
-- So a dump has the definitions as rows of this table, with the tables' names as text. It stays
-- empty, since its trigger passes each row on. A row without a name is a changed identity.
CREATE TABLE rockhop.dumped_definitions (name text, id bigint, tables text[], source text,
  target text, weight text, directed boolean, filter text);
GRANT SELECT ON rockhop.dumped_definitions TO PUBLIC;
SELECT pg_extension_config_dump('rockhop.definitions', 'WHERE false');
SELECT pg_extension_config_dump('rockhop.dumped_definitions', $$WHERE false
  UNION ALL SELECT name, id, tables::text[], source, target, weight, directed, filter
    FROM rockhop.definitions WHERE tables::oid[] <@ ARRAY(SELECT oid FROM pg_catalog.pg_class)
  UNION ALL SELECT NULL, NULL, ARRAY[edge_table::text], NULL, NULL, NULL, NULL, NULL
    FROM rockhop.changed_identities WHERE edge_table::oid IN (SELECT oid FROM pg_catalog.pg_class)$$);

CREATE FUNCTION rockhop.restore_definition() RETURNS trigger
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  missing text := (SELECT min(t) FROM unnest(NEW.tables) AS t WHERE to_regclass(t) IS NULL);
BEGIN
  IF missing IS NULL AND NEW.name IS NULL THEN
    INSERT INTO rockhop.changed_identities VALUES (NEW.tables[1]::regclass) ON CONFLICT DO NOTHING;
  ELSIF missing IS NULL THEN
    INSERT INTO rockhop.definitions VALUES (NEW.name, NEW.id, NEW.tables::regclass[], NEW.source,
      NEW.target, NEW.weight, NEW.directed, NEW.filter) ON CONFLICT DO NOTHING;
  ELSIF NEW.name IS NOT NULL THEN
    RAISE WARNING 'the Rockhop index "%" is left out, since its table % is not there', NEW.name, missing;
  END IF;
  RETURN NULL;
END
$$;
CREATE TRIGGER restore BEFORE INSERT ON rockhop.dumped_definitions
  FOR EACH ROW EXECUTE FUNCTION rockhop.restore_definition();
ALTER TABLE rockhop.dumped_definitions ENABLE ALWAYS TRIGGER restore;

CREATE FUNCTION rockhop.metrics(name text) RETURNS text
  AS 'MODULE_PATHNAME', 'rockhop_sql_metrics' LANGUAGE C STRICT;

-- The questions about routes, for each type of key. The module tells the conditions apart by their
-- types. A function of version 1 may be in a view, and must stay as it is. So it gets an overload for
-- each condition that a call may begin with.
DO $do$
DECLARE
  key text;
  question record;
  conditions text;
  optional CONSTANT text[] := ARRAY[
    'avoid KEY[] DEFAULT NULL, max_degree bigint DEFAULT NULL, avoid_edges record[] DEFAULT NULL'];
  overloads CONSTANT text[] := ARRAY[
    'avoid KEY[], max_degree bigint DEFAULT NULL, avoid_edges record[] DEFAULT NULL',
    'max_degree bigint, avoid_edges record[] DEFAULT NULL',
    'avoid_edges record[]'];
BEGIN
  FOREACH key IN ARRAY ARRAY['bigint', 'text', 'uuid'] LOOP
    FOR question IN SELECT * FROM (VALUES
      ('distance', 'source KEY, target KEY', overloads, 'double precision'),
      ('distances', 'sources KEY[], targets KEY[]', overloads, 'double precision[]'),
      ('path', 'source KEY, target KEY', overloads, 'KEY[]'),
      ('count_paths', 'source KEY, target KEY', overloads, 'numeric'),
      ('cycle', 'vertex KEY', optional, 'KEY[]'),
      ('k_paths', 'source KEY, target KEY, k bigint', optional,
                  'TABLE (distance double precision, path KEY[])'),
      ('path_edges', 'source KEY, target KEY', optional,
                     'TABLE (step integer, source KEY, target KEY, weight double precision)'),
      ('within_any', 'sources KEY[], radius double precision, max_rows bigint DEFAULT NULL, '
                     'incoming boolean DEFAULT false', optional,
                     'TABLE (vertex KEY, distance double precision, source KEY)')
    ) AS questions (name, arguments, endings, result) LOOP
      FOREACH conditions IN ARRAY question.endings LOOP
        EXECUTE format(
          'CREATE FUNCTION rockhop.%I(name text, %s) RETURNS %s '
          'LANGUAGE c VOLATILE PARALLEL RESTRICTED COST 100 AS %L, %L',
          question.name, replace(question.arguments || ', ' || conditions, 'KEY', key),
          replace(question.result, 'KEY', key), 'MODULE_PATHNAME', 'rockhop_sql_' || question.name);
      END LOOP;
    END LOOP;
  END LOOP;
END
$do$;
