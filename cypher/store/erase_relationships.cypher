// Delete a batch of the relationships that leave the nodes which `erase_nodes` deletes next.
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
MATCH (n)-[leaving]->()
WITH leaving LIMIT $relationships
DELETE leaving
RETURN count(*) AS deleted
