// A server may put off opening a transaction, and so listing a claim, until its first statement.
RETURN 1
