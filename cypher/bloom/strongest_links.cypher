// Scene action: Show strongest links
MATCH (chosen) WHERE elementId(chosen) IN $nodes
MATCH path = (chosen)-[link:COMMENTED]-({emograph: chosen.emograph})
RETURN path ORDER BY link.weight DESC LIMIT 100
