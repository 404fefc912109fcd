// One analysis with its communities, their members and what they became.
MATCH (analysis:Analysis {emograph: $key, name: $name})
RETURN properties(analysis) AS analysis, COLLECT {
  MATCH (analysis)-[:FOUND]->(community:Community {emograph: $key})
  RETURN community {
    .*,
    user_ids: [(user:User)-[:MEMBER_OF]->(community) WHERE user.emograph = $key | user.id],
    post_ids: [(post:Post)-[:MEMBER_OF]->(community) WHERE post.emograph = $key | post.id],
    became: [(community)-[link:BECAME]->(next:Community) WHERE next.emograph = $key |
             link {.shared, .overlap, target: next.id}]
  } ORDER BY community.slice, community.id
} AS communities
