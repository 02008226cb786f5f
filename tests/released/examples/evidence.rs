//! Plugs a program's own knowledge into a speller: `cargo run --example evidence`.

use respell::{Change, Document, Evidence, Options, Store, Word};

/// Brands that the shop will stock next month, so that no document names them yet.
struct Brands(Vec<&'static str>);

impl Evidence for Brands {
    fn name(&self) -> &str {
        "brands"
    }

    fn words(&self) -> Vec<String> {
        self.0.iter().map(|&brand| brand.into()).collect()
    }

    fn probability(&self, word: Word) -> f32 {
        if self.0.contains(&word.text()) { 1.0 / self.0.len() as f32 } else { 0.0 }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let store = Store::create(&folder)?;
    store.ensure("shop")?;
    store.change("shop", &Change::Upsert(vec![Document::new("1").field("title", "Cordless drill")]))?;

    let speller = store.speller("shop")?.with_evidence(Brands(vec!["velmont", "quillon"]), 0.5);
    println!("{}", speller.correct("velmnot cordles drill", &Options::default())?.suggestions[0].text);
    Ok(())
}
