\echo Use "ALTER EXTENSION rockhop_age UPDATE" to load this file. \quit

-- From AGE 1.8 on, id() gives a graphid. An id from a parameter or a list is still an agtype.
DO $do$
DECLARE
  question text;
  ends record;
BEGIN
  FOREACH question IN ARRAY ARRAY['hops', 'shortest_path'] LOOP
    FOR ends IN SELECT * FROM (VALUES ('graphid', 'graphid'), ('graphid', 'agtype'), ('agtype', 'graphid'))
        AS types (source, target) LOOP
      EXECUTE format(
        'CREATE FUNCTION rockhop.%1$I(name ag_catalog.agtype, source ag_catalog.%2$I, '
        'target ag_catalog.%3$I) RETURNS ag_catalog.agtype LANGUAGE sql VOLATILE PARALLEL RESTRICTED '
        'RETURN rockhop.%1$I(name, source::ag_catalog.agtype, target::ag_catalog.agtype)',
        question, ends.source, ends.target);
    END LOOP;
  END LOOP;
END
$do$;
