//! `respell bench`: an open-loop load of keystrokes.
//!
//! Keystrokes go out on a fixed schedule whether or not answers come, and each is timed from
//! when it was due, so a stall shows in every keystroke that it delays. One that the server
//! drops as stale is timed to the answer that overtook it.

use std::io::{Write, stdout};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;

use super::connect::{SpellerClient, Target};
use super::failure::Outcome;
use super::flags::ReadingArgs;
use super::output::json;
use crate::proto;
use crate::source::bytes::walk::each_text;

/// Streams share connections as they would behind a few front ends.
const STREAMS_PER_CONNECTION: usize = 25;
/// Health checks do no work, so their times show what the server and the machine add to a keystroke's.
const HEALTH_CHECKS_A_SECOND: u32 = 100;
/// How long after the last keystroke its answer may still come.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  respell bench --server http://127.0.0.1:50051 --streams 200 --rate 2000 queries.txt"
)]
pub struct Args {
    /// One query on each line, up to any tab
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How many Suggest streams to open
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    streams: u32,
    /// Keystrokes a second, over all streams
    #[arg(long, value_name = "N", default_value_t = 2_000, value_parser = clap::value_parser!(u32).range(1..))]
    rate: u32,
    /// How long to go on
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Milliseconds.
#[derive(Serialize)]
struct Percentiles {
    p50: f64,
    p99: f64,
    p99_9: f64,
}

impl Percentiles {
    fn of(mut times: Vec<Duration>) -> Self {
        times.sort_unstable();
        let at =
            |share: f64| times.get((times.len() as f64 * share) as usize).map_or(0.0, |time| time.as_secs_f64() * 1e3);
        Self { p50: at(0.5), p99: at(0.99), p99_9: at(0.999) }
    }
}

#[derive(Serialize)]
struct Results {
    sent: u64,
    answered: u64,
    overtaken: u64,
    failed: u64,
    answers_per_second: f64,
    keystroke_ms: Percentiles,
    health_check_ms: Percentiles,
}

/// When each event of a steady stream is due.
#[derive(Clone, Copy)]
struct Schedule {
    start: Instant,
    rate: u32,
}

impl Schedule {
    fn due(self, event: u64) -> Instant {
        self.start + Duration::from_secs_f64(event as f64 / f64::from(self.rate))
    }

    /// Calls `fire` for each event when it is due, from a thread, since tokio's timers are
    /// only good to a millisecond.
    fn run(self, seconds: u32, mut fire: impl FnMut(u64) + Send + 'static) -> tokio::task::JoinHandle<()> {
        tokio::task::spawn_blocking(move || {
            for event in 0..u64::from(self.rate) * u64::from(seconds) {
                std::thread::sleep(self.due(event).saturating_duration_since(Instant::now()));
                fire(event);
            }
        })
    }
}

/// Reads a stream that is sent every `step`th keystroke from `next` on. Gives the time of each
/// that was served, and how many had answers of their own.
async fn listen(
    mut answers: tonic::Streaming<proto::SuggestResponse>,
    schedule: Schedule,
    mut next: u64,
    step: u64,
    deadline: Instant,
) -> (Vec<Duration>, u64) {
    let (mut times, mut answered) = (Vec::new(), 0);
    while let Ok(Ok(Some(answer))) = tokio::time::timeout_at(deadline.into(), answers.message()).await {
        while next <= answer.sequence {
            times.extend(answer.error.is_none().then(|| schedule.due(next).elapsed()));
            next += step;
        }
        answered += u64::from(answer.error.is_none());
    }
    (times, answered)
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    let mut prefixes: Vec<String> = Vec::new();
    ReadingArgs::default().read(&args.files, |paths, reading, report| {
        each_text(paths, reading, report, |text, _| {
            text.each_line(|_, line| {
                let query = line.split('\t').next().unwrap_or(line);
                prefixes.extend(query.char_indices().map(|(at, c)| query[..at + c.len_utf8()].to_owned()));
                Ok(())
            })
        })
    })?;
    if prefixes.is_empty() {
        return Err("there are no queries to replay; give a file with one on each line".to_owned().into());
    }
    let (index, streams) = (target.index(), u64::from(args.streams));
    let mut client = SpellerClient::new(target.remote().await?);
    client.complete(proto::CompleteRequest { index: index.clone(), ..Default::default() }).await?;
    let (mut senders, mut answers): (Vec<UnboundedSender<_>>, Vec<_>) = Default::default();
    for stream in 0..streams as usize {
        if stream % STREAMS_PER_CONNECTION == 0 {
            client = SpellerClient::new(target.remote().await?);
        }
        let (sender, requests) = unbounded_channel();
        answers.push(client.suggest(UnboundedReceiverStream::new(requests)).await?.into_inner());
        senders.push(sender);
    }
    let health = HealthClient::new(target.remote().await?);

    let keys = Schedule { start: Instant::now() + Duration::from_millis(100), rate: args.rate };
    let deadline = keys.start + Duration::from_secs(args.seconds.into()) + PATIENCE;
    let listeners: Vec<_> = answers
        .into_iter()
        .zip(0..)
        .map(|(answers, first)| tokio::spawn(listen(answers, keys, first, streams, deadline)))
        .collect();
    let typing = keys.run(args.seconds, move |sequence| {
        // Each stream types on through the queries from a place of its own.
        let (stream, key) = ((sequence % streams) as usize, (sequence / streams) as usize);
        let text = prefixes[(stream * prefixes.len() / senders.len() + key) % prefixes.len()].clone();
        senders[stream].send(proto::SuggestRequest { index: index.clone(), text, sequence, ..Default::default() }).ok();
    });
    let (checks, (checked, mut check_times)) = (Schedule { rate: HEALTH_CHECKS_A_SECOND, ..keys }, unbounded_channel());
    checks.run(args.seconds, move |check| {
        let (mut health, checked) = (health.clone(), checked.clone());
        tokio::spawn(async move {
            tokio::time::timeout_at(deadline.into(), health.check(HealthCheckRequest::default())).await.ok();
            checked.send(checks.due(check).elapsed()).ok()
        });
    });
    typing.await.map_err(|error| error.to_string())?;

    let (mut times, mut answered, mut health_times) = (Vec::new(), 0, Vec::new());
    for listener in listeners {
        let (more, own) = listener.await.map_err(|error| error.to_string())?;
        times.extend(more);
        answered += own;
    }
    let took = keys.start.elapsed().as_secs_f64();
    while check_times.recv_many(&mut health_times, usize::MAX).await > 0 {}
    let (sent, served) = (u64::from(args.rate) * u64::from(args.seconds), times.len() as u64);
    let (keystroke_ms, health_check_ms) = (Percentiles::of(times), Percentiles::of(health_times));
    let results = Results {
        sent,
        answered,
        overtaken: served - answered,
        failed: sent - served,
        answers_per_second: answered as f64 / took,
        keystroke_ms,
        health_check_ms,
    };
    if args.json {
        return Ok(writeln!(stdout(), "{}", json(&results))?);
    }
    writeln!(
        stdout(),
        "{sent} keystrokes on {streams} streams: {answered} answered ({:.0} a second), {} overtaken, {} failed",
        results.answers_per_second,
        results.overtaken,
        results.failed
    )?;
    for (name, Percentiles { p50, p99, p99_9 }) in
        [("keystroke", results.keystroke_ms), ("health check", results.health_check_ms)]
    {
        writeln!(stdout(), "{name:<13} p50 {p50:.2} ms   p99 {p99:.2} ms   p99.9 {p99_9:.2} ms")?;
    }
    Ok(())
}
