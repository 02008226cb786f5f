//! Insights as one page that needs no other file and runs no script. Every search enters it as text.

use super::output::printable;
use crate::proto::{Day, GetInsightsResponse, Insight};
use crate::source::logs::time;

const STYLE: &str = "
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
.charts { display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fit, minmax(17rem, 1fr)); }
figure { margin: 0; }
figcaption b { display: block; font-size: 1.8rem; }
svg { width: 100%; font-size: 11px; fill: currentColor; }
rect { fill: light-dark(#2f66d0, #8ab0ff); }
rect.unknown { fill: #8882; }
line { stroke: GrayText; stroke-width: 0.5; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid #8884; text-align: start; overflow-wrap: anywhere; }
th:first-child { width: 4rem; }
th:last-child { width: 55%; }
code { font-size: 0.85em; user-select: all; }
@media (max-width: 40rem) {
  tr { display: grid; grid-template-columns: 5rem 1fr; border-bottom: 1px solid #8884; }
  th, td { border: 0; }
  th:last-child { display: none; }
  td:last-child { grid-column: 1 / -1; padding-top: 0; }
}";

/// The width of the box in which a chart's bars stand, in pixels.
const WIDTH: f32 = 260.0;
/// The height of that box.
const HEIGHT: f32 = 100.0;
/// The room for the scale, left of the box.
const MARGIN: f32 = 36.0;
/// Keeps a chart of a few days from being solid blocks.
const WIDEST_BAR: f32 = 24.0;

fn text(plain: &str) -> String {
    printable(plain).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A text as one word of a shell's.
fn quoted(plain: &str) -> String {
    format!("'{}'", plain.replace('\'', r"'\''"))
}

/// The number of a day, from 1970.
fn number(day: &Day) -> i64 {
    time::parse(&day.date, false).unwrap_or_default() / (24 * 60 * 60)
}

/// A share of all days' searches, over its bars by day.
fn figure(title: &str, overall: &Day, days: &[Day], share: fn(&Day) -> Option<f32>) -> String {
    let headline = share(overall).map_or("not known".into(), |share| format!("{:.1}%", 100.0 * share));
    let has_bars = days.iter().any(|day| share(day).is_some());
    let chart = if has_bars { chart(title, days, share) } else { String::new() };
    format!("<figure><figcaption>{title}<b>{headline}</b></figcaption>\n{chart}</figure>\n")
}

fn chart(title: &str, days: &[Day], share: fn(&Day) -> Option<f32>) -> String {
    let top = (days.iter().filter_map(share).fold(0.0, f32::max) * 10.0).ceil().max(1.0) / 10.0;
    // A day with too few searches is not in the list, and leaves a gap.
    let (start, end) = (number(&days[0]), number(&days[days.len() - 1]));
    let (step, mut bars) = (WIDTH / (end - start + 1) as f32, String::new());
    let width = (0.8 * step).min(WIDEST_BAR);
    for day in days {
        let at = number(day) - start;
        let (height, class, figure) = match share(day) {
            Some(share) => (HEIGHT * share / top, "", format!("{:.1}%", 100.0 * share)),
            None => (HEIGHT, r#" class="unknown""#, "an unknown share".into()),
        };
        let x = MARGIN + step * (at as f32 + 0.5) - width / 2.0;
        let label = format!("{}: {figure} of {}", text(&day.date), day.searches);
        bars += &format!(
            r#"<rect{class} x="{x:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}"><title>{label}</title></rect>"#,
            HEIGHT - height
        );
    }
    let (first, last, right, top) =
        (text(&days[0].date), text(&days[days.len() - 1].date), MARGIN + WIDTH, 100.0 * top);
    format!(
        r#"<svg viewBox="0 -8 {right} 126" role="img" aria-label="{title}, by day">
<line x1="{MARGIN}" x2="{right}" /><line x1="{MARGIN}" x2="{right}" y1="{HEIGHT}" y2="{HEIGHT}" />
<text y="4">{top:.0}%</text><text y="{HEIGHT}">0%</text>
<text x="{MARGIN}" y="115">{first}</text><text x="{right}" y="115" text-anchor="end">{last}</text>{bars}</svg>"#
    )
}

/// A list, each of whose lines has the flags of `respell rules` that would mend it.
fn table(heading: &str, list: &[Insight], index: &str, rule: fn(&Insight) -> String) -> String {
    let mut rows = String::new();
    let index =
        if index == "default" || index.is_empty() { String::new() } else { format!(" --index {}", quoted(index)) };
    for insight in list {
        let fix =
            if insight.fix.is_empty() { String::new() } else { format!(" → <bdi>{}</bdi>", text(&insight.fix)) };
        let (query, rule) = (text(&insight.query), text(&format!("respell rules{index} {}", rule(insight))));
        rows += &format!("<tr><td>{}<td><bdi>{query}</bdi>{fix}<td><code>{rule}</code>\n", insight.users);
    }
    let table = if list.is_empty() {
        "<p>None yet.</p>".into()
    } else {
        format!("<table><tr><th>People<th>Search<th>Rule\n{rows}</table>")
    };
    format!("<h2>{heading}</h2>\n{table}\n")
}

/// A rule goes by words alone, so the marks that part a flag's texts are left out of them.
fn replace(line: &Insight) -> String {
    format!("--replace {}", quoted(&format!("{}={}", line.query.replace('=', " "), line.fix)))
}

fn synonyms(text: &str, other: &str) -> String {
    format!("--synonyms {}", quoted(&[text, other].map(|text| text.replace(',', " ")).join(", ")))
}

fn meant(line: &Insight) -> &str {
    if line.fix.is_empty() { &line.query } else { &line.fix }
}

fn mend(line: &Insight) -> String {
    if line.finds_nothing { synonyms(meant(line), "YOUR WORD") } else { replace(line) }
}

/// What finds nothing is not worth a pin.
fn pin(line: &Insight) -> String {
    if line.finds_nothing { mend(line) } else { format!("--pin {}", quoted(meant(line))) }
}

pub fn page(index: &str, insights: &GetInsightsResponse, days: u32) -> String {
    let charts = match &insights.overall {
        None => "<p>Too few people have searched yet. Searches count here only if they have a time.</p>".into(),
        Some(overall) => {
            figure("Took a suggestion", overall, &insights.days, |day| day.taken)
                + &figure("Were corrected", overall, &insights.days, |day| day.corrected)
                + &figure("Found nothing", overall, &insights.days, |day| day.not_found)
        }
    };
    let lists = [
        table("Searches that find nothing", &insights.not_found, index, mend),
        table("Misspellings", &insights.misspellings, index, replace),
        table("Possible synonyms", &insights.synonyms, index, |line| synonyms(&line.query, &line.fix)),
        table("Searches whose hits nobody clicks", &insights.unclicked, index, |line| {
            synonyms(&line.query, "YOUR WORD")
        }),
        table("Fixes learned", &insights.new_fixes, index, replace),
        table("Learned to be right", &insights.new_words, index, |line| format!("--protect {}", quoted(&line.query))),
        table(&format!("Rising in the latest {days} days"), &insights.rising, index, pin),
        table("Top searches", &insights.top, index, pin),
    ];
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Searches</title>
<style>{STYLE}</style>
<main>
<h1>Searches</h1>
<p>A search or a share shows only if enough people made it: as many as the index's <code>min-users</code>.
The large figures are of all searches in the log's latest 90 days. A grey bar is a day whose share is not known.
Each rule is a command that would act on its line. Read it before you run it.</p>
<div class="charts">{charts}</div>
{}</main>
"#,
        lists.concat()
    )
}
