// The lineages in which the members of a whole-run community are found most often.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(:Community {id: $community})<-[:MEMBER_OF]-(member)
WITH member
MATCH (member)-[:MEMBER_OF]->(c {analysis: $sliced})
WITH c, count(*) AS members ORDER BY members DESC, c.slice
WITH c.lineage AS lineage, collect(c)[0] AS peak, max(members) AS shared, sum(members) AS often
RETURN lineage, peak.id AS id, peak.slice AS slice, peak.lineage_name AS name, shared
ORDER BY often DESC, lineage
LIMIT $limit
