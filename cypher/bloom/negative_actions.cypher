// Scene action: Show most negative actions
MATCH (chosen) WHERE elementId(chosen) IN $nodes
MATCH path = (chosen)-[w:WROTE]-({emograph: chosen.emograph})
WHERE w.valence < 0
RETURN path ORDER BY w.valence LIMIT 100
