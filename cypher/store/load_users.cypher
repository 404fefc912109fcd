// Create a batch of users. A time is seconds since 1970, with its nanoseconds at the row's end.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  CREATE (u:User {
    id: row[0], emograph: $key, run: $name, name: row[1], bot: row[2],
    joined: datetime.fromepoch(row[3], row[7]),
    actions: row[4], arousal: row[5], valence: row[6]
  })
  RETURN collect(id(u)) AS done
}
RETURN done
