// Activity and mood of the whole site, period by period.
// Charge is positive less negative actions. A period without actions has no row. Rows without an
// author count as actions. In a forecast, `simulated` is how many of the actions lie in the future.
WITH 'demo' AS run,  // the run's name
     24 AS hours     // the length of a period
MATCH (r:Run {name: run})
WITH *, r.summarised IS NOT NULL AND hours % 24 = 0 AS by_day
CALL (r, hours, by_day) {
  // Whole days of a log are added up from its daily summaries.
  WITH r WHERE by_day
  MATCH (d:DaySummary {emograph: r.emograph})
  WITH toInteger(floor(24.0 * d.id / hours)) AS number, sum(d.actions) AS actions,
       collect(d.user_ids) AS days, sum(d.charge) AS charge,
       sum(d.valences) AS valences, sum(d.valence_sum) AS valence_sum,
       sum(d.arousals) AS arousals, sum(d.arousal_sum) AS arousal_sum,
       sum(d.unattributed) AS unattributed, sum(d.simulated) AS simulated
  RETURN number, actions, charge, unattributed, simulated,
         CASE size(days) WHEN 1 THEN size(days[0]) ELSE
           count { UNWIND days AS ids UNWIND ids AS id RETURN DISTINCT id }
         END AS users,
         CASE WHEN valences > 0 THEN valence_sum / valences END AS valence,
         CASE WHEN arousals > 0 THEN arousal_sum / arousals END AS arousal
  UNION ALL
  WITH r, r.emograph AS key, r.neutral_band AS band WHERE NOT by_day
  CALL (key) {
    MATCH (u:User {emograph: key})-[w:WROTE]->(:Post {emograph: key})
    RETURN u, w.step AS step, w.valence AS valence, w.arousal AS arousal, w.simulated AS simulated
    UNION ALL
    MATCH (n:Unattributed {emograph: key})
    RETURN null AS u, n.step AS step, n.valence AS valence, n.arousal AS arousal, null AS simulated
  }
  RETURN toInteger(floor(step / (12.0 * hours))) AS number, count(*) AS actions,
         sum(CASE WHEN abs(valence) < band THEN 0 ELSE sign(valence) END) AS charge,
         count(*) - count(u) AS unattributed, count(simulated) AS simulated,
         count(DISTINCT u) AS users, avg(valence) AS valence, avg(arousal) AS arousal
}
WITH * ORDER BY number
RETURN r.start + duration({hours: hours * number}) AS period, actions, users,
       CASE WHEN valence IS NOT NULL THEN charge END AS charge, valence, arousal,
       unattributed, simulated
