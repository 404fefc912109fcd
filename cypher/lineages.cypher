// The longest-lived lineages: communities followed from slice to slice.
WITH 'demo' AS run,    // the run's name
     null AS analysis  // its name; null is the latest one with slices
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole ASC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community)
WITH r, c ORDER BY c.slice
WITH r, c.lineage AS lineage, collect(c) AS stages, max(c.size) AS peak_size
RETURN lineage, size(stages) AS slices, stages[0].start AS start, stages[-1].end AS end,
       peak_size, stages[0].event AS origin, stages[-1].fate AS fate,
       stages[0].lineage_name AS lineage_name, stages[-1].end > r.origin AS is_forecast
ORDER BY slices DESC, peak_size DESC, lineage
LIMIT 20
