//! `respell insights`.

use std::io::{Write, stdout};

use super::connect::Target;
use super::failure::Outcome;
use super::output::{json, printable};
use crate::proto;
use crate::source::logs::time::MONTHS;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  respell insights --top 20
  respell insights --server http://127.0.0.1:50051 --days 30 --csv > month.csv")]
pub struct Args {
    /// The most searches in each list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    top: u32,
    /// Judge rising searches by the log's latest days, against as many before
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    days: u32,
    /// Print CSV for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write one page, with charts by day and the rule that would mend each line
    #[arg(long, value_name = "FILE", conflicts_with_all = ["csv", "json"])]
    html: Option<std::path::PathBuf>,
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    let request = proto::GetInsightsRequest { index: target.index(), limit: args.top, days: args.days };
    let insights = target.admin(false).await?.get_insights(request).await?.into_inner();
    if let Some(path) = &args.html {
        std::fs::write(path, super::report::page(&target.index(), &insights, args.days))
            .map_err(crate::Error::io(path))?;
        eprintln!("Wrote {}", path.display());
        return Ok(());
    }
    let mut out = stdout().lock();
    if args.json {
        return Ok(writeln!(out, "{}", json(&insights))?);
    }
    let rising = format!("Rising in the latest {} days", args.days);
    let lists = [
        ("top", "Top searches", &insights.top),
        ("rising", &rising, &insights.rising),
        ("misspelled", "Misspellings", &insights.misspellings),
        ("not found", "Searches that find nothing", &insights.not_found),
        ("synonyms", "Possible synonyms", &insights.synonyms),
        ("unclicked", "Searches whose hits nobody clicks", &insights.unclicked),
        ("new fix", "Fixes learned", &insights.new_fixes),
        ("new word", "Learned to be right", &insights.new_words),
    ];
    if args.csv {
        // Without a byte-order mark, Excel reads UTF-8 as a legacy encoding.
        writeln!(out, "\u{FEFF}list,query,users,users_before,fix")?;
    }
    for (name, heading, list) in lists {
        if !args.csv {
            writeln!(out, "{heading}{}", if list.is_empty() { ": none" } else { "" })?;
        }
        for proto::Insight { query, users, users_before, fix, .. } in list {
            let before = (name == "rising").then(|| users_before.to_string());
            if args.csv {
                writeln!(out, "{name},{},{users},{},{}", cell(query), before.unwrap_or_default(), cell(fix))?;
            } else {
                let before =
                    before.filter(|_| *users_before > 0).map_or(String::new(), |before| format!(" (was {before})"));
                let fix = if fix.is_empty() { String::new() } else { format!(" -> {}", printable(fix)) };
                writeln!(out, "{users:>7}  {}{fix}{before}", printable(query))?;
            }
        }
    }
    if !args.csv && insights.overall.is_some() {
        writeln!(out, "By day    searches  took a suggestion  corrected  found nothing")?;
        let percent = |share: Option<f32>| share.map_or("unknown".into(), |share| format!("{:.0}%", 100.0 * share));
        let latest = &insights.days[insights.days.len().saturating_sub(args.days as usize)..];
        for day in latest.iter().chain(&insights.overall) {
            let [taken, corrected, not_found] = [day.taken, day.corrected, day.not_found].map(percent);
            let date = if day.date.is_empty() { "all days" } else { &day.date };
            writeln!(out, "{date:<10} {:>7} {taken:>18} {corrected:>10} {not_found:>14}", day.searches)?;
        }
    }
    if insights.top.is_empty() && insights.misspellings.is_empty() {
        eprintln!("A search shows once enough people have made it: 3, unless `min-users` is set. None has yet.");
    }
    Ok(())
}

/// A cell that a spreadsheet takes as text, and not as a formula, a number, a date or a flag.
fn cell(text: &str) -> String {
    let (text, lower) = (printable(text), text.to_lowercase());
    let is_in_value = |word: &str| {
        matches!(word, "" | "e" | "a" | "p" | "am" | "pm") || MONTHS.iter().any(|month| word.starts_with(month))
    };
    let is_value = text.contains(char::is_numeric) && lower.split(|c: char| !c.is_alphabetic()).all(is_in_value);
    let is_marked = text.starts_with(|c: char| !c.is_alphanumeric());
    let mark = if is_value || is_marked || lower == "true" || lower == "false" { "'" } else { "" };
    if text.is_empty() { text } else { format!("\"{mark}{}\"", text.replace('"', "\"\"")) }
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn text_stays_text_in_a_spreadsheet() {
        for text in ["=1+1", "+a", "-a", "@sum(a1)", " =a", "＝a", "007", "1e5", "1/2", "march 5", "5 pm", "TRUE"] {
            assert_eq!(cell(text), format!("\"'{text}\""));
        }
        assert_eq!(
            ["garden hose", "5/8\" hose, 50 ft", ""].map(cell),
            ["\"garden hose\"", "\"5/8\"\" hose, 50 ft\"", ""]
        );
    }
}
