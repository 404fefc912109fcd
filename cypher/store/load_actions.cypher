// Create a batch of actions, and the links that begin with them. A row names its user and post by
// their places in the two lists. graph/loading.py fills in the properties.
CYPHER replan=skip
CALL () {
  UNWIND $batch.users AS user MATCH (u) WHERE elementId(u) = user RETURN collect(u) AS users
}
CALL () {
  UNWIND $batch.posts AS post MATCH (p) WHERE elementId(p) = post RETURN collect(p) AS posts
}
CALL (users, posts) {
  UNWIND $batch.rows AS row
  WITH row, users[row[0]] AS u, posts[row[1]] AS p
  CREATE (u)-[:WROTE {run: $name, PROPERTIES}]->(p)
}
CALL (users, posts) {
  UNWIND $batch.links AS row
  WITH row, users[row[0]] AS u, posts[row[1]] AS p
  CREATE (u)-[:COMMENTED {PROPERTIES}]->(p)
}
RETURN count(*) AS done
