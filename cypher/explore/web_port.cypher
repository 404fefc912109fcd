// Where a server says that its web pages are.
SHOW SETTINGS 'server.http.advertised_address' YIELD value
RETURN value AS address
