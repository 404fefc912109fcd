// Write one step and its number, then return the links under the next step's active posts.
// Nothing is written or returned unless the run is ours and stands at the step before.
// The lists come in one map: for lists of their own, Neo4j would plan anew for every mix of sizes.
CYPHER replan=skip
MATCH (r) WHERE id(r) = $run
SET r.step = r.step  // locks the node before it is read
WITH r
WHERE r.writer = $writer AND r.step = $step - 1
SET r.step = $step, r.users = $new.sizes[0], r.posts = $new.sizes[1], r.actions = $new.sizes[2]
WITH r.start + duration({minutes: 5 * $step}) AS at
CALL (at) {
  UNWIND $new.users AS row
  CREATE (u:User {
    id: row[0], emograph: $key, run: $name, name: toString(row[0]), bot: row[1], joined: at,
    actions: 0
  })
  RETURN collect(id(u)) AS users
}
CALL (at) {
  UNWIND $new.posts AS row
  CREATE (p:Post {
    id: row[0], emograph: $key, run: $name, name: toString(row[0]), created: at,
    expires: at + duration({minutes: row[1]}), actions: 0, comments: 0, charge: 0
  })
  RETURN collect(id(p)) AS posts
}
CALL (at, users, posts) {
  UNWIND $new.actions AS row
  // A negative number stands for a new node, counted from the end of its list.
  MATCH (u) WHERE id(u) = CASE WHEN row[0] < 0 THEN users[row[0]] ELSE row[0] END
  MATCH (p) WHERE id(p) = CASE WHEN row[1] < 0 THEN posts[row[1]] ELSE row[1] END
  MERGE (u)-[link:COMMENTED]->(p)
  ON CREATE SET link.weight = 1, link.charge = row[6], link.first = at, link.last = at
  ON MATCH SET link.weight = link.weight + 1, link.charge = link.charge + row[6], link.last = at
  CREATE (u)-[:WROTE {
    run: $name, id: row[2], step: $step, at: at, kind: CASE row[3] WHEN 1 THEN 'comment' ELSE 'post' END,
    arousal: row[4], valence: row[5], hidden: row[7]
  }]->(p)
  SET u.actions = u.actions + 1, u.arousal = row[4], u.valence = row[5],
      p.actions = p.actions + 1, p.comments = p.comments + row[3], p.charge = p.charge + row[6]
}
CALL (at, posts) {
  UNWIND $new.closed AS post
  MATCH (p) WHERE id(p) = CASE WHEN post < 0 THEN posts[post] ELSE post END
  SET p.expires = at + duration({minutes: 5})
}
CALL (posts) {
  UNWIND $window.posts AS post
  MATCH (p)<-[link:COMMENTED]-(u)
  WHERE id(p) = CASE WHEN post < 0 THEN posts[post] ELSE post END
  RETURN collect(id(u)) AS exposed, collect(id(link)) AS links
}
RETURN users, posts, exposed, links
