// Actions and their mean valence, in periods of so many five-minute steps.
// Rows whose author is unknown count too.
MATCH (r:Run {name: $run})
WITH r.emograph AS key
CALL (key) {
  MATCH (:User {emograph: key})-[w:WROTE]->() RETURN w.step AS step, w.valence AS valence
  UNION ALL
  MATCH (w:Unattributed {emograph: key}) WHERE w.step >= 0 RETURN w.step AS step, w.valence AS valence
}
RETURN step / $width AS period, count(*) AS actions, avg(valence) AS valence
ORDER BY period
