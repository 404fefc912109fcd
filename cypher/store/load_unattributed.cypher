// Create a batch of the rows without an author, each joined to its post if the run has that.
// A time takes two places in a row: its seconds since 1970, and its nanoseconds.
UNWIND $batch.rows AS row
CREATE (n:Unattributed {
  id: row[0], emograph: $key, run: $name, step: row[1], at: datetime.fromepoch(row[2], row[3]),
  thread: row[5], kind: row[6], valence: row[7], arousal: row[8]
})
WITH n, row[4] AS post
MATCH (p:Post {emograph: $key, id: post})
USING INDEX p:Post(emograph, id)
CREATE (n)-[:WRITTEN_ON]->(p)
RETURN count(*) AS done
