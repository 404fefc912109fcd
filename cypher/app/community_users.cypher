// A community's busiest users. If it holds only threads, those who write most on them.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice, id: $community})<-[:MEMBER_OF]-(member)
WITH c, member WHERE member:User OR c.users = 0
MATCH (member)-[w:WROTE]-()
WHERE c.first_step <= w.step <= c.last_step
WITH startNode(w) AS u, count(w) AS actions, avg(w.valence) AS valence
ORDER BY actions DESC, u.id LIMIT $limit
RETURN u.id AS id, u.name AS name, actions, valence
