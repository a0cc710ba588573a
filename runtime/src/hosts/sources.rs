//! This crate's own files, which `hornc` writes beside generated code.
//!
//! `FILES` holds paths and contents, `MANIFEST_TABLES` the dependencies and features, `LOCK` their
//! versions, and `FINGERPRINT` changes whenever any of them does.

include!(concat!(env!("OUT_DIR"), "/sources.rs"));
