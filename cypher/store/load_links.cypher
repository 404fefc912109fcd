// Create a batch of links. A row names its user and post by their places in the two lists.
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
CREATE (u)-[:COMMENTED {
  weight: row[2], first: datetime.fromepoch(row[3], row[4]),
  last: datetime.fromepoch(row[5], row[6]), charge: row[7], simulated: row[8]
}]->(p)
RETURN count(*) AS done
