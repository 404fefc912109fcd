// The most memory that the server's heap may take, in bytes.
CALL gds.debug.sysInfo() YIELD key, value
WHERE key = 'heapMaxInBytes'
RETURN value AS bytes
