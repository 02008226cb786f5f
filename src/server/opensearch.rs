//! The OpenSearch description, by which a browser's address bar asks `/v1/opensearch`.

use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use http::header::{CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use quick_xml::escape::escape;
use tonic::Status;

use super::guard::host;
use super::proxy;
use super::reply::refusal;

/// OpenSearch's limit on a short name, in characters.
const LONGEST_NAME: usize = 16;

/// `name` is what the browser calls it, and `search` is the URL of the results. Any other parameter
/// is passed on to `/v1/opensearch`.
pub fn description(request: &Request, has_tls: bool) -> Response {
    let own = proxy::root_url(request.headers(), host(request), has_tls);
    let (mut name, mut search) = (String::from("respell"), None);
    let [mut passed, mut for_page] = [(); 2].map(|()| form_urlencoded::Serializer::new(String::new()));
    for (key, value) in form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes()) {
        match &*key {
            "name" => name = value.chars().filter(|c| !c.is_control()).take(LONGEST_NAME).collect(),
            "search" => search = Some(value.replace(char::is_control, "")),
            _ => _ = passed.append_pair(&key, &value),
        }
        if key == "index" {
            for_page.append_pair(&key, &value);
        }
    }
    let [passed, for_page] =
        [passed, for_page].map(|mut all| all.finish()).map(|all| if all.is_empty() { all } else { all + "&" });
    let search = search.unwrap_or_else(|| format!("{own}/?{for_page}q={{searchTerms}}"));
    if !search.contains("{searchTerms}") || !(search.starts_with("https://") || search.starts_with("http://")) {
        return refusal(&Status::invalid_argument(
            "`search` is the http or https URL of your results, with {searchTerms} in it",
        ));
    }
    let (name, search, suggest) =
        (escape(name), escape(search), escape(format!("{own}/v1/opensearch?{passed}text={{searchTerms}}")));
    let xml = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{name}</ShortName>
  <Description>Search {name}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template="{search}"/>
  <Url type="application/x-suggestions+json" template="{suggest}"/>
</OpenSearchDescription>
"#
    );
    let headers = [
        (CONTENT_TYPE, "application/opensearchdescription+xml"),
        (CACHE_CONTROL, "no-store"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (headers, xml).into_response()
}
