// Search phrase: Lineages of communities
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, whole: false})
WITH a ORDER BY a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community)
MATCH path = (c)-[link:BECAME]->(:Community)
RETURN path ORDER BY link.shared DESC LIMIT 1000
