// One community, with those that it came from and those that it became.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice, id: $community})
RETURN c.id AS id, c.lineage AS lineage, c.lineage_name AS name, c.users AS users,
       c.posts AS posts, c.actions AS actions, c.valence AS valence,
       COLLECT {
         MATCH (d)-[link:BECAME]->(c)
         RETURN d {.id, .slice, .lineage, name: d.lineage_name} ORDER BY link.shared DESC
       } AS before,
       COLLECT {
         MATCH (c)-[link:BECAME]->(d)
         RETURN d {.id, .slice, .lineage, name: d.lineage_name} ORDER BY link.shared DESC
       } AS after
