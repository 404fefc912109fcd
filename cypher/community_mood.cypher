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
MATCH (a)-[:FOUND]->(c:Community {slice: slice, id: community})
MATCH (c)<-[:MEMBER_OF]-(member {emograph: r.emograph})-[w:WROTE]-({emograph: r.emograph})
WHERE (member:User OR a.on = 'posts') AND c.first_step <= w.step <= c.last_step
WITH *, startNode(w) AS u
WITH *, r.start + duration({hours: hours * (w.step / (12 * hours))}) AS period,
     CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END AS polarity
RETURN period, count(w) AS actions, count(DISTINCT u) AS users,
       CASE WHEN count(polarity) > 0 THEN sum(polarity) END AS charge,
       avg(w.valence) AS valence, avg(w.arousal) AS arousal
ORDER BY period
