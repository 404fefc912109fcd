// Search phrase: Community number $number
MATCH (r:Run {name: $run})
MATCH path = (u:User {emograph: r.emograph})-[link:COMMENTED]->(p:Post {emograph: r.emograph})
// An analysis may have grouped only users, or only posts.
WHERE coalesce(u.community, p.community) = $number AND coalesce(p.community, u.community) = $number
RETURN path ORDER BY link.weight DESC LIMIT 1000
