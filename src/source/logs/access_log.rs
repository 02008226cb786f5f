//! Searches from a web server's access log: any format with a quoted request, the W3C format, or JSON.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::net::IpAddr;

use serde_json::Value;

use super::dates::{self, Dates, Readings};
use super::log_columns::{QUERY, named_column, no_user_column};
use super::proxies::{FORWARDED_FOR, Origin, Proxies};
use super::staff::is_staff_page;
use super::{address, time};
use crate::error::Result;
use crate::plain::Search;
use crate::source::bytes::input::Text;
use crate::source::bytes::signature::asset_extension;
use crate::source::formats::table::{self, Layout};
use crate::source::names::{cell, is_named};
use crate::source::report::{Report, RowCount};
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
const TARGET: &[&str] = &["request", "requesturi", "requesturl", "requestpath", "uri", "url", "path", "csuristem"];
/// Where a log has the parameters apart from the path.
const PARAMETERS_APART: &[&str] = &["csuriquery", "args", "querystring"];
const STATUS: &[&str] = &["status", "scstatus", "statuscode", "downstreamstatus"];
const METHODS: [&str; 7] = ["GET ", "POST ", "HEAD ", "PUT ", "DELETE ", "OPTIONS ", "PATCH "];
/// The line that names the columns of the W3C format, which IIS and CloudFront write.
const W3C_FIELDS: &str = "#Fields:";
/// Searches wait in memory up to this many bytes, until their parameter is known.
const WAITING: usize = 8 << 20;
const MOST_PARAMETERS: usize = 200;

struct Request<'a> {
    /// One, or the list of `X-Forwarded-For` where a format has that in its place.
    address: &'a str,
    user: &'a str,
    time: &'a str,
    /// The path and the parameters, perhaps between the method and the protocol.
    target: Cow<'a, str>,
    status: &'a str,
    referrer: &'a str,
    agent: Option<&'a str>,
    forwarded_for: &'a str,
}

pub fn is_access_log(text: &Text) -> bool {
    let mut lines = text.head().lines().filter(|line| !line.trim().is_empty());
    if !table::is_json(text) {
        return lines.take(10).any(|line| line.starts_with(W3C_FIELDS) || parse(line).is_some());
    }
    let first = lines.next().and_then(|line| serde_json::from_str::<Value>(line).ok()).unwrap_or_default();
    let nested = ["request", "httpRequest"].map(|name| &first[name]);
    let keys = || [&first].into_iter().chain(nested).filter_map(Value::as_object).flat_map(|object| object.keys());
    let has = |known| keys().any(|name| is_named(name, known));
    has(TARGET) && has(STATUS) && !has(&["query", "q", "searchquery", "searchterm"])
        || has(&["requesturi"]) && !has(QUERY)
}

/// Whether most of some lines have both an address and a request, so that none of them is a search.
pub fn has_requests(head: &str) -> bool {
    let has_address =
        |line: &&str| line.split(|c: char| !c.is_ascii_digit() && c != '.').any(|part| part.parse::<IpAddr>().is_ok());
    let has_request = |line: &&str| METHODS.iter().any(|method| line.contains(method)) || line.contains(" HTTP/");
    let lines = || head.lines().take(10);
    2 * lines().filter(has_address).filter(has_request).count() > lines().count()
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
    parse_common(line).or_else(|| parse_any(line))
}

/// Reads a line of any format that quotes the request, as those of HAProxy, S3 and load balancers do. Its other parts
/// are known by their shapes.
fn parse_any(line: &str) -> Option<Request<'_>> {
    let (before, _) = line.split_once('"')?;
    let (target, after) = next_quoted(line)
        .filter(|(target, _)| METHODS.iter().any(|method| target.starts_with(method)) && target.contains(" HTTP/"))?;
    // HAProxy and load balancers put a port after an IPv6 address with no brackets.
    let is_address = |part: &&str| address::parse(part).is_some();
    let without_port =
        |part| Some(part).filter(is_address).or_else(|| Some(str::rsplit_once(part, ':')?.0).filter(is_address));
    let address = before.split_whitespace().find_map(without_port)?;
    let bracketed = before
        .rsplit_once('[')
        .and_then(|(_, rest)| rest.split_once(']'))
        .map(|(time, _)| time)
        .filter(|time| time.contains('/'));
    // HAProxy adds thousandths of a second.
    let time = bracketed.map(|time| time.split('.').next().unwrap_or(time));
    let time =
        time.or_else(|| before.split_whitespace().find(|part| part.contains('T') && time::parse(part, true).is_some()));
    let is_status = |part: &&str| part.len() == 3 && part.parse().is_ok_and(|status: u16| (100..600).contains(&status));
    let status =
        after.split_whitespace().next().filter(is_status).or_else(|| before.split_whitespace().find(is_status));
    let agent = after
        .split('"')
        .skip(1)
        .step_by(2)
        .find(|part| part.starts_with(char::is_alphabetic) && part.contains('/') && !part.starts_with("http"));
    let (time, status) = (time.unwrap_or_default(), status.unwrap_or_default());
    Some(Request { address, user: "", time, target: target.into(), status, referrer: "", agent, forwarded_for: "" })
}

/// The cells of a line of the W3C format, with its date and time as one.
fn w3c_cells(columns: &[String], line: &str) -> Vec<(String, String)> {
    let values =
        line.split(if line.contains('\t') { '\t' } else { ' ' }).map(|value| if value == "-" { "" } else { value });
    let mut cells: Vec<(String, String)> = columns.iter().cloned().zip(values.map(String::from)).collect();
    let date = cell(&cells, &["date"]).map(|date| format!("{date} ")).unwrap_or_default();
    for (name, value) in &mut cells {
        match name.as_str() {
            "time" => value.insert_str(0, &date),
            // CloudFront escapes what was escaped already.
            "cs-uri-query" if line.contains('\t') => *value = value.replace("%25", "%"),
            _ => {}
        }
    }
    cells
}

/// Reads the common and the combined format of Apache and nginx.
fn parse_common(line: &str) -> Option<Request<'_>> {
    let (who, rest) = line.split_once(" [")?;
    let (time, rest) = rest.split_once("] ").filter(|(time, rest)| time.contains(':') && rest.starts_with('"'))?;
    let (who, user) = who.trim().rsplit_once(char::is_whitespace)?;
    let (address, _identity) = who.trim().rsplit_once(char::is_whitespace)?;
    // The name of a virtual host may come first.
    let address = match address.trim().split_once(char::is_whitespace) {
        Some((host, rest)) if !host.ends_with(',') => rest,
        _ => address,
    };
    let address = if address.contains(',') { address } else { address.split_whitespace().next_back()? };
    let (target, rest) = next_quoted(rest)?;
    let status = rest.split_whitespace().next().filter(|status| status.len() == 3 && status.parse::<u16>().is_ok())?;
    let (referrer, rest) = next_quoted(rest).unwrap_or_default();
    let agent = next_quoted(rest);
    let forwarded_for = agent.and_then(|(_, rest)| next_quoted(rest)).map_or("", |quoted| quoted.0);
    Some(Request {
        address,
        user,
        time,
        target: target.into(),
        status,
        referrer,
        agent: agent.map(|agent| agent.0),
        forwarded_for,
    })
}

/// With a `user_column`, nothing else says who asked.
fn from_cells<'a>(row: &'a [(String, String)], user_column: Option<&str>) -> Option<Request<'a>> {
    let or_empty = |known| cell(row, known).unwrap_or_default();
    let (address, forwarded_for, user) = match user_column {
        Some(wanted) => ("", "", named_column(row, wanted).map_or("", |at| &row[at].1)),
        None => (
            or_empty(&["remoteaddr", "clientip", "remoteip", "clienthost", "cip", "ip"]),
            or_empty(FORWARDED_FOR),
            or_empty(&["remoteuser", "csusername"]),
        ),
    };
    let target = match (cell(row, TARGET)?, or_empty(PARAMETERS_APART)) {
        (path, parameters) if parameters.is_empty() || path.contains('?') => path.into(),
        (path, parameters) => format!("{path}?{parameters}").into(),
    };
    Some(Request {
        address,
        user,
        time: or_empty(&["timeiso8601", "timelocal", "startutc", "time", "timestamp", "ts", "date"]),
        target,
        status: or_empty(STATUS),
        agent: cell(row, &["httpuseragent", "useragent", "csuseragent", "requestuseragent", "agent"]),
        referrer: or_empty(&["httpreferer", "httpreferrer", "csreferer", "referer", "referrer"]),
        forwarded_for,
    })
}

impl Request<'_> {
    fn is_by_robot(&self) -> bool {
        let Some(agent) = self.agent else { return false };
        // Cubot makes telephones.
        let lower = agent.to_ascii_lowercase().replace("cubot", "");
        agent.len() <= 1 || ROBOTS.iter().any(|mark| lower.contains(mark))
    }

    /// An admin page may also search by way of an API that has no such path.
    fn is_by_staff(&self) -> bool {
        is_staff_page(self.url()) || is_staff_page(self.referrer)
    }

    fn url(&self) -> &str {
        let url = self.target.split_once(' ').map_or(&*self.target, |(_method, rest)| rest);
        url.rsplit_once(" HTTP/").map_or(url, |(url, _version)| url)
    }

    /// The parameters of a page that was served, as against an image or a keystroke's suggestions.
    fn parameters(&self) -> Vec<(String, String)> {
        let Some((path, parameters)) = self.url().split_once('?') else { return Vec::new() };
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
    let (mut counts, mut robots, mut staff) = (BTreeMap::<String, u64>::new(), 0, 0);
    let (mut proxies, mut dates) = (Proxies::default(), Dates::default());
    let mut take = |line, request: Result<Request, String>| {
        let timed = request.and_then(|request| match dates::read(request.time, reading) {
            [None, None] if !request.time.is_empty() => Err(format!("`{}` is not a time", excerpt(request.time))),
            time => Ok((request, time)),
        });
        let Some((request, time)) = rows.row(line, timed) else { return Ok(()) };
        dates.add(line, time);
        let origin = proxies.note(request.address, request.forwarded_for);
        let parameters = request.parameters();
        if !parameters.is_empty() && request.is_by_robot() {
            robots += u64::from(parameters.iter().any(|(name, _)| is_wanted(name)));
            return Ok(());
        }
        if !parameters.is_empty() && request.is_by_staff() {
            staff += u64::from(parameters.iter().any(|(name, _)| is_wanted(name)));
            return Ok(());
        }
        for (name, query) in parameters {
            if counts.len() < MOST_PARAMETERS || is_wanted(&name) {
                *counts.entry(name.clone()).or_default() += 1;
            }
            if is_wanted(&name) && query.contains(char::REPLACEMENT_CHARACTER) {
                rows.row::<()>(line, Err("the search is not UTF-8".into()));
            } else if is_wanted(&name) {
                waiting.push(&(name, query, request.user.to_owned(), origin.clone(), time))?;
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
        let mut columns: Vec<String> = Vec::new();
        text.each_line(|line, text| {
            if let Some(names) = text.strip_prefix(W3C_FIELDS) {
                columns = names.split_whitespace().map(str::to_lowercase).collect();
            }
            if text.starts_with('#') {
                Ok(())
            } else if columns.is_empty() {
                take(
                    line,
                    parse(text).ok_or_else(|| "not in the common or combined format, and it quotes no request".into()),
                )
            } else {
                take(line, from_cells(&w3c_cells(&columns, text), None).ok_or_else(|| "no `cs-uri-stem`".into()))
            }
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
    let staff = if staff > 0 { format!(" and {staff} by staff") } else { String::new() };
    let left_out = format!("{} by robots{staff} left out", plural(robots, "search"));
    let Some((chosen, _)) = chosen else {
        let found = if others.is_empty() { "none".into() } else { quoted(&others, ", ") };
        let problem = format!(
            "an access log with no searches ({left_out}); name their parameter with --search-param. It has: {found}"
        );
        report.guess(&path, &problem);
        return Ok(String::new());
    };
    let settled = dates.settle(&path)?;
    for row in waiting.rows()? {
        let (name, query, login, origin, time): (String, String, String, Origin, Readings) = row?;
        if name == *chosen {
            let user = if matches!(&*login, "" | "-") { proxies.visitor(origin) } else { login };
            visit(Search { user, time: settled(time), ..Search::new(query) })?;
        }
    }
    let unused = if others.is_empty() { String::new() } else { format!("; not used: {}", quoted(&others, ", ")) };
    let user = user_column.map_or("the address".into(), |name| format!("`{}`", excerpt(name)));
    Ok(format!("user from {user}, query from the parameter `{}`; {left_out}{unused}", excerpt(chosen)))
}
