// Each row names a community and the ids of some of its users and posts.
UNWIND $rows AS row
MATCH (community:Community) WHERE elementId(community) = row.community
CALL (row, community) {
  UNWIND row.users AS id
  MATCH (user:User {emograph: $key, id: id})
  USING INDEX user:User(emograph, id)
  CREATE (user)-[:MEMBER_OF]->(community)
}
CALL (row, community) {
  UNWIND row.posts AS id
  MATCH (post:Post {emograph: $key, id: id})
  USING INDEX post:Post(emograph, id)
  CREATE (post)-[:MEMBER_OF]->(community)
}
