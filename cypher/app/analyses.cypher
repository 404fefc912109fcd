// The analyses that cover the whole run as it stands, latest first.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.step = r.step
RETURN a.name AS name, a.whole AS whole, a.options AS options, a.findings AS findings,
       a.explanation AS explanation, a.created.epochMillis AS created
ORDER BY created DESC
