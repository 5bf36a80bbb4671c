\echo Use "ALTER EXTENSION rockhop UPDATE" to load this file. \quit

-- The tables whose replica identity Rockhop has changed from DEFAULT to FULL, and will change back.
CREATE TABLE rockhop.changed_identities (edge_table regclass PRIMARY KEY);
GRANT SELECT ON rockhop.changed_identities TO PUBLIC;
SELECT pg_extension_config_dump('rockhop.changed_identities',
  'WHERE edge_table::oid IN (SELECT oid FROM pg_catalog.pg_class)');

CREATE FUNCTION rockhop.metrics(name text) RETURNS text
  AS 'MODULE_PATHNAME', 'rockhop_sql_metrics' LANGUAGE C STRICT;
