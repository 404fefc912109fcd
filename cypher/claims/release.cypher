// End some writers' claims.
MATCH (c:EmographClaim) WHERE c.emograph IN $writers
DELETE c
