// A run's analyses, oldest first.
MATCH (analysis:Analysis {emograph: $key})
RETURN analysis.name AS name, analysis.method AS method, analysis.on AS on,
       analysis.engine AS engine, analysis.slices AS slices,
       COUNT { (analysis)-[:FOUND]->(:Community {emograph: $key}) } AS communities,
       analysis.step AS step, analysis.created.epochMillis AS created,
       analysis.whole AS whole, analysis.format AS format
ORDER BY analysis.created
