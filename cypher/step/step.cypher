// Write one step and its number, then add up the six sums of the next step's prompted users.
// Nothing is written or returned unless the run is ours, stands at step $after and has the nodes.
// The lists come in maps: for lists of their own, Neo4j would plan anew for every mix of sizes.
CYPHER replan=skip
MATCH (r) WHERE elementId(r) = $run
SET r.step = r.step  // locks the node before it is read
WITH r
WHERE r.writer = $writer AND r.step = $after
WITH r,
     COLLECT { UNWIND $old.users AS row MATCH (u) WHERE elementId(u) = row[0] RETURN u } AS users,
     COLLECT { UNWIND $old.posts AS row MATCH (p) WHERE elementId(p) = row[0] RETURN p } AS posts
WHERE size(users) = size($old.users) AND size(posts) = size($old.posts)
SET r.step = $step, r.users = $new.sizes[0], r.posts = $new.sizes[1], r.actions = $new.sizes[2]
WITH users, posts, r.start + duration({minutes: 5 * $step}) AS at
CALL (users) {
  UNWIND range(0, size(users) - 1) AS place
  WITH users[place] AS u, $old.users[place] AS row
  SET u.actions = u.actions + row[1], u.arousal = row[2], u.valence = row[3]
}
CALL (posts) {
  UNWIND range(0, size(posts) - 1) AS place
  WITH posts[place] AS p, $old.posts[place] AS row
  SET p.actions = p.actions + row[1], p.comments = p.comments + row[2], p.charge = p.charge + row[3]
}
CALL (at) {
  UNWIND $old.links AS row
  MATCH ()-[link]->() WHERE elementId(link) = row[0]
  SET link.weight = link.weight + row[1], link.charge = link.charge + row[2], link.last = at
}
CALL (at) {
  UNWIND $old.closed AS post
  MATCH (p) WHERE elementId(p) = post
  SET p.expires = at + duration({minutes: 5})
}
CALL (at) {
  UNWIND $new.users AS row
  CREATE (u:User {
    id: row[0], emograph: $key, run: $name, name: toString(row[0]), bot: row[4], joined: at,
    actions: row[1], arousal: row[2], valence: row[3]
  })
  RETURN collect(u) AS newUsers
}
CALL (at) {
  UNWIND $new.posts AS row
  CREATE (p:Post {
    id: row[0], emograph: $key, run: $name, name: toString(row[0]), created: at,
    expires: at + duration({minutes: row[4]}), actions: row[1], comments: row[2], charge: row[3]
  })
  RETURN collect(p) AS newPosts
}
// From here on, a row names its user and its post by their places in these two lists.
WITH at, newUsers, newPosts, users + newUsers AS users, posts + newPosts AS posts
CALL (at, users, posts) {
  UNWIND $new.actions AS row
  WITH row, users[row[0]] AS u, posts[row[1]] AS p
  CREATE (u)-[:WROTE {
    run: $name, id: row[2], step: $step, at: at, kind: row[3], arousal: row[4], valence: row[5],
    hidden: row[6]
  }]->(p)
}
CALL (at, users, posts) {
  UNWIND $new.links AS row
  WITH row, users[row[0]] AS u, posts[row[1]] AS p
  CREATE (u)-[link:COMMENTED {weight: row[2], charge: row[3], first: at, last: at}]->(p)
  RETURN collect(elementId(link)) AS links
}
// The fields: the terms of each prompted user's active posts, weighted by the user's links.
CALL (links) {
  UNWIND $window.links AS row
  MATCH ()-[link]->() WHERE elementId(link) = coalesce(row[2], links[row[3]])
  WITH row[0] AS user, link.weight AS w, $window.terms[row[1]] AS post
  WITH user, sum(w * post[0]) AS a, sum(w * post[1]) AS av, sum(w * post[2]) AS n,
       sum(w * post[3]) AS nv, sum(w * post[4]) AS positive, sum(w * post[5]) AS negative
  RETURN collect([user, a, av, n, nv, positive, negative]) AS sums
}
RETURN [u IN newUsers | elementId(u)] AS users, [p IN newPosts | elementId(p)] AS posts, links, sums
