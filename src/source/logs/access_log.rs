//! Searches from a web server's access log: the common and combined formats of Apache and nginx, or JSON.

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::log_columns::{QUERY, named_column, no_user_column};
use super::time;
use crate::error::Result;
use crate::source::bytes::input::Text;
use crate::source::bytes::signature::asset_extension;
use crate::source::formats::table::{self, LONGEST_NUMBER, Layout};
use crate::source::names::{cell, is_named};
use crate::source::report::{Report, RowCount};
use crate::source::search::Search;
use crate::source::sources::Reading;
use crate::source::summary::{excerpt, plural, quoted};
use crate::source::waiting::Waiting;

/// The usual names of the search's parameter. Of those that a log has, the commonest is taken.
const PARAMETERS: [&str; 19] = [
    "q",
    "query",
    "s",
    "search",
    "search_query",
    "searchterm",
    "search_term",
    "searchtext",
    "search_text",
    "keyword",
    "keywords",
    "k",
    "term",
    "text",
    "st",
    "qs",
    "ntt",
    "search_api_fulltext",
    "_nkw",
];
/// What robots have in their user agents, in lower case.
const ROBOTS: [&str; 26] = [
    "bot",
    "crawl",
    "spider",
    "slurp",
    "scrap",
    "http://",
    "https://",
    "curl/",
    "wget/",
    "python",
    "java/",
    "go-http-client",
    "libwww",
    "httpclient",
    "node-fetch",
    "axios/",
    "headless",
    "lighthouse",
    "monitor",
    "pingdom",
    "facebookexternalhit",
    "mediapartners",
    "googleother",
    "sqlmap",
    "nikto",
    "zgrab",
];
/// A path with one of these is asked at each keystroke, so its texts are no searches.
const AS_YOU_TYPE: [&str; 4] = ["suggest", "complete", "typeahead", "predictive"];
const TARGET: &[&str] = &["request", "requesturi", "uri", "url"];
/// Searches wait in memory up to this many bytes, until their parameter is known.
const WAITING: usize = 8 << 20;
const MOST_PARAMETERS: usize = 200;

struct Request<'a> {
    address: &'a str,
    user: &'a str,
    time: &'a str,
    /// The path and the parameters, perhaps between the method and the protocol.
    target: &'a str,
    status: &'a str,
    agent: Option<&'a str>,
    forwarded_for: &'a str,
}

pub fn is_access_log(text: &Text) -> bool {
    let mut lines = text.head().lines().filter(|line| !line.trim().is_empty());
    if !table::is_json(text) {
        return lines.take(5).any(|line| parse(line).is_some());
    }
    let first =
        lines.next().and_then(|line| serde_json::from_str::<serde_json::Map<_, _>>(line).ok()).unwrap_or_default();
    let has = |known| first.keys().any(|name| is_named(name, known));
    has(TARGET) && has(&["status"]) && !has(&["query", "q", "searchquery", "searchterm"])
        || has(&["requesturi"]) && !has(QUERY)
}

/// The text inside the next pair of quotes, and what follows it.
fn next_quoted(text: &str) -> Option<(&str, &str)> {
    let (_, inside) = text.split_once('"')?;
    let mut is_escaped = false;
    let end = inside.bytes().position(|byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn parse(line: &str) -> Option<Request<'_>> {
    let (who, rest) = line.split_once(" [")?;
    let (time, rest) = rest.split_once("] ").filter(|(time, rest)| time.contains(':') && rest.starts_with('"'))?;
    // The name of a virtual host may come first.
    let mut who = who.split_whitespace().rev();
    let (user, _, address) = (who.next()?, who.next()?, who.next()?);
    let (target, rest) = next_quoted(rest)?;
    let status = rest.split_whitespace().next().filter(|status| status.len() == 3 && status.parse::<u16>().is_ok())?;
    let agent = next_quoted(rest).and_then(|(_referrer, rest)| next_quoted(rest));
    let forwarded_for = agent.and_then(|(_, rest)| next_quoted(rest)).map_or("", |quoted| quoted.0);
    Some(Request { address, user, time, target, status, agent: agent.map(|agent| agent.0), forwarded_for })
}

/// With a `user_column`, nothing else says who asked.
fn from_cells<'a>(row: &'a [(String, String)], user_column: Option<&str>) -> Option<Request<'a>> {
    let or_empty = |known| cell(row, known).unwrap_or_default();
    let (address, user) = match user_column {
        Some(wanted) => ("", named_column(row, wanted).map_or("", |at| &row[at].1)),
        None => (or_empty(&["remoteaddr", "clientip", "remoteip", "ip"]), or_empty(&["remoteuser"])),
    };
    Some(Request {
        address,
        user,
        time: or_empty(&["timeiso8601", "timelocal", "time", "timestamp", "ts"]),
        target: cell(row, TARGET)?,
        status: or_empty(&["status"]),
        agent: cell(row, &["httpuseragent", "useragent", "agent"]),
        forwarded_for: or_empty(&["httpxforwardedfor", "xforwardedfor"]),
    })
}

impl Request<'_> {
    fn is_by_robot(&self) -> bool {
        let Some(agent) = self.agent else { return false };
        // Cubot makes telephones.
        let lower = agent.to_ascii_lowercase().replace("cubot", "");
        agent.len() <= 1 || ROBOTS.iter().any(|mark| lower.contains(mark))
    }

    /// Who asked. Only a proxy of the site's own is believed about whom it asked for.
    fn visitor(&self) -> &str {
        let is_proxy = match self.address.parse() {
            Ok(IpAddr::V4(address)) => address.is_private() || address.is_loopback(),
            Ok(IpAddr::V6(address)) => address.is_unique_local() || address.is_loopback(),
            Err(_) => false,
        };
        let forwarded = self.forwarded_for.rsplit(',').next().unwrap_or_default().trim();
        match self.user {
            "" | "-" if is_proxy && forwarded.parse::<IpAddr>().is_ok() => forwarded,
            "" | "-" => self.address,
            user => user,
        }
    }

    /// The parameters of a page that was served, as against an image or a keystroke's suggestions.
    fn parameters(&self) -> Vec<(String, String)> {
        let url = self.target.split_once(' ').map_or(self.target, |(_method, rest)| rest);
        let url = url.rsplit_once(" HTTP/").map_or(url, |(url, _version)| url);
        let Some((path, parameters)) = url.split_once('?') else { return Vec::new() };
        let is_as_you_type = AS_YOU_TYPE.iter().any(|mark| path.to_ascii_lowercase().contains(mark));
        if self.status.starts_with(['4', '5']) || is_as_you_type || asset_extension(path.as_ref()).is_some() {
            return Vec::new();
        }
        // Servers write bytes that are not printable as `\xC3`.
        let parameters = parameters.replace("\\x", "%").replace("\\\"", "\"");
        let all = form_urlencoded::parse(parameters.as_bytes()).take(MOST_PARAMETERS);
        all.map(|(name, value)| (name.to_lowercase(), value.trim().to_owned()))
            .filter(|pair| !pair.1.is_empty())
            .collect()
    }
}

/// Reads the searches, and gives what was understood.
pub fn read(
    text: Text,
    reading: &Reading,
    report: &mut Report,
    visit: &mut dyn FnMut(Search) -> Result<()>,
) -> Result<String> {
    let (path, named) = (text.path.clone(), reading.search_parameter.as_ref().map(|name| name.to_lowercase()));
    let is_wanted = |name: &str| named.as_ref().map_or(PARAMETERS.contains(&name), |named| named == name);
    let (mut rows, mut waiting) = (RowCount::new(&path, report), Waiting::new(WAITING));
    let (mut counts, mut robots) = (BTreeMap::<String, u64>::new(), 0);
    let mut take = |line, request: Result<Request, String>| {
        let timed = request.and_then(|request| {
            let time =
                Some(request.time).filter(|time| time.len() <= LONGEST_NUMBER).and_then(|time| time::parse(time, true));
            match time {
                None if !request.time.is_empty() => Err(format!("`{}` is not a time", excerpt(request.time))),
                time => Ok((request, time)),
            }
        });
        let Some((request, time)) = rows.row(line, timed) else { return Ok(()) };
        let parameters = request.parameters();
        if !parameters.is_empty() && request.is_by_robot() {
            robots += u64::from(parameters.iter().any(|(name, _)| is_wanted(name)));
            return Ok(());
        }
        for (name, query) in parameters {
            if counts.len() < MOST_PARAMETERS || is_wanted(&name) {
                *counts.entry(name.clone()).or_default() += 1;
            }
            if is_wanted(&name) && query.contains(char::REPLACEMENT_CHARACTER) {
                rows.row::<()>(line, Err("the search is not UTF-8".into()));
            } else if is_wanted(&name) {
                waiting.push(&(name, Search { user: request.visitor().into(), time, ..Search::new(query) }))?;
            }
        }
        Ok(())
    };
    let (user_column, mut has_user_column) = (reading.user_column.as_deref(), false);
    if table::is_json(&text) {
        Layout::Json.each_row(text, |line, row| match row {
            Ok(row) => {
                has_user_column |= user_column.is_some_and(|wanted| named_column(&row, wanted).is_some());
                take(line, from_cells(&row, user_column).ok_or_else(|| "no `request` or `uri`".into()))
            }
            Err(problem) => take(line, Err(problem)),
        })?;
    } else if user_column.is_none() {
        text.each_line(|line, text| {
            take(line, parse(text).ok_or_else(|| "not in the common or combined format".into()))
        })?;
    }
    if let Some(wanted) = user_column.filter(|_| !has_user_column) {
        let remedy = "name a key of a log in JSON, or leave the flag out to go by the login or the address";
        return Err(no_user_column(&path, wanted, remedy));
    }
    rows.finish()?;
    let place = |name: &str| PARAMETERS.len() - PARAMETERS.iter().position(|usual| *usual == name).unwrap_or(0);
    let chosen = counts.iter().filter(|(name, _)| is_wanted(name)).max_by_key(|(name, count)| (**count, place(name)));
    let others: Vec<String> =
        counts.keys().filter(|name| Some(*name) != chosen.map(|chosen| chosen.0)).cloned().collect();
    let robots = format!("{} by robots left out", plural(robots, "search"));
    let Some((chosen, _)) = chosen else {
        let found = if others.is_empty() { "none".into() } else { quoted(&others, ", ") };
        let problem = format!(
            "an access log with no searches ({robots}); name their parameter with --search-param. It has: {found}"
        );
        report.guess(&path, &problem);
        return Ok(String::new());
    };
    for row in waiting.rows()? {
        let (name, search): (String, Search) = row?;
        if name == *chosen {
            visit(search)?;
        }
    }
    let unused = if others.is_empty() { String::new() } else { format!("; not used: {}", quoted(&others, ", ")) };
    let user = user_column.map_or("the address".into(), |name| format!("`{}`", excerpt(name)));
    Ok(format!("user from {user}, query from the parameter `{}`; {robots}{unused}", excerpt(chosen)))
}
