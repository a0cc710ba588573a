//! The machine that Prolog programs compiled by hornc run on.
