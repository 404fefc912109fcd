// Take the `community` from the users and posts with these ids.
CALL () {
  UNWIND $user AS id
  MATCH (user:User {emograph: $key, id: id})
  USING INDEX user:User(emograph, id)
  REMOVE user.community
}
CALL () {
  UNWIND $post AS id
  MATCH (post:Post {emograph: $key, id: id})
  USING INDEX post:Post(emograph, id)
  REMOVE post.community
}
