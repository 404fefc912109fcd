// The largest communities of a slice. An analysis of the whole run has only slice 0.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice})
RETURN c.id AS id, c.lineage AS lineage, c.lineage_name AS name, c.users AS users,
       c.posts AS posts, c.actions AS actions, c.valence AS valence
ORDER BY id
LIMIT $limit
