// One community's users and posts, by their actions within its slice.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     0 AS slice,        // the time slice, counted from 0
     0 AS community     // its id within the slice; 0 is the largest
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (c:Community {emograph: r.emograph, analysis: a.name, slice: slice, id: community})
USING INDEX c:Community(emograph, analysis, slice, id)
WITH c, r.emograph AS key, c.first_step AS first_step, c.last_step AS last_step
MATCH (c)<-[:MEMBER_OF]-(member) WHERE member.emograph = key
MATCH (member)-[w:WROTE]-(other)
WHERE first_step <= w.step <= last_step AND other.emograph = key
WITH c, member, count(w) AS actions, avg(w.valence) AS valence
WITH *, CASE WHEN member:User THEN 'user' ELSE 'post' END AS kind
ORDER BY actions DESC, kind DESC, member.id
RETURN kind, member.name AS name, actions, valence, coalesce(member.title, member.keywords) AS title,
       c.name AS community_name, member.simulated AS is_simulated
LIMIT 20
