// A drawing of the largest communities, their core members and the links among those.
// The core is those busy members who have the most links inside the community, less links to the
// outside. Where only users or only posts were grouped, it is the busiest.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     0 AS slice,        // the time slice, counted from 0
     4 AS communities,  // how many communities
     5 AS members       // how many users, and how many posts, of each
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community {slice: slice})<-[:MEMBER_OF]-(member {emograph: r.emograph})
WHERE c.id < communities
WITH * ORDER BY member.actions DESC, member.id
WITH members, r, a, c, member:User AS is_user, collect(member) AS busiest
UNWIND busiest[..10 * members] AS member
WITH *, CASE a.on WHEN 'bipartite' THEN
       2 * size([(member)-[:COMMENTED]-(other) WHERE (other)-[:MEMBER_OF]->(c) | other])
       - count { (member)-[:COMMENTED]-({emograph: r.emograph}) }
     END AS inwardness
ORDER BY inwardness DESC, member.actions DESC, member.id
WITH members, c, is_user, collect(member) AS ranked
UNWIND ranked[..members] AS member
WITH collect(member) AS shown, collect(DISTINCT c) AS groups
UNWIND shown AS member
MATCH path = (member)-[:MEMBER_OF|COMMENTED]->(other)
WHERE other IN shown OR other IN groups
RETURN path
