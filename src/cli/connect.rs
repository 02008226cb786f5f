//! Reaches the index: in a store that this process opens, or through a running server.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tonic::body::Body;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint, Identity};
use tower::util::BoxCloneService;
use tower::{BoxError, ServiceExt};

use super::admin_token;
use super::failure::Outcome;
use crate::index::{Use, closed_speller};
use crate::proto::admin_service_client::AdminServiceClient;
use crate::proto::speller_service_client::SpellerServiceClient;
use crate::server::admin::Admin;
use crate::server::{Grant, is_loopback};
use crate::{Error, Speller, Store};

pub const DEFAULT_ADDRESS: &str = "127.0.0.1:50051";

#[derive(clap::Args)]
pub struct Target {
    /// The folder of the store [default: respell-store]
    #[arg(long, global = true, env = "RESPELL_STORE", value_name = "DIR")]
    pub store: Option<PathBuf>,
    /// The index [default: default]
    #[arg(long, global = true, env = "RESPELL_INDEX", value_name = "NAME")]
    pub index: Option<String>,
    /// Use a running server in place of the store, such as http://127.0.0.1:50051
    #[arg(long, global = true, env = "RESPELL_SERVER", value_name = "URL")]
    pub server: Option<String>,
    /// The token to show the server [default: on loopback, the store's admin-token]
    #[arg(long, global = true, env = "RESPELL_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// A PEM certificate to trust an https server by, in place of the system's
    #[arg(long, global = true, env = "RESPELL_CA", value_name = "FILE")]
    ca: Option<PathBuf>,
    /// A PEM file with the certificate and key to show an https server
    #[arg(long, global = true, env = "RESPELL_IDENTITY", value_name = "FILE")]
    identity: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Transport(BoxCloneService<http::Request<Body>, http::Response<Body>, tonic::Status>);

// A named type keeps the compiler from having to prove `Send` through the box's lifetimes.
impl tower::Service<http::Request<Body>> for Transport {
    type Response = http::Response<Body>;
    type Error = tonic::Status;
    type Future = tonic::codegen::BoxFuture<Self::Response, Self::Error>;

    fn poll_ready(&mut self, context: &mut std::task::Context<'_>) -> std::task::Poll<Result<(), Self::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        self.0.call(request)
    }
}

pub type AdminClient = AdminServiceClient<Transport>;
pub type SpellerClient = SpellerServiceClient<Transport>;

pub fn read_file(path: &Path) -> Outcome<Vec<u8>> {
    Ok(std::fs::read(path).map_err(Error::io(path))?)
}

impl Target {
    pub fn store_path(&self) -> &Path {
        self.store.as_deref().unwrap_or(Path::new("respell-store"))
    }

    pub fn index(&self) -> String {
        self.index.clone().unwrap_or_else(|| "default".into())
    }

    /// The index, read into memory with the store let go again, and with `settings` changed.
    pub fn speller(&self, settings: &[(String, String)], usage: Use) -> Outcome<Speller> {
        let speller = match closed_speller(self.store_path(), &self.index(), usage) {
            Some(speller) => speller,
            None => Arc::unwrap_or_clone(Store::open(self.store_path())?.speller(&self.index())?),
        };
        if usage == Use::Steady && speller.snapshot().language().has_built_in_words() {
            crate::evidence::english::prepare();
        }
        Ok(settings.iter().try_fold(speller, |speller, (name, value)| speller.with_setting(name, value))?)
    }

    /// A new connection to the server, or to the default address if none is named.
    pub async fn remote(&self) -> Outcome<Transport> {
        let url = self.server.as_deref().unwrap_or(DEFAULT_ADDRESS);
        let url = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
        let failed = |error: tonic::transport::Error| {
            let cause = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source())
                .last()
                .unwrap_or(&error);
            format!("cannot reach a server at {url} ({cause}); start one with `respell serve`, or check --server")
        };
        let mut endpoint = Endpoint::from_shared(url.clone()).map_err(failed)?.connect_timeout(Duration::from_secs(10));
        if url.starts_with("https://") {
            let mut tls = match &self.ca {
                Some(ca) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(read_file(ca)?)),
                None => ClientTlsConfig::new().with_native_roots(),
            };
            if let Some(pem) = self.identity.as_deref().map(read_file).transpose()? {
                tls = tls.identity(Identity::from_pem(&pem, &pem));
            }
            endpoint = endpoint.tls_config(tls).map_err(failed)?;
        }
        let is_local = endpoint.uri().host().is_some_and(is_loopback);
        let token = self.token.clone().or_else(|| admin_token::read(self.store_path()).filter(|_| is_local));
        let bearer = token.map(|token| http::HeaderValue::try_from(format!("Bearer {}", token.trim()))).transpose();
        let bearer = bearer.map_err(|_| "a token is printable ASCII; check --token".to_owned())?;
        let channel = endpoint.connect().await.map_err(failed)?.map_request(move |mut request: http::Request<Body>| {
            request.headers_mut().extend(bearer.clone().map(|bearer| (http::header::AUTHORIZATION, bearer)));
            request
        });
        Ok(Transport(BoxCloneService::new(channel.map_err(|error| tonic::Status::from_error(BoxError::from(error))))))
    }

    /// The admin service of the server, or one in this process that holds the store.
    pub async fn admin(&self, create: bool) -> Outcome<AdminClient> {
        let transport = if self.server.is_some() {
            self.remote().await?
        } else {
            let store = if create { Store::create(self.store_path()) } else { Store::open(self.store_path()) }?;
            let service = Admin::new(Arc::new(store), None, None, Default::default())
                .into_service()
                .max_decoding_message_size(usize::MAX);
            let service = ServiceExt::<http::Request<Body>>::map_err(service, |never| match never {});
            Transport(BoxCloneService::new(service.map_request(|mut request: http::Request<Body>| {
                request.extensions_mut().insert(Grant::owner());
                request
            })))
        };
        Ok(AdminClient::new(transport).max_decoding_message_size(usize::MAX))
    }
}
