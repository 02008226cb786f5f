//! The index behind `respell serve --demo`: a made-up hardware shop and a few of its searches.

use std::path::Path;

use super::failure::Outcome;
use crate::{Build, Sources, Store};

const STORE: &str = "store";

/// Builds the demo from files in `folder`, as any index is built, so that Reindex works on it.
pub fn build(folder: &Path) -> Outcome<Store> {
    let (products, searches) = (folder.join("products.csv"), folder.join("searches.tsv"));
    // Each row of the second file has more columns for the same row of the first.
    let mut table = String::new();
    for (product, shelf) in include_str!("demo/products.csv").lines().zip(include_str!("demo/shelves.csv").lines()) {
        table.extend([product, ",", shelf, "\n"]);
    }
    std::fs::write(&products, table)?;
    std::fs::write(&searches, include_str!("demo/searches.tsv"))?;
    let store = Store::create(folder.join(STORE))?;
    let sources = Sources {
        corpus: vec![products],
        log: vec![searches],
        fields: [("title".into(), 1), ("category".into(), 1), ("*".into(), 0)].into(),
        filterable: vec!["category".into()],
        show: vec!["category".into(), "price".into(), "image".into()],
        ..Sources::default()
    };
    // The demo has one visitor, who is to see what a click teaches.
    let settings = [("min-users".into(), "1".into())].into();
    store.build("default", &Build { settings, ..sources.into() })?;
    Ok(store)
}

pub fn invitation(url: &str, folder: &Path) -> String {
    let store = folder.join(STORE).display().to_string();
    format!(
        "
Serving a small hardware shop. Open {url} and type `cordles scrwed`, or try:

  curl -s '{url}/v1/correct?query=stainles+steelkitch+en+sink'
  respell try --server {url}
  respell insights --server {url} --store {store}

Ctrl-C stops it."
    )
}
