// One community's users and posts, by their actions within its slice.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     0 AS slice,        // the time slice, counted from 0
     0 AS community     // its id within the slice; 0 is the largest
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community {slice: slice, id: community})
MATCH (c)<-[:MEMBER_OF]-(member {emograph: r.emograph})-[w:WROTE]-({emograph: r.emograph})
WHERE c.first_step <= w.step <= c.last_step
WITH member, count(w) AS actions, avg(w.valence) AS valence
RETURN CASE WHEN member:User THEN 'user' ELSE 'post' END AS kind, member.name AS name,
       actions, valence
ORDER BY actions DESC, kind DESC, member.id
LIMIT 20
