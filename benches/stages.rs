//! Times each stage on a generated index: `cargo bench --features internals`.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use respell::{Options, internals};

/// Titles of English words, drawn by Zipf's law.
fn titles(words: &[&str]) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = || words[(words.len() as f64).powf(random.f64()) as usize - 1];
    (0..100_000).map(|_| (0..6).map(|_| word()).collect::<Vec<_>>().join(" ")).collect()
}

fn stages(criterion: &mut Criterion) {
    let lexicon =
        std::io::read_to_string(flate2::read::GzDecoder::new(&include_bytes!("../models/english.txt.gz")[..])).unwrap();
    let mut words: Vec<&str> = lexicon
        .lines()
        .filter_map(|line| line.split('\t').next())
        .filter(|word| word.is_ascii() && word.len() > 3)
        .take(60_000)
        .collect();
    fastrand::Rng::with_seed(2).shuffle(&mut words);
    let titles = titles(&words);
    let speller = internals::speller(&titles.iter().map(String::as_str).collect::<Vec<_>>());
    // Three words of a title, with the second letter left out.
    let queries: Vec<String> = titles
        .iter()
        .take(5_000)
        .map(|title| format!("{}{}", &title[..1], &title[2..]).split(' ').take(3).collect::<Vec<_>>().join(" "))
        .collect();
    let mut time = |name: &str, run: &dyn Fn(&str)| {
        let mut queries = queries.iter().cycle();
        criterion.bench_function(name, |bencher| bencher.iter(|| run(queries.next().unwrap())));
    };
    fn first(query: &str) -> &[u8] {
        query.split(' ').next().unwrap().as_bytes()
    }
    time("lookup/deletions, one edit", &|query| _ = black_box(internals::near_by_deletions(&speller, first(query), 1)));
    time("lookup/deletions, two edits", &|query| {
        _ = black_box(internals::near_by_deletions(&speller, first(query), 2))
    });
    time("lookup/trie walk, one edit", &|query| _ = black_box(internals::near_by_trie(&speller, first(query))));
    time("distance/bit-parallel, 100 words", &|query| _ = black_box(internals::distances(first(query), &words[..100])));
    time("distance/strsim, 100 words", &|query| {
        black_box(
            words[..100]
                .iter()
                .map(|word| strsim::osa_distance(str::from_utf8(first(query)).unwrap(), word))
                .sum::<usize>(),
        );
    });
    time("error model", &|_| _ = black_box(internals::channel_cost(&speller, black_box(b"recieveing"), b"receiving")));
    for (stage, count) in ["reading", "searching", "describing", "ranking"].into_iter().zip(1..) {
        time(&format!("correct/through {stage}"), &|query| internals::run_stages(&speller, query, count).unwrap());
    }
    time("correct/whole", &|query| _ = black_box(speller.correct(query, &Options::default())));
    time("complete/whole", &|query| _ = black_box(speller.complete(&query[..query.len() - 2], &Options::default())));
    let mut with_results = Options::default();
    with_results.results = 3;
    time("complete/with results", &|query| _ = black_box(speller.complete(&query[..query.len() - 2], &with_results)));
}

criterion_group!(benches, stages);
criterion_main!(benches);
