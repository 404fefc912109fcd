// An analysis and its communities.
MATCH (analysis:Analysis {emograph: $key, name: $name})
CALL (analysis) {
  MATCH (analysis)-[:FOUND]->(community:Community {emograph: $key})
  DETACH DELETE community
}
DETACH DELETE analysis
