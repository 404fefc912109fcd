// The six sums of each prompted user: the terms of their active posts, weighted by their links.
// Those links are among the ones just found, so they are looked up and not searched for again.
CYPHER replan=skip
UNWIND $window.links AS number
MATCH (u)-[link]->(p) WHERE id(link) = number
WITH id(u) AS user, link.weight AS w, $window.terms[toString(id(p))] AS post
WITH user, sum(w * post[0]) AS a, sum(w * post[1]) AS av, sum(w * post[2]) AS n,
     sum(w * post[3]) AS nv, sum(w * post[4]) AS positive, sum(w * post[5]) AS negative
RETURN collect([user, a, av, n, nv, positive, negative]) AS sums
