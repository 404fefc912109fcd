// One lineage's size and mood, slice by slice.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest one with slices
     0 AS lineage       // its number, as `lineages` lists it
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole ASC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community {lineage: lineage})
RETURN c.slice AS slice, c.start AS start, c.id AS community, c.event AS event, c.size AS size,
       c.charge AS charge, c.valence AS valence, c.arousal AS arousal,
       c.name AS community_name, c.end > r.origin AS is_forecast
ORDER BY slice
