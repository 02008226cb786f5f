//! Signed tokens: JWTs that the owner's server makes, to give a page one user's view of one index.

use std::path::Path;
use std::time::Duration;

use jsonwebtoken::crypto::{CryptoProvider, JwtVerifier, KeyUtils};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{Algorithm, DecodingKey, Validation, signature};
use ring::hmac;
use serde_json::{Map, Value};
use tonic::Status;

use crate::error::{Error, Result};

/// RFC 7518 §3.2 asks for a key that is as long as the hash. Any token lets a short one be guessed offline.
const SHORTEST_KEY: usize = 32;
/// The claims of RFC 7519 that JWT libraries add, and that grant nothing here.
const USUAL_CLAIMS: [&str; 6] = ["aud", "iat", "iss", "jti", "nbf", "sub"];
/// Clocks differ, and an `nbf` with a fraction is rounded up half of the time.
const NBF_GRACE_SECONDS: u64 = 60;
/// As seconds this is in the year 5138, and as milliseconds in 1973. So a larger `exp` is in the wrong unit.
const LATEST_EXPIRY: Duration = Duration::from_secs(100_000_000_000);
pub const EXPIRED: &str = "the signed token has expired; get a new one";

/// What a signed token grants.
pub struct Claims {
    pub index: String,
    /// When it stops working, as the time since 1970.
    pub expiry: Duration,
    pub filter: Vec<String>,
    pub user: Option<String>,
}

pub struct SigningKey {
    key: DecodingKey,
    /// The file with its last line break, as a program that simply reads it would sign with it.
    untrimmed: DecodingKey,
    validation: Validation,
}

impl SigningKey {
    /// The key that a file holds. A message never shows it.
    pub fn new(origin: &Path, text: &[u8]) -> Result<Self> {
        let too_short = || {
            let why = format!("a signing key needs {SHORTEST_KEY} or more bytes; make one with `openssl rand -hex 32`");
            Error::input(origin, None, why)
        };
        if text.trim_ascii().len() < SHORTEST_KEY {
            return Err(too_short());
        }
        // It fails only if this was done before.
        RING.install_default().ok();
        let mut validation = Validation::new(Algorithm::HS256);
        // The grant holds a token to its `exp` with no grace.
        validation.leeway = NBF_GRACE_SECONDS;
        validation.validate_nbf = true;
        let key = |text| DecodingKey::from_secret(text).map_err(|_| too_short());
        Ok(Self { key: key(text.trim_ascii())?, untrimmed: key(text)?, validation })
    }

    pub fn verify(&self, token: &str) -> Result<Claims, Status> {
        let decode = |key| jsonwebtoken::decode::<Map<String, Value>>(token, key, &self.validation);
        let decoded = match decode(&self.key) {
            Err(error) if matches!(error.kind(), ErrorKind::InvalidSignature) => decode(&self.untrimmed),
            decoded => decoded,
        };
        let claims = decoded.map_err(|error| Status::unauthenticated(cause(error.kind())))?.claims;
        Claims::read(claims).map_err(|problem| Status::unauthenticated(format!("the signed token's {problem}")))
    }
}

fn cause(kind: &ErrorKind) -> &'static str {
    match kind {
        ErrorKind::ExpiredSignature => EXPIRED,
        ErrorKind::ImmatureSignature => "the signed token is not valid yet; check its `nbf`, and both clocks",
        ErrorKind::InvalidSignature => "the token was not signed with this server's key; check --signing-key",
        ErrorKind::InvalidAudience => "the signed token is for another audience; leave out `aud`",
        ErrorKind::MissingRequiredClaim(_) | ErrorKind::InvalidClaimFormat(_) => {
            "a signed token needs `exp`, which like any `nbf` is a number of seconds since 1970"
        }
        _ => "send a valid token; a signed one is a JWT whose algorithm is HS256",
    }
}

impl Claims {
    /// Whatever is doubtful is refused, since a filter that was passed over would show every document.
    fn read(mut claims: Map<String, Value>) -> Result<Self, String> {
        let index = match claims.remove("index") {
            Some(Value::String(name)) if crate::store::check_name(&name).is_ok() => name,
            _ => return Err("`index` must be the name of one index".into()),
        };
        let seconds = claims.remove("exp").and_then(|seconds| seconds.as_f64());
        let expiry = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let expiry = expiry.filter(|&expiry| expiry <= LATEST_EXPIRY);
        let expiry = expiry.ok_or("`exp` must be a number of seconds since 1970, and not of milliseconds")?;
        let filter = claims.remove("filter").map(read_filter).transpose()?.unwrap_or_default();
        let user = match claims.remove("user") {
            None | Some(Value::Null) => None,
            Some(Value::String(user)) if !user.is_empty() => Some(user),
            _ => return Err("`user` must be a text that is not empty".into()),
        };
        if let Some(name) = claims.keys().find(|name| !USUAL_CLAIMS.contains(&name.as_str())) {
            return Err(format!("claim `{name}` is unknown; it takes index, exp, filter and user"));
        }
        Ok(Self { index, expiry, filter, user })
    }
}

/// A `filter` that is `null` or empty is what a failed look-up of the user's groups gives.
fn read_filter(claim: Value) -> Result<Vec<String>, &'static str> {
    let is_condition = |text: &String| {
        text.split_once('=').is_some_and(|(field, value)| !field.trim().is_empty() && !value.trim().is_empty())
    };
    match serde_json::from_value::<Option<Vec<String>>>(claim).map(Option::unwrap_or_default) {
        Ok(filter) if filter.is_empty() => {
            Err("`filter` is empty; give it a FIELD=VALUE, or leave it out to allow every document")
        }
        Ok(filter) if filter.iter().all(is_condition) => Ok(filter),
        _ => Err("`filter` must be a list of FIELD=VALUE"),
    }
}

/// Gives the JWT crate its HMAC from `ring`, which TLS needs anyway. Its own providers would add
/// RSA and three curves to the build.
static RING: CryptoProvider = CryptoProvider {
    signer_factory: |_, _| Err(ErrorKind::UnsupportedAlgorithm.into()),
    verifier_factory: |algorithm, key| match algorithm {
        Algorithm::HS256 => Ok(Box::new(Hs256(hmac::Key::new(hmac::HMAC_SHA256, key.try_get_as_bytes()?)))),
        _ => Err(ErrorKind::UnsupportedAlgorithm.into()),
    },
    key_utils: KeyUtils::new_unimplemented(),
};

struct Hs256(hmac::Key);

impl signature::Verifier<Vec<u8>> for Hs256 {
    fn verify(&self, message: &[u8], tag: &Vec<u8>) -> Result<(), signature::Error> {
        hmac::verify(&self.0, message, tag).map_err(|_| signature::Error::new())
    }
}

impl JwtVerifier for Hs256 {
    fn algorithm(&self) -> Algorithm {
        Algorithm::HS256
    }
}
