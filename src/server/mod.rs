//! gRPC, gRPC-Web and HTTP on one port. Handlers check, delegate and convert; there is no
//! spelling here.

pub mod admin;
mod api;
mod bodies;
mod connections;
mod gate;
mod guard;
mod http;
mod limits;
mod listen;
mod metrics;
mod openapi;
mod opensearch;
mod reindex;
mod reply;
mod routes;
mod schema;
mod shares;
mod speller;
mod state;
mod threads;

pub use self::gate::{Gate, Grant};
pub use self::limits::Limits;
pub use self::listen::serve;
pub use self::state::{Config, Indexes};
pub use self::threads::pin_workers;
