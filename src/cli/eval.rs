//! `respell eval`.

use std::io::{Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;

use super::connect::{SpellerClient, Target, read_file};
use super::failure::Outcome;
use super::flags::{ReadingArgs, name_and_value};
use super::output::{json, printable};
use crate::eval::baselines::Baseline;
use crate::eval::{Scores, evaluate};
use crate::index::Use;
use crate::rank::model::Model;
use crate::snapshot::settings::Stage;
use crate::source::word_lists::labelled;
use crate::{Correction, Error, Options, Speller, Suggestion, Verdict, proto};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  respell eval queries.tsv --misses\n  respell eval queries.tsv --off context --json"
)]
pub struct Args {
    /// Lines of typed<TAB>intended
    #[arg(required = true, value_name = "SET")]
    sets: Vec<PathBuf>,
    /// Print JSON, misses included
    #[arg(long)]
    json: bool,
    /// List the misses: cause, typed, intended, got, probability
    #[arg(long)]
    misses: bool,
    /// Switch a stage off
    #[arg(long, value_name = "STAGE", value_delimiter = ',', conflicts_with = "server")]
    off: Vec<Stage>,
    /// Run one of the papers' baselines
    #[arg(long, value_name = "NAME", conflicts_with = "server", ignore_case = true)]
    baseline: Option<Baseline>,
    /// Change a setting for this run, such as smoothing=kneser-ney
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_value, conflicts_with = "server")]
    set: Vec<(String, String)>,
    /// Use this model file in place of the index's
    #[arg(long, value_name = "FILE", conflicts_with = "server")]
    model: Option<PathBuf>,
    /// Ask the intended queries with generated typos, each word erring with this probability
    #[arg(long, value_name = "P")]
    typos: Option<f32>,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    let mut set = args.reading.read(&args.sets, labelled::read)?;
    if let Some(probability) = args.typos {
        let mut random = fastrand::Rng::with_seed(1);
        set.iter_mut()
            .for_each(|query| query.typed = crate::train::typos::slip_words(&query.intended, probability, &mut random));
    }
    let scores = if target.server.is_some() {
        let (mut client, runtime) = (SpellerClient::new(target.remote().await?), tokio::runtime::Handle::current());
        let remote = |query: &str, options: &Options| {
            let request = proto::CorrectRequest {
                index: target.index(),
                query: query.into(),
                limit: options.limit as u32,
                ..Default::default()
            };
            let response = runtime
                .block_on(client.correct(request))
                .map_err(|status| Error::Unavailable(status.message().into()))?
                .into_inner();
            // Of the verdicts, scoring needs only this one.
            let verdict = if response.verdict() == proto::Verdict::Replace { Verdict::Replace } else { Verdict::Offer };
            let suggestions = response.suggestions.into_iter().map(|best| Suggestion::new(best.text, best.probability));
            Ok(Correction::new(verdict, suggestions.collect()))
        };
        tokio::task::block_in_place(|| evaluate(&set, None, remote))?
    } else {
        let mut speller = target.speller(&args.set, Use::Steady)?;
        if let Some(path) = &args.model {
            speller = Speller::new(speller.snapshot().clone(), Some(Arc::new(Model::from_bytes(&read_file(path)?)?)));
        }
        let speller = speller.without(&args.off);
        match args.baseline {
            Some(baseline) => evaluate(&set, None, |query, options| baseline.correct(&speller, query, options))?,
            None => evaluate(&set, Some(&speller), |query, options| speller.correct(query, options))?,
        }
    };
    Ok(stdout().write_all((if args.json { json(&scores) + "\n" } else { table(&scores, args.misses) }).as_bytes())?)
}

fn table(scores: &Scores, with_misses: bool) -> String {
    let mut text = String::new();
    for (name, value) in
        serde_json::json!(scores).as_object().into_iter().flatten().filter(|(_, value)| !value.is_array())
    {
        let digits = if name == "mrr" || name.starts_with("calibration") { 3 } else { usize::from(value.is_f64()) };
        text += &format!(
            "{:<30}{:>9}\n",
            name.replace('_', " "),
            value.as_f64().map_or("-".into(), |number| format!("{number:.digits$}"))
        );
    }
    let cause = |miss: &crate::eval::Miss| json(&miss.cause).replace('"', "");
    for same in scores.misses.chunk_by(|a, b| a.cause == b.cause) {
        text += &format!("{:<30}{:>9}\n", format!("misses: {}", cause(&same[0])), same.len());
    }
    for miss in scores.misses.iter().filter(|_| with_misses) {
        let [typed, intended, got] = [&miss.typed, &miss.intended, &miss.got].map(|text| printable(text));
        text += &format!("{}\t{typed}\t{intended}\t{got}\t{:.2}\n", cause(miss), miss.probability);
    }
    text
}
