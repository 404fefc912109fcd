// Where a run stands, and Neo4j's own numbers for its nodes, from a given user and post on.
MATCH (r:Run {emograph: $key, writer: $writer})
RETURN id(r) AS run, r.step AS step,
       COLLECT {
         MATCH (u:User {emograph: $key}) WHERE u.id >= $users RETURN id(u) ORDER BY u.id
       } AS users,
       COLLECT {
         MATCH (p:Post {emograph: $key}) WHERE p.id >= $posts RETURN id(p) ORDER BY p.id
       } AS posts
