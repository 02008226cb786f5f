//! The index behind `respell serve --demo`: a made-up hardware shop and a few of its searches.

use std::path::Path;

use super::failure::Outcome;
use crate::{Sources, Store};

/// Builds the demo from files in `folder`, as any index is built, so that Reindex works on it.
pub fn build(folder: &Path) -> Outcome<Store> {
    let (products, searches) = (folder.join("products.csv"), folder.join("searches.tsv"));
    std::fs::write(&products, include_str!("demo/products.csv"))?;
    std::fs::write(&searches, include_str!("demo/searches.tsv"))?;
    let store = Store::create(folder.join("store"))?;
    store.build("default", &Sources { corpus: vec![products], log: vec![searches], ..Sources::default() }.into())?;
    Ok(store)
}

pub fn invitation(url: &str) -> String {
    format!(
        "
Serving a small hardware shop. Open {url} and type `cordles scrwed`, or try:

  curl -s '{url}/v1/correct?query=stainles+steelkitch+en+sink'
  respell try --server {url}

Ctrl-C stops it."
    )
}
