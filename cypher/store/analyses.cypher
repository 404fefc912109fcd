// A run's community analyses, oldest first, each with the last step that it saw.
MATCH (a:Analysis {emograph: $key})
RETURN a.name AS name, a.step AS step
ORDER BY a.created
