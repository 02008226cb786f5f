//! Tests through real parts: the built binary, a real store and a real gRPC client.
//! They are one program, since each would take long to link.

mod admin_token;
mod architecture;
mod command_line;
mod completion;
mod correction;
mod durability;
mod erasure;
mod exports;
mod files;
mod filters;
mod fixtures;
mod following;
mod formats;
mod hidden;
mod http;
mod input_limits;
mod insights;
mod languages;
mod live;
mod logs;
mod people;
mod phrases;
mod privacy;
mod public;
mod publishing;
mod queries;
mod replicas;
mod results;
mod roles;
mod rules;
mod s3;
mod security;
#[cfg(target_os = "linux")]
mod server_limits;
mod serving;
mod signed_tokens;
mod spellings;
mod storage;
mod suggestions;
mod sync;
mod tables;
mod terms;
mod training;
mod unpublished;
mod user_columns;
