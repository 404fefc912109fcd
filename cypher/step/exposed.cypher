// The links under the active posts, and the user that each exposes.
CYPHER replan=skip
UNWIND $window.posts AS post
MATCH (p)<-[link:COMMENTED]-(u)
WHERE id(p) = post
RETURN collect(id(u)) AS exposed, collect(id(link)) AS links
