//! gRPC, gRPC-Web and HTTP on one port. Handlers check, delegate and convert; there is no
//! spelling here.

pub mod admin;
mod api;
mod bodies;
mod connections;
mod fields;
mod gate;
mod grant;
mod guard;
mod http;
mod limits;
mod listen;
mod metrics;
mod openapi;
mod opensearch;
mod page;
mod proxy;
mod rate;
mod reindex;
mod reply;
mod routes;
mod schema;
mod shares;
mod signed;
mod speller;
mod state;
mod sync;
mod threads;
mod upload;
mod visitors;

pub use self::gate::{Gate, SHORTEST_TOKEN};
pub use self::grant::Grant;
pub use self::guard::is_loopback;
pub use self::limits::Limits;
pub use self::listen::serve;
pub use self::signed::SigningKey;
pub use self::state::{Config, Indexes};
pub use self::threads::pin_workers;
