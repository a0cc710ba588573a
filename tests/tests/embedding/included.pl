%! secret(-Word:atom) is det.
secret(kept).
