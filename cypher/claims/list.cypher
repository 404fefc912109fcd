// All claims, or those on one name, with the milliseconds since each was renewed.
MATCH (c:EmographClaim)
WITH properties(c) AS c  // at once, since its writer may be deleting it
WHERE c.name = coalesce($name, c.name) AND c.renewed IS NOT NULL AND c.emograph IS NOT NULL
RETURN c.name AS name, c.emograph AS writer, c.process AS process, c.machine AS machine,
       c.pid AS pid, timestamp() - c.renewed AS age
