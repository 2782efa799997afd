"""The compiled loop. Begin with `algorithm`. It works only in arrays that it is given."""
