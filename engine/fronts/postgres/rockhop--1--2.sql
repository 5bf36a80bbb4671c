\echo Use "ALTER EXTENSION rockhop UPDATE" to load this file. \quit

-- The tables whose replica identity Rockhop has changed from DEFAULT to FULL, and will change back.
CREATE TABLE rockhop.changed_identities (edge_table regclass PRIMARY KEY);
GRANT SELECT ON rockhop.changed_identities TO PUBLIC;
SELECT pg_extension_config_dump('rockhop.changed_identities',
  'WHERE edge_table::oid IN (SELECT oid FROM pg_catalog.pg_class)');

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
