// Where a run stands, and the element ids of its nodes, from a given user and post on.
MATCH (r:Run {emograph: $key, writer: $writer})
RETURN elementId(r) AS run, r.step AS step, [r.users, r.posts, r.actions] AS sizes,
       COLLECT {
         MATCH (u:User {emograph: $key}) WHERE u.id >= $users RETURN elementId(u) ORDER BY u.id
       } AS users,
       COLLECT {
         MATCH (p:Post {emograph: $key}) WHERE p.id >= $posts RETURN elementId(p) ORDER BY p.id
       } AS posts
