// The version of Graph Data Science; refused where it is not installed.
CALL gds.version() YIELD gdsVersion
RETURN gdsVersion AS version
