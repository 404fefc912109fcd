// Scene action: Show communities or members
MATCH (chosen) WHERE elementId(chosen) IN $nodes
MATCH path = (chosen)-[:MEMBER_OF]-(other {emograph: chosen.emograph})
RETURN path ORDER BY other.actions DESC LIMIT 200
