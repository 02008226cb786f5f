//! Plugs a program's own knowledge into a speller: `cargo run --example evidence`.

use respell::{Change, Document, Evidence, Neighbours, Options, Phrases, Side, Store, Word};

/// Products that the shop will stock next month, so that no document names them yet, each with
/// the number of people who have asked for it.
struct Coming(Vec<(&'static str, u32)>);

impl Evidence for Coming {
    fn name(&self) -> &str {
        "coming"
    }

    fn words(&self) -> Vec<String> {
        self.0.iter().map(|&(name, _)| name.into()).collect()
    }

    fn probability(&self, word: Word) -> f32 {
        let words = || self.0.iter().flat_map(|(name, _)| name.split(' '));
        words().filter(|&other| other == word.text()).count() as f32 / words().count() as f32
    }

    fn neighbours(&self, word: Word, side: Side) -> Neighbours<'_> {
        let mut found = Vec::new();
        for &(name, count) in &self.0 {
            let words: Vec<&str> = name.split(' ').collect();
            for pair in words.windows(2) {
                let (ours, neighbour) = if side == Side::After { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
                if ours == word.text() {
                    found.push((neighbour, count));
                }
            }
        }
        Neighbours::new(word, found)
    }

    fn phrases(&self, start: &[Word]) -> Phrases<'_> {
        Phrases::new(start, self.0.iter().copied())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let store = Store::create(&folder)?;
    store.ensure("shop")?;
    store.change("shop", &Change::Upsert(vec![Document::new("1").field("title", "Cordless drill")]))?;

    let coming = Coming(vec![("velmont tessaro impact driver", 40), ("quillon sander", 25)]);
    let (speller, options) = (store.speller("shop")?.with_evidence(coming, 0.5), Options::default());
    // A typo in one of its words, and one so far from the word that only `velmont` leads there.
    for query in ["velmnot cordles drill", "velmont dezzaro"] {
        println!("{}", speller.correct(query, &options)?.suggestions[0].text);
    }
    println!("{}", speller.complete("velm", &options)?[0].text);
    Ok(())
}
