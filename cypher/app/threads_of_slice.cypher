// The busiest threads of a stored slice. Charge is positive less negative actions.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice})
WITH r.neutral_band AS band, c
MATCH (c)<-[:MEMBER_OF]-(p:Post)<-[w:WROTE]-()
WHERE $first <= w.step <= $last
WITH p, c, count(w) AS actions, count(w.valence) AS scored,
     sum(CASE WHEN abs(w.valence) >= band THEN sign(w.valence) END) AS charge
ORDER BY actions DESC, p.id LIMIT $threads
RETURN p.id AS id, p.name AS name, coalesce(p.title, p.keywords) AS title, actions,
       CASE WHEN scored > 0 THEN charge END AS charge,
       p.community AS community, c.lineage AS lineage
