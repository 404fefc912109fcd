// One community's activity and mood, period by period within its slice.
// Its actions are those of its users or, where only posts were grouped, those on its posts.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     0 AS slice,        // the time slice, counted from 0
     0 AS community,    // its id within the slice; 0 is the largest
     24 AS hours        // the length of a period
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (c:Community {emograph: r.emograph, analysis: a.name, slice: slice, id: community})
USING INDEX c:Community(emograph, analysis, slice, id)
MATCH (c)<-[:MEMBER_OF]-(member)
WHERE member.emograph = r.emograph AND (member:User OR a.on = 'posts')
WITH r, c, hours, member, r.emograph AS key, r.neutral_band AS band,
     c.first_step AS first_step, c.last_step AS last_step
MATCH (member)-[w:WROTE]-(other) WHERE other.emograph = key
WITH *, w.step AS step, w.valence AS valence
WHERE first_step <= step <= last_step
WITH r, c, hours, step / (12 * hours) AS number, count(*) AS actions,
     count(DISTINCT CASE WHEN member:User THEN member ELSE other END) AS users,
     sum(CASE WHEN abs(valence) < band THEN 0 ELSE sign(valence) END) AS charge,
     avg(valence) AS valence, avg(w.arousal) AS arousal, count(w.simulated) AS simulated
ORDER BY number
RETURN r.start + duration({hours: hours * number}) AS period, actions, users,
       CASE WHEN valence IS NOT NULL THEN charge END AS charge, valence, arousal,
       c.name AS community_name, simulated
