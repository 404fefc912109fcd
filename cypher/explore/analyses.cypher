// A run's analyses. The named queries take the first by default.
MATCH (a:Analysis {emograph: $key})
RETURN a.name AS name, a.slices AS slices
ORDER BY a.whole DESC, a.created DESC
