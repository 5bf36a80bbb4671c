\echo Use "CREATE EXTENSION rockhop_age" to load this file. \quit

-- Every edge label is a table that inherits from _ag_label_edge, so that one stands for them all.
CREATE FUNCTION rockhop.create_age_index(name text, graph text, labels text[] DEFAULT NULL,
    directed boolean DEFAULT false)
  RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  graph_id oid := (SELECT g.graphid FROM ag_catalog.ag_graph AS g
                   WHERE g.name = create_age_index.graph);
  label text;
  label_table regclass;
  tables regclass[] := '{}';
BEGIN
  IF graph_id IS NULL THEN
    RAISE undefined_object USING MESSAGE = format('the graph "%s" does not exist', graph);
  END IF;
  FOREACH label IN ARRAY coalesce(labels, '{_ag_label_edge}') LOOP
    label_table := (SELECT l.relation FROM ag_catalog.ag_label AS l
                    WHERE l.graph = graph_id AND l.kind = 'e' AND l.name = label);
    IF label_table IS NULL THEN
      RAISE undefined_object
        USING MESSAGE = format('the graph "%s" has no edge label "%s"', graph, label);
    END IF;
    tables := tables || label_table;
  END LOOP;
  PERFORM rockhop.create_index_on_tables(name, tables, 'start_id', 'end_id', NULL, directed);
END
$$;

-- These take what Cypher passes: a string, and the ids of two vertices.

CREATE FUNCTION rockhop.hops(name ag_catalog.agtype, source ag_catalog.agtype,
    target ag_catalog.agtype)
  RETURNS ag_catalog.agtype LANGUAGE sql VOLATILE PARALLEL RESTRICTED
  RETURN rockhop.distance(name::text, source::bigint, target::bigint)::bigint::ag_catalog.agtype;

CREATE FUNCTION rockhop.shortest_path(name ag_catalog.agtype, source ag_catalog.agtype,
    target ag_catalog.agtype)
  RETURNS ag_catalog.agtype LANGUAGE sql VOLATILE PARALLEL RESTRICTED
  RETURN ag_catalog.agtype_in(
    array_to_json(rockhop.path(name::text, source::bigint, target::bigint))::text::cstring);
