//! The `respell` command. Results go to standard output, and all else to standard error.

mod admin_token;
mod ask;
mod bench;
mod command;
mod connect;
mod demo;
mod dry_run;
mod engine;
mod eval;
mod failure;
mod flags;
mod index;
mod insights;
mod manage;
mod output;
mod publish;
mod report;
mod rules;
mod search_box;
mod serve;
mod sync;
mod tokenize;
mod train;
mod update;
mod upload;
mod upsert;

pub use self::command::main;
