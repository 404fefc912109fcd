// Where members passed between communities that merged or split.
// `source` is a community of the slice before, and `target` one of this slice.
WITH 'demo' AS run,    // the run's name
     null AS analysis  // its name; null is the latest one with slices
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole ASC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(source:Community)-[b:BECAME]->(target:Community)
WHERE count { (source)-[:BECAME]->() } > 1 OR count { ()-[:BECAME]->(target) } > 1
RETURN target.slice AS slice, source.id AS source, target.id AS target, target.event AS event,
       b.shared AS shared, b.overlap AS overlap,
       source.name AS source_name, target.name AS target_name, target.end > r.origin AS is_forecast
ORDER BY slice, source, target
