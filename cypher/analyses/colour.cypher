// Give users and posts their `community` in the latest analysis of the whole run, and others none.
CALL () {
  MATCH (user:User {emograph: $key}) WHERE user.community IS NOT NULL
  REMOVE user.community
}
CALL () {
  MATCH (post:Post {emograph: $key}) WHERE post.community IS NOT NULL
  REMOVE post.community
}
MATCH (analysis:Analysis {emograph: $key, whole: true})
WITH analysis ORDER BY analysis.created DESC LIMIT 1
MATCH (analysis)-[:FOUND]->(community:Community)<-[:MEMBER_OF]-(member:User|Post)
WHERE member.emograph = $key AND community.emograph = $key
SET member.community = community.id
