// Create a batch of posts.
// A time takes two places in a row: its seconds since 1970, and its nanoseconds.
MATCH (r:Run {emograph: $key})
WITH r.start AS start LIMIT 1
UNWIND $batch.rows AS row
CREATE (p:Post {
  id: row[0], emograph: $key, run: $name, name: row[1],
  created: datetime.fromepoch(row[2], row[3]),
  expires: CASE WHEN row[4] IS NOT NULL THEN start + duration({minutes: row[4]}) END,
  actions: row[5], comments: row[6], charge: row[7],
  positive: row[8], negative: row[9], unattributed: row[10],
  title: row[11], link: row[12], keywords: row[13],
  chance: row[14], expected: row[15], simulated: row[16]
})
FOREACH (mark IN row[16] | SET p:Simulated)
RETURN collect(elementId(p)) AS nodes
