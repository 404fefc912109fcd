// Create a batch of users.
// A time takes two places in a row: its seconds since 1970, and its nanoseconds.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (u:User {
  id: row[0], emograph: $key, run: $name, name: row[1], bot: row[2],
  joined: datetime.fromepoch(row[3], row[4]), actions: row[5], arousal: row[6], valence: row[7],
  scored: row[8], mean_valence: row[9], mean_arousal: row[10], chance: row[11], expected: row[12],
  latest: CASE WHEN row[13] IS NOT NULL THEN datetime.fromepoch(row[13], row[14]) END,
  simulated: row[15]
})
FOREACH (mark IN row[15] | SET u:Simulated)
RETURN collect(elementId(u)) AS nodes
