// A drawing of how communities became one another from slice to slice.
WITH 'demo' AS run,    // the run's name
     null AS analysis  // its name; null is the latest one with slices
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole ASC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community)
MATCH path = (c)-[b:BECAME]->(:Community)
RETURN path
ORDER BY b.shared DESC, c.slice, c.id
LIMIT 200
