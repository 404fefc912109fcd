// The busiest threads of a period of five-minute steps. Charge is positive less negative actions.
MATCH (r:Run {name: $run})
WITH r.emograph AS key, r.neutral_band AS band
MATCH (p:Post {emograph: key})<-[w:WROTE]-()
WHERE $first <= w.step <= $last
WITH p, count(w) AS actions, count(w.valence) AS scored,
     sum(CASE WHEN abs(w.valence) >= band THEN sign(w.valence) END) AS charge
ORDER BY actions DESC, p.id LIMIT $threads
RETURN p.id AS id, p.name AS name, coalesce(p.title, p.keywords) AS title, actions,
       CASE WHEN scored > 0 THEN charge END AS charge, p.community AS community,
       COLLECT {
         MATCH (p)-[:MEMBER_OF]->(c {analysis: $analysis, slice: $slice}) RETURN c.lineage
       }[0] AS lineage
