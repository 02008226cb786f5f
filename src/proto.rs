//! The messages and clients of the gRPC package `respell.v1`, generated from `proto/`.
//!
//! Later versions add fields to messages, so build each with `..Default::default()`.

#![allow(missing_docs, clippy::all, reason = "generated")]

include!(concat!(env!("OUT_DIR"), "/respell.v1.rs"));
include!(concat!(env!("OUT_DIR"), "/respell.v1.serde.rs"));
