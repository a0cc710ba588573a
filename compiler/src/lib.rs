//! An ahead-of-time compiler from Prolog to Rust.
