// The open transactions by which writers hold their runs, in the database of this session.
SHOW TRANSACTIONS YIELD database, metaData, status, elapsedTime
WHERE database = $database AND metaData.emograph IS NOT NULL
  AND elapsedTime.seconds < $lease AND NOT status STARTS WITH 'Terminated'
RETURN metaData.emograph AS name, metaData.writer AS writer, metaData.process AS process
