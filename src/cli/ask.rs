//! `respell correct` and `respell complete`.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::time::Instant;

use super::connect::{SpellerClient, Target};
use super::failure::Outcome;
use super::flags::name_and_value;
use super::output::{json, printable};
use crate::index::Use;
use crate::parallel;
use crate::{Options, Speller, proto};

#[derive(clap::Args)]

pub struct Args {
    /// With none, one query for each line of standard input
    #[arg(value_name = "QUERY")]
    queries: Vec<String>,
    /// How many suggestions to print on each line, separated by tabs
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100))]
    top: u32,
    /// Print each answer as the JSON of the HTTP API
    #[arg(long)]
    json: bool,
    /// How many threads answer [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The field that the queries are searched in, such as `from`
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Give only suggestions whose words some one document holds
    #[arg(long)]
    only_matching: bool,
    /// Take words only from documents with this value; repeat it for other values and fields
    #[arg(long, value_name = "FIELD=VALUE")]
    filter: Vec<String>,
    /// Change a setting for this run, such as eagerness=0.5
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_value, conflicts_with = "server")]
    set: Vec<(String, String)>,
    /// Print the time for each query to standard error, without that of opening the index
    #[arg(long)]
    time: bool,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  respell correct 'power crd'\n  respell correct --field from --explain 'sadeep kohli'\n  respell correct --top 3 --json < queries.txt"
)]
pub struct CorrectArgs {
    #[command(flatten)]
    common: Args,
    /// Show each round, and what each kind of evidence added
    #[arg(long)]
    explain: bool,
    /// From -1 (cautious) to 1 (eager)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    eagerness: Option<f32>,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  respell complete --top 5 'cordless scr' 'ceiling '\n  respell complete --results 3 --scope category --json hose"
)]
pub struct CompleteArgs {
    #[command(flatten)]
    common: Args,
    /// Also give so many documents, each on a line of its own or in the JSON
    #[arg(long, value_name = "N", default_value_t = 0)]
    results: u32,
    /// Also give each suggestion's commonest values of this filterable field
    #[arg(long, value_name = "FIELD")]
    scope: Option<String>,
    /// One of this searcher's earlier searches; repeat it, latest first
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    history: Vec<String>,
    /// Complete the word that is being typed after so many characters [default: the last word]
    #[arg(long, value_name = "N")]
    caret: Option<u32>,
}

/// The lines under a list: its scopes, and its results.
fn beside(response: &proto::CompleteResponse) -> String {
    let mut lines = Vec::new();
    for proto::Suggestion { text, scopes, .. } in &response.suggestions {
        lines.extend(scopes.iter().map(|scope| format!("{text} in {} ({})", scope.value, scope.documents)));
    }
    for proto::Hit { id, title, fields, .. } in &response.results {
        let fields: BTreeMap<_, _> = fields.iter().collect();
        lines.push(
            fields.iter().fold(format!("{id}: {title}"), |line, (name, value)| format!("{line}, {name}={value}")),
        );
    }
    lines.iter().flat_map(|line| ["\n  ".to_owned(), printable(line)]).collect()
}

impl Args {
    fn line(&self, message: &impl serde::Serialize, suggestions: &[proto::Suggestion]) -> String {
        if self.json {
            json(message)
        } else {
            suggestions.iter().map(|suggestion| printable(&suggestion.text)).collect::<Vec<_>>().join("\t")
        }
    }

    /// Prints a line for each query. One that is refused gets its `fallback`, so that the lines
    /// still match, and the command fails at the end.
    async fn answer(
        &self,
        target: &Target,
        local: impl Fn(&Speller, &str) -> Outcome<String> + Sync,
        remote: impl AsyncFn(&mut SpellerClient, &str) -> Outcome<String>,
        fallback: impl Fn(&str) -> String,
    ) -> Outcome {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0))
            .build()
            .map_err(|error| error.to_string())?;
        let mut from = match target.server {
            Some(_) => Err(SpellerClient::new(target.remote().await?)),
            None => Ok(target.speller(&self.set, if self.queries.is_empty() { Use::Steady } else { Use::Brief })?),
        };
        let mut ask = async |batch: &[String]| match &mut from {
            Ok(speller) => pool.install(|| parallel::map(batch, |query| local(speller, query))),
            Err(client) => {
                let mut lines = Vec::new();
                for query in batch {
                    lines.push(remote(client, query).await);
                }
                lines
            }
        };
        // What is wrong for every query, such as the index's name, is said once.
        ask(&[String::new()]).await.into_iter().try_for_each(|line| line.map(drop))?;
        let (mut out, mut input) =
            (BufWriter::new(std::io::stdout()), BufReader::with_capacity(1 << 16, std::io::stdin()));
        let (mut asked, mut refused, mut took) = (0, 0, std::time::Duration::ZERO);
        loop {
            let batch = if self.queries.is_empty() {
                waiting_lines(&mut input, asked)?
            } else {
                self.queries[asked..].to_vec()
            };
            if batch.is_empty() {
                break;
            }
            let start = Instant::now();
            let lines = ask(&batch).await;
            took += start.elapsed();
            for (line, query) in lines.into_iter().zip(&batch) {
                asked += 1;
                let line = line.unwrap_or_else(|failure| {
                    refused += 1;
                    eprintln!("error: query {asked}: {}", failure.message);
                    if self.json { json(&serde_json::json!({ "error": failure.message })) } else { fallback(query) }
                });
                writeln!(out, "{line}")?;
            }
            out.flush()?;
        }
        if self.time {
            eprintln!("{:.1} µs for each of {asked} queries", took.as_secs_f64() * 1e6 / asked.max(1) as f64);
        }
        if refused > 0 { Err(format!("{refused} of {asked} queries were refused").into()) } else { Ok(()) }
    }
}

/// The next line and any others that have already come, so that a program can talk to this
/// one line by line. `before` lines have been read.
fn waiting_lines(input: &mut BufReader<std::io::Stdin>, before: usize) -> Outcome<Vec<String>> {
    let mut lines = Vec::new();
    while lines.is_empty() || input.buffer().contains(&b'\n') {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let not_utf8 = |_| {
            format!("standard input, line {}: not UTF-8; convert it first, as with iconv", before + lines.len() + 1)
        };
        let line = String::from_utf8(line).map_err(not_utf8)?;
        lines.push(line.trim_start_matches('\u{FEFF}').trim_end_matches(['\n', '\r']).to_owned());
    }
    Ok(lines)
}

pub async fn correct(target: &Target, CorrectArgs { common: args, explain, eagerness }: CorrectArgs) -> Outcome {
    let field = args.field.clone().unwrap_or_default();
    let request = proto::CorrectRequest {
        index: target.index(),
        query: String::new(),
        limit: args.top,
        field,
        only_matching: args.only_matching,
        eagerness,
        explain,
        filter: args.filter.clone(),
    };
    let options = Options::from(&request);
    let line = |response: proto::CorrectResponse| {
        let explanation = response.explanation.as_ref().filter(|_| !args.json).map(explained).unwrap_or_default();
        Ok(args.line(&response, &response.suggestions) + &explanation)
    };
    let remote = async |client: &mut SpellerClient, query: &str| {
        line(client.correct(proto::CorrectRequest { query: query.into(), ..request.clone() }).await?.into_inner())
    };
    // Only the JSON has what the suggestions find.
    let local = if args.json { Speller::correct } else { Speller::correct_briefly };
    args.answer(target, |speller, query| line(local(speller, query, &options)?.into()), remote, printable).await
}

fn explained(explanation: &proto::Explanation) -> String {
    let mut lines: Vec<String> =
        explanation.rounds.iter().zip(1..).map(|(text, round)| format!("round {round}: {text}")).collect();
    lines.extend(
        (!explanation.about.is_empty())
            .then(|| format!("for `{}` over the query as typed, in nats:", explanation.about)),
    );
    lines.extend(explanation.reasons.iter().map(|reason| format!("{:+8.2}  {}", reason.nats, reason.evidence)));
    lines.iter().flat_map(|line| ["\n  ".to_owned(), printable(line)]).collect()
}

pub async fn complete(
    target: &Target,
    CompleteArgs { common: args, results, scope, history, caret }: CompleteArgs,
) -> Outcome {
    let field = args.field.clone().unwrap_or_default();

    let request = proto::CompleteRequest {
        index: target.index(),
        text: String::new(),
        limit: args.top,
        field,
        only_matching: args.only_matching,
        filter: args.filter.clone(),
        results,
        scope: scope.unwrap_or_default(),
        history,
        caret,
    };
    let options = Options::from(&request);
    let line = |response: proto::CompleteResponse| {
        Ok(args.line(&response, &response.suggestions) + &if args.json { String::new() } else { beside(&response) })
    };
    let remote = async |client: &mut SpellerClient, text: &str| {
        line(client.complete(proto::CompleteRequest { text: text.into(), ..request.clone() }).await?.into_inner())
    };
    args.answer(target, |speller, text| line(speller.complete(text, &options)?.into()), remote, |_| String::new()).await
}
