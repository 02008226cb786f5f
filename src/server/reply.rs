//! Refusals, in the protocol that a request came by.

use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use http::StatusCode;
use http::header::{CACHE_CONTROL, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use tonic::{Code, Status};

pub fn is_grpc(request: &Request) -> bool {
    request.headers().get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc"))
}

pub fn is_grpc_web(request: &Request) -> bool {
    request.headers().get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc-web"))
}

pub fn refusal(status: &Status) -> Response {
    let http = match status.code() {
        Code::InvalidArgument => StatusCode::BAD_REQUEST,
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::PermissionDenied => StatusCode::FORBIDDEN,
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::DeadlineExceeded => StatusCode::REQUEST_TIMEOUT,
        Code::Aborted => StatusCode::CONFLICT,
        Code::OutOfRange => StatusCode::PAYLOAD_TOO_LARGE,
        Code::ResourceExhausted => StatusCode::TOO_MANY_REQUESTS,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        _ => StatusCode::INTERNAL_SERVER_ERROR,
    };
    let challenge = (http == StatusCode::UNAUTHORIZED).then_some([(WWW_AUTHENTICATE, r#"Bearer realm="respell""#)]);
    // Rates are counted by the second.
    let pause = (http == StatusCode::TOO_MANY_REQUESTS).then_some([(RETRY_AFTER, "1")]);
    let body = Json(crate::convert::refusal(status));
    (http, [(CACHE_CONTROL, "no-store")], challenge, pause, Extension(status.code()), body).into_response()
}

pub fn refuse(request: &Request, status: Status) -> Response {
    if !is_grpc(request) {
        return refusal(&status);
    }
    let mut response: Response = status.into_http();
    response.headers_mut().extend(request.headers().get(CONTENT_TYPE).map(|kind| (CONTENT_TYPE, kind.clone())));
    response
}
