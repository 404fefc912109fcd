// One lineage: the same community, slice by slice.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {lineage: $lineage})
RETURN c.slice AS slice, c.id AS id, c.event AS event, c.size AS size, c.actions AS actions,
       c.valence AS valence
ORDER BY slice
