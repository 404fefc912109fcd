// Delete a batch of a run's nodes. Users go first, since most relationships leave them.
MATCH (r:Run {emograph: $key})
SET r.step = r.step  // waits for an earlier attempt that is still under way
WITH r
CALL () {
  MATCH (n:User {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Unattributed {emograph: $key}) RETURN n
  UNION ALL MATCH (n:DaySummary {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Post {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Analysis {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Community {emograph: $key}) RETURN n
}
WITH n LIMIT $nodes
DETACH DELETE n
RETURN count(*) AS deleted
