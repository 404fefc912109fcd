// Create a batch of users. Times are in microseconds since 1970.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  CREATE (u:User {
    id: row[0], emograph: $key, run: $name, name: row[1], bot: row[2],
    joined: datetime.fromepoch(row[3] / 1000000, row[3] % 1000000 * 1000),
    actions: row[4], arousal: row[5], valence: row[6]
  })
  RETURN collect(elementId(u)) AS done
}
RETURN done
