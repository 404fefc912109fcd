// Communities of an analysis, and their element ids in the order given.
MATCH (analysis:Analysis) WHERE elementId(analysis) = $analysis
UNWIND range(0, size($rows) - 1) AS place
WITH analysis, place, $rows[place] AS row
CREATE (analysis)-[:FOUND]->(community:Community {
  emograph: analysis.emograph, run: analysis.run, analysis: analysis.name
})
SET community += row
RETURN elementId(community) AS community ORDER BY place
