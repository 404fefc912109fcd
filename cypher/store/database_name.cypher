// The name of the database in use, which may be the server's default.
CALL db.info() YIELD name
RETURN name
