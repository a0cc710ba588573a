//! This crate's own files, which `hornc` writes beside generated code.
//!
//! `FILES` holds paths and contents, `MANIFEST_TABLES` the dependencies and features, and
//! `FINGERPRINT` changes whenever either does.

include!(concat!(env!("OUT_DIR"), "/sources.rs"));
