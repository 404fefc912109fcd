// In a forecast, the simulated future beside an equally long stretch of the real past.
// It is one future of many; `emograph forecast` gives their range. Rows without an author are left
// out, as they are in the future.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
WITH r, r.start + duration({minutes: 5 * (r.step + 1)}) AS horizon
UNWIND [
  {part: 'past', start: r.origin - duration.inSeconds(r.origin, horizon), end: r.origin},
  {part: 'future', start: r.origin, end: horizon}
] AS span
CALL (r, span) {
  MATCH (u:User {emograph: r.emograph}) WHERE u.latest > span.start
  MATCH (u)-[w:WROTE]->(p) WHERE span.start < w.at <= span.end AND p.emograph = r.emograph
  RETURN count(w) AS actions, count(DISTINCT u) AS users,
         count(DISTINCT CASE WHEN u.joined > span.start THEN u END) AS new_users,
         count(DISTINCT CASE WHEN p.created > span.start THEN p END) AS new_posts,
         avg(toInteger(w.valence < 0 AND w.valence <= -r.neutral_band)) AS negative_share,
         avg(w.valence) AS valence
}
RETURN span.part AS part, span.start AS start, span.end AS end,
       actions, users, new_users, new_posts, negative_share, valence
ORDER BY start
