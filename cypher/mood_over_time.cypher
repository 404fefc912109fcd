// Activity and mood of the whole site, period by period.
// Charge is positive less negative actions. A period without actions has no row.
WITH 'demo' AS run,  // the run's name
     24 AS hours     // the length of a period
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})-[w:WROTE]->(p:Post {emograph: r.emograph})
WITH *, r.start + duration({hours: hours * (w.step / (12 * hours))}) AS period,
     CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END AS polarity
RETURN period, count(w) AS actions, count(DISTINCT u) AS users,
       CASE WHEN count(polarity) > 0 THEN sum(polarity) END AS charge,
       avg(w.valence) AS valence, avg(w.arousal) AS arousal
ORDER BY period
