// Create a batch of actions. A row names its user and post by their places in the two lists.
// A time takes two places in a row: its seconds since 1970, and its nanoseconds.
CYPHER replan=skip
CALL () {
  UNWIND $batch.users AS user MATCH (u) WHERE elementId(u) = user RETURN collect(u) AS users
}
CALL () {
  UNWIND $batch.posts AS post MATCH (p) WHERE elementId(p) = post RETURN collect(p) AS posts
}
UNWIND $batch.rows AS row
WITH row, users[row[0]] AS u, posts[row[1]] AS p
CREATE (u)-[:WROTE {
  run: $name, id: row[2], step: row[3], at: datetime.fromepoch(row[4], row[5]), kind: row[6],
  valence: row[7], arousal: row[8], parent: row[9], hidden: row[10], simulated: row[11]
}]->(p)
RETURN count(*) AS done
