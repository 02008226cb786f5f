//! `respell serve`, and its settings: flags first, then the environment, then a TOML file.

use std::io::stderr;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::num::{NonZeroU32, NonZeroU64};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use ipnet::IpNet;
use serde::Deserialize;
use tonic::transport::{Certificate, Identity, ServerTlsConfig};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;
use url::Url;

use super::connect::{DEFAULT_ADDRESS, Target, read_file};
use super::failure::Outcome;
use super::{admin_token, demo};
use crate::replica::{Replica, Shelf};
use crate::server::{self, Config, Gate, Indexes, Limits, SigningKey};
use crate::{Error, Store};

#[derive(clap::Args, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(after_help = "Examples:
  respell serve --demo --open
  respell serve --listen 0.0.0.0:50051 --tokens tokens.txt --tls-cert cert.pem --tls-key key.pem
  respell serve --tokens tokens.txt --public-listen 127.0.0.1:50052 --trusted-proxy 127.0.0.1
  respell serve --follow s3://search/respell")]
pub struct Args {
    /// A TOML file of these settings, under their flags' names
    #[arg(long, env = "RESPELL_CONFIG", value_name = "FILE")]
    #[serde(skip)]
    config: Option<PathBuf>,
    /// Serve a small built-in shop, and touch no store
    #[arg(long, conflicts_with = "follow")]
    #[serde(skip)]
    demo: bool,
    /// Open the built-in page in a browser
    #[arg(long)]
    #[serde(skip)]
    open: bool,
    #[arg(skip)]
    store: Option<PathBuf>,
    /// The address to listen on [default: 127.0.0.1:50051]
    #[arg(long, env = "RESPELL_LISTEN", value_name = "ADDR")]
    listen: Option<String>,
    /// A second address, for a proxy or a site's visitors, which serves no admin route and no metrics
    #[arg(long, env = "RESPELL_PUBLIC_LISTEN", value_name = "ADDR")]
    public_listen: Option<String>,
    /// Believe the X-Forwarded-For header of this address or network, such as 127.0.0.1 or 10.0.0.0/8
    #[arg(long, env = "RESPELL_TRUSTED_PROXY", value_name = "ADDR", value_delimiter = ',')]
    trusted_proxy: Vec<String>,
    /// Be a read-only replica of the snapshots published here
    #[arg(long, env = "RESPELL_FOLLOW", value_name = "URL")]
    follow: Option<String>,
    /// How often a replica looks for a new snapshot [default: 2]
    #[arg(long, env = "RESPELL_FOLLOW_SECONDS", value_name = "N")]
    follow_seconds: Option<NonZeroU64>,
    /// The memory for open indexes; past it, the least used are closed [default: 4096]
    #[arg(long, env = "RESPELL_MEMORY", value_name = "MB")]
    memory: Option<u32>,
    /// A file of lines `read|record|page|admin TOKEN [INDEX...]`; RESPELL_TOKENS may hold such lines too
    #[arg(long, env = "RESPELL_TOKENS_FILE", value_name = "FILE")]
    tokens: Option<PathBuf>,
    /// Accept JWTs that are signed with this file's text (HS256), each for one index, filter and user
    #[arg(long, env = "RESPELL_SIGNING_KEY_FILE", value_name = "FILE")]
    signing_key: Option<PathBuf>,
    /// Need no token for anything, even off loopback, so that anyone can read and change everything
    #[arg(long, env = "RESPELL_ALLOW_ANYONE", num_args = 0..=1, default_missing_value = "true", value_name = "BOOL")]
    allow_anyone: Option<bool>,
    /// The server's PEM certificate chain
    #[arg(long, env = "RESPELL_TLS_CERT", value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// The server's PEM private key
    #[arg(long, env = "RESPELL_TLS_KEY", value_name = "FILE")]
    tls_key: Option<PathBuf>,
    /// Require client certificates signed by this PEM certificate
    #[arg(long, env = "RESPELL_TLS_CLIENT_CA", value_name = "FILE")]
    tls_client_ca: Option<PathBuf>,
    /// Let web pages of this origin ask for suggestions and record searches, or * for any
    #[arg(long, env = "RESPELL_CORS", value_name = "ORIGIN", value_delimiter = ',')]
    cors: Vec<String>,
    /// Let Reindex calls name sources under this folder
    #[arg(long, env = "RESPELL_ALLOW_PATH", value_name = "DIR", value_delimiter = ':')]
    allow_path: Vec<PathBuf>,
    /// The most connections, shared among the tokens [default: 10000]
    #[arg(long, env = "RESPELL_MAX_CONNECTIONS", value_name = "N")]
    max_connections: Option<NonZeroU32>,
    /// The most calls under way on one HTTP/2 connection [default: 1000]
    #[arg(long, env = "RESPELL_MAX_CONNECTION_STREAMS", value_name = "N")]
    max_connection_streams: Option<NonZeroU32>,
    /// How long a client may stall in connecting, sending a message or reading [default: 30]
    #[arg(long, env = "RESPELL_STALL_SECONDS", value_name = "N")]
    stall_seconds: Option<NonZeroU32>,
    /// How long a client's stream may go without a message [default: 600]
    #[arg(long, env = "RESPELL_IDLE_SECONDS", value_name = "N")]
    idle_seconds: Option<NonZeroU32>,
    /// The most open Suggest streams, shared among the tokens [default: 10000]
    #[arg(long, env = "RESPELL_MAX_STREAMS", value_name = "N")]
    max_streams: Option<u32>,
    /// The most requests and keystrokes a second, for each token [default: 50000]
    #[arg(long, env = "RESPELL_MAX_RATE", value_name = "N")]
    max_rate: Option<NonZeroU32>,
    /// The most requests and keystrokes a second from one network address with a `page` token [default: 50]
    #[arg(long, env = "RESPELL_MAX_ADDRESS_RATE", value_name = "N")]
    max_address_rate: Option<NonZeroU32>,
    /// error, warn, info or debug [default: info]
    #[arg(long, env = "RESPELL_LOG_LEVEL", value_name = "LEVEL")]
    log_level: Option<String>,
    /// Log lines of JSON
    #[arg(long, env = "RESPELL_LOG_JSON", num_args = 0..=1, default_missing_value = "true", value_name = "BOOL")]
    log_json: Option<bool>,
    /// Log the text of every query
    #[arg(long, env = "RESPELL_LOG_QUERIES", num_args = 0..=1, default_missing_value = "true", value_name = "BOOL")]
    log_queries: Option<bool>,
}

impl Args {
    /// Fills what flags and the environment left unset from the settings file.
    fn with_file(mut self) -> Outcome<Self> {
        let Some(path) = &self.config else { return Ok(self) };
        let text = String::from_utf8_lossy(&read_file(path)?).into_owned();
        let file: Self =
            toml::from_str(&text).map_err(|error| Error::input(path, None, error.to_string().trim_end()))?;
        macro_rules! fill {
            ($($name:ident),*) => { $(if self.$name.iter().next().is_none() { self.$name = file.$name })* };
        }
        fill!(store, listen, follow, follow_seconds, memory, tokens, allow_anyone, tls_cert, tls_key, tls_client_ca);
        fill!(cors, allow_path, max_streams, max_rate, log_level, log_json, log_queries);
        fill!(max_connections, max_connection_streams, stall_seconds, idle_seconds);
        fill!(public_listen, trusted_proxy, signing_key, max_address_rate);
        Ok(self)
    }

    fn start_logging(&self) -> Outcome {
        let level = self
            .log_level
            .as_deref()
            .map_or(Ok(Level::INFO), str::parse)
            .map_err(|_| "the log level is error, warn, info or debug".to_owned())?;
        // Other crates' debug lines could hold headers, and so tokens.
        let filter = Targets::new().with_target("respell", level).with_default(Level::WARN.min(level));
        let lines = tracing_subscriber::fmt::layer().with_writer(stderr).with_target(false);
        let lines = if self.log_json == Some(true) { lines.json().flatten_event(true).boxed() } else { lines.boxed() };
        tracing_subscriber::registry().with(lines).with(filter).init();
        Ok(())
    }

    fn gate(&self) -> Outcome<Gate> {
        let mut texts: Vec<(&Path, String)> =
            std::env::var("RESPELL_TOKENS").map(|text| (Path::new("RESPELL_TOKENS"), text)).into_iter().collect();
        if let Some(path) = &self.tokens {
            texts.push((path, String::from_utf8_lossy(&read_file(path)?).into_owned()));
        }
        let rate = self.max_rate.unwrap_or(const { NonZeroU32::new(50_000).unwrap() });
        let mut gate = Gate::new(texts.iter().map(|(origin, text)| (*origin, text.as_str())), rate)?;
        if let Some(path) = &self.signing_key {
            gate = gate.with_signing_key(SigningKey::new(path, &read_file(path)?)?);
        }
        if self.allow_anyone == Some(true) {
            gate.allow_anyone();
        }
        Ok(gate)
    }

    fn tls(&self) -> Outcome<Option<ServerTlsConfig>> {
        let (certificate, key) = match (&self.tls_cert, &self.tls_key, &self.tls_client_ca) {
            (None, None, None) => return Ok(None),
            (Some(certificate), Some(key), _) => (read_file(certificate)?, read_file(key)?),
            _ => return Err("TLS needs both --tls-cert and --tls-key".to_owned().into()),
        };
        let tls = ServerTlsConfig::new().identity(Identity::from_pem(certificate, key));
        Ok(Some(match &self.tls_client_ca {
            Some(authority) => tls.client_ca_root(Certificate::from_pem(read_file(authority)?)),
            None => tls,
        }))
    }

    fn limits(&self) -> Limits {
        let (default, seconds) = (Limits::default(), |count: NonZeroU32| Duration::from_secs(count.get().into()));
        Limits {
            connections: self.max_connections.map_or(default.connections, |most| most.get() as usize),
            connection_streams: self.max_connection_streams.map_or(default.connection_streams, u32::from),
            streams: self.max_streams.map_or(default.streams, |most| most as usize),
            address_rate: self.max_address_rate.unwrap_or(default.address_rate),
            stall: self.stall_seconds.map_or(default.stall, seconds),
            idle: self.idle_seconds.map_or(default.idle, seconds),
        }
    }

    fn config(&self) -> Outcome<Config> {
        let absolute =
            |path: &PathBuf| path.metadata().and_then(|_| std::path::absolute(path)).map_err(Error::io(path));
        let config = Config {
            listen: address(self.listen.as_deref().unwrap_or(DEFAULT_ADDRESS))?,
            public_listen: self.public_listen.as_deref().map(address).transpose()?,
            trusted_proxies: self.trusted_proxy.iter().map(|text| network(text)).collect::<Result<_, _>>()?,
            gate: self.gate()?,
            tls: self.tls()?,
            cors: self
                .cors
                .iter()
                .filter(|text| !text.is_empty())
                .map(|text| origin(text))
                .collect::<Result<_, _>>()?,
            allowed_paths: self.allow_path.iter().map(absolute).collect::<Result<_, _>>()?,
            limits: self.limits(),
            log_queries: self.log_queries == Some(true),
            is_demo: self.demo,
        };
        let exposed = config.public_listen.into_iter().chain([config.listen]).find(|at| !at.ip().is_loopback());
        if let Some(listen) = exposed
            && config.gate.is_open_only_to_ask()
        {
            return Err(format!("{listen} is not loopback, so anyone could reach the indexes; give --tokens FILE or RESPELL_TOKENS, or say --allow-anyone").into());
        }
        Ok(config)
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let first = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    first.ok_or_else(|| format!("`{text}` is not an address; write one such as {DEFAULT_ADDRESS}"))
}

/// An origin as a browser sends it: in lower case and Punycode, with no usual port and no slash.
fn origin(text: &str) -> Result<String, String> {
    if let "*" | "null" = text.trim() {
        return Ok(text.trim().into());
    }
    let refuse =
        || format!("--cors {text} matches no page; write one origin with no path, such as https://shop.example, or *");
    let url = Url::parse(text).map_err(|_| refuse())?;
    let host = url.host_str().filter(|host| !host.contains('*')).ok_or_else(refuse)?;
    let port = url.port().map_or(String::new(), |port| format!(":{port}"));
    let origin = format!("{}://{host}{port}", url.scheme());
    if url.as_str().trim_end_matches('/') == origin { Ok(origin) } else { Err(refuse()) }
}

/// Lets the gate of a server that was given no tokens accept the one in its store.
fn use_admin_token(gate: &mut Gate, store: &Path) {
    let path = admin_token::path(store);
    match admin_token::read_or_make(store) {
        Ok(token) => {
            gate.set_admin_token(token);
            tracing::info!("admin calls need the token in {}", path.display());
        }
        // Queries need no token, so they are still answered.
        Err(error) => tracing::error!("no admin call is taken, since {} cannot be kept: {error}", path.display()),
    }
}

fn network(text: &str) -> Result<IpNet, String> {
    let one_address = |_| text.parse().map(|address: IpAddr| address.to_canonical().into());
    let refuse = |_| format!("--trusted-proxy {text} is no IP address or network; write 127.0.0.1 or 10.0.0.0/8");
    text.parse().or_else(one_address).map_err(refuse)
}

/// A machine with no desktop goes on serving.
fn open_browser(url: String) {
    // `xdg-open` may stay until the browser is closed.
    std::thread::spawn(move || {
        let mut opener = Command::new("xdg-open");
        opener.arg(&url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        if !opener.status().is_ok_and(|status| status.success()) {
            eprintln!("No browser could be started, so open {url} yourself.");
        }
    });
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    let args = Args { store: target.store.clone(), ..args }.with_file()?;
    args.start_logging()?;
    let mut config = args.config()?;
    let scratch = args.demo.then(tempfile::tempdir).transpose()?;
    let indexes = match (&scratch, &args.follow) {
        (Some(folder), _) => Indexes::Store(Arc::new(demo::build(folder.path())?)),
        (None, Some(url)) => Indexes::Replica(Arc::new(Replica::new(
            Shelf::to_follow(url)?,
            Duration::from_secs(args.follow_seconds.map_or(2, u64::from)),
        ))),
        (None, None) => {
            let store = Store::create(args.store.as_deref().unwrap_or(target.store_path()))?;
            Indexes::Store(Arc::new(
                store.for_serving().with_memory_budget((args.memory.unwrap_or(4_096) as usize) << 20),
            ))
        }
    };
    if let Indexes::Store(store) = &indexes
        && config.gate.is_open_only_to_ask()
    {
        use_admin_token(&mut config.gate, store.path());
    }
    if args.demo {
        config.gate.add_demo_token();
    }
    let scheme = if config.tls.is_some() { "https" } else { "http" };
    let ready = |address, public| {
        if let Some(public) = public {
            tracing::info!("the public routes are at {scheme}://{public}");
        }
        tracing::info!("listening on {scheme}://{address}");
        if let Some(folder) = &scratch {
            eprintln!("{}", demo::invitation(&format!("{scheme}://{address}"), folder.path()));
        }
        if args.open {
            open_browser(format!("{scheme}://{address}"));
        }
    };
    Ok(server::serve(indexes, config, ready).await?)
}
