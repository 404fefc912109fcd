// Delete a batch of the relationships that leave the nodes which `erase_nodes` deletes next.
CALL () {
  MATCH (n:User {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Post {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Analysis {emograph: $key}) RETURN n
  UNION ALL MATCH (n:Community {emograph: $key}) RETURN n
}
WITH n LIMIT $nodes
MATCH (n)-[leaving]->()
WITH leaving LIMIT $relationships
DELETE leaving
RETURN count(*) AS deleted
