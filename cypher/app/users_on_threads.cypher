// The users who were most active on these threads in a period, with their links to them.
MATCH (r:Run {name: $run})
WITH r.emograph AS key, r.neutral_band AS band
UNWIND $ids AS id
MATCH (p:Post {emograph: key, id: id})<-[w:WROTE]-(u)
USING INDEX p:Post(emograph, id)
WHERE $first <= w.step <= $last
WITH u, id, count(w) AS weight, count(w.valence) AS scored,
     sum(CASE WHEN abs(w.valence) >= band THEN sign(w.valence) END) AS charge
WITH u, collect([id, weight]) AS links, sum(weight) AS actions,
     CASE WHEN sum(scored) > 0 THEN sum(charge) END AS charge
ORDER BY actions DESC, u.id LIMIT $users
RETURN u.id AS id, u.name AS name, actions, charge, links, u.community AS community,
       COLLECT {
         MATCH (u)-[:MEMBER_OF]->(c {analysis: $analysis, slice: $slice}) RETURN c.lineage
       }[0] AS lineage
