// A community's busiest threads. If it holds only users, the threads that they use most.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice, id: $community})<-[:MEMBER_OF]-(member)
WITH c, member WHERE member:Post OR c.posts = 0
MATCH (member)-[w:WROTE]-()
WHERE c.first_step <= w.step <= c.last_step
WITH endNode(w) AS p, count(w) AS actions, avg(w.valence) AS valence
ORDER BY actions DESC, p.id LIMIT $limit
RETURN p.id AS id, p.name AS name, coalesce(p.title, p.keywords) AS title, actions, valence
