// Each row names a community and the ids of some of its users and posts.
// With $colour, they also get its id as their `community`.
UNWIND $rows AS row
MATCH (community:Community) WHERE elementId(community) = row.community
WITH row, community, CASE WHEN $colour THEN [community.id] ELSE [] END AS colours
CALL (row, community, colours) {
  UNWIND row.users AS id
  MATCH (user:User {emograph: $key, id: id})
  USING INDEX user:User(emograph, id)
  CREATE (user)-[:MEMBER_OF]->(community)
  FOREACH (colour IN colours | SET user.community = colour)
}
CALL (row, community, colours) {
  UNWIND row.posts AS id
  MATCH (post:Post {emograph: $key, id: id})
  USING INDEX post:Post(emograph, id)
  CREATE (post)-[:MEMBER_OF]->(community)
  FOREACH (colour IN colours | SET post.community = colour)
}
