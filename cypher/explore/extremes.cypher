// The largest values in a run, by which a perspective scales sizes and colours.
CALL () {
  MATCH (u:User {emograph: $key})
  RETURN max(u.actions) AS user_actions, max(u.community) AS user_community
}
CALL () {
  MATCH (p:Post {emograph: $key})
  RETURN max(p.actions) AS post_actions, max(p.community) AS post_community,
         percentileDisc(abs(p.charge), 0.95) AS charge
}
CALL () {
  MATCH (c:Community {emograph: $key})
  RETURN max(c.size) AS community_size, count(c.name) > 0 AS has_names
}
RETURN user_actions, post_actions, community_size, charge, has_names,
       coalesce(user_community, post_community) IS NOT NULL AS has_communities
