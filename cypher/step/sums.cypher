// The six sums of each prompted user: the terms of their active posts, weighted by their links.
UNWIND $posts AS post
MATCH (p)<-[link:COMMENTED]-(u)
WHERE id(p) = post[6] AND id(u) IN $users
WITH u, link.weight AS w, post
WITH u, sum(w * post[0]) AS a, sum(w * post[1]) AS av, sum(w * post[2]) AS n,
     sum(w * post[3]) AS nv, sum(w * post[4]) AS positive, sum(w * post[5]) AS negative
RETURN collect([id(u), a, av, n, nv, positive, negative]) AS sums
