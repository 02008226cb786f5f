//! Query logs: tables with the usual column names, lists of queries, and queries with counts.

use std::path::PathBuf;

use foldhash::HashMap;

use super::dates::{self, Dates, Readings};
use super::log_columns::{Columns, QUERY, Used, is_of_other_things, is_query, no_user_column};
use super::log_columns::{SEARCH_CONSOLE, is_of_unknown_language};
use super::proxies::{Origin, Proxies};
use super::staff::is_staff_page;
use super::{access_log, address, kept_log};
use crate::error::{Error, Result};
use crate::plain::Search;
use crate::source::bytes::input::Text;
use crate::source::bytes::partitions;
use crate::source::bytes::walk::{Faults, Found, Walk};
use crate::source::formats::table::{self, Layout, Sample};
use crate::source::names::is_named;
use crate::source::report::{Report, RowCount};
use crate::source::sources::Reading;
use crate::source::summary::{excerpt, plural};
use crate::source::totals::Totals;
use crate::source::waiting::Waiting;

/// The share of a headerless file's rows that must have a shape for the file to have it.
const CONSISTENT: f32 = 0.8;

/// A table's rows wait in memory up to this many bytes, until the order of its dates and its proxies are known.
const WAITING: usize = 8 << 20;

/// What analytics write where they have no search to show.
const NO_SEARCH: [&str; 5] = ["(not set)", "(not provided)", "(other)", "(none)", "(unknown)"];

pub type Visit<'a> = &'a mut dyn FnMut(Search) -> Result<()>;

/// Every search in the logs at `paths`.
pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report) -> Result<Vec<Search>> {
    let mut searches = Vec::new();
    each(paths, reading, report, &mut |search| {
        searches.push(search);
        Ok(())
    })?;
    Ok(searches)
}

pub fn each(paths: &[PathBuf], reading: &Reading, report: &mut Report, visit: Visit) -> Result<()> {
    for path in paths {
        let visit = &mut |found, report: &mut Report| read_file(found, reading, report, visit);
        Walk { faults: Faults::Refuse, visit }.source(path, report)?;
        report.end_source(path, "search");
    }
    Ok(())
}

pub fn read_file(found: Found, reading: &Reading, report: &mut Report, visit: Visit) -> Result<()> {
    let Found { input, name, in_folder, .. } = found;
    input.with_text(reading, report, |text, report| read_text(text, &name, in_folder, reading, report, visit))
}

fn read_text(
    text: Text,
    place: &str,
    in_folder: bool,
    reading: &Reading,
    report: &mut Report,
    visit: Visit,
) -> Result<()> {
    let (path, is_kept, mut used) = (text.path.clone(), kept_log::is_kept(&text), Used::default());
    let (mut searches, mut without_user) = (0, 0);
    let visit = &mut |search: Search| {
        searches += 1;
        without_user += usize::from(search.user.is_empty());
        visit(Search { user: address::user(&search.user).into(), ..search })
    };
    let (format, understood) = if is_kept {
        kept_log::read(text, visit).map(|()| ("a kept upload", "as it was first read".into()))?
    } else if access_log::is_access_log(&text) {
        ("an access log", access_log::read(text, reading, report, visit)?)
    } else {
        match layout(&text, in_folder, reading)? {
            Shape::Table(layout) => {
                let format = layout.format(&text);
                read_table(text, place, &layout, reading, report, &mut used, visit)?;
                used.check_user_column(reading.user_column.as_deref(), &path)?;
                (format, used.summary())
            }
            Shape::List if access_log::has_requests(text.head()) => {
                let problem =
                    "an access log in a format that is not read; have the server write the combined format, or JSON";
                return Err(Error::input(&path, Some(1), problem));
            }
            Shape::List => {
                read_list(text, &mut |search| match &reading.user_column {
                    Some(wanted) => Err(no_user_column(
                        &path,
                        wanted,
                        "it is a plain list, so give it columns or leave the flag out",
                    )),
                    None => visit(search),
                })?;
                ("a list of queries", "no user".into())
            }
            Shape::Other(header) => {
                let problem = format!(
                    "no column of searches among {}; if there is one, name them all, as in --log-columns user,time,query",
                    crate::source::summary::quoted(&header, ", ")
                );
                if !in_folder {
                    return Err(Error::input(&path, None, problem));
                }
                report.skip(&Error::input(&path, None, problem));
                return Ok(());
            }
        }
    };
    report.summary.items += searches;
    if searches > 0 {
        report.log(&path, &format!("{format}, {}; {understood}", plural(searches, "search")), without_user);
    }
    Ok(())
}

fn read_list(text: Text, visit: Visit) -> Result<()> {
    // `sort | uniq -c` writes counts first, and pads them.
    let counted = |line: &str| {
        line.strip_prefix(' ')?
            .trim_start()
            .split_once(' ')
            .and_then(|(n, query)| Some((n.parse().ok()?, query.to_owned())))
    };
    let all_counted = text.head().lines().take(100).all(|line| line.trim().is_empty() || counted(line).is_some());
    text.each_line(|_, line| {
        let (count, query) = counted(line).filter(|_| all_counted).unwrap_or_else(|| (1, line.into()));
        visit(Search { count, ..Search::new(query) })
    })
}

fn read_table(
    text: Text,
    place: &str,
    layout: &Layout,
    reading: &Reading,
    report: &mut Report,
    used: &mut Used,
    visit: Visit,
) -> Result<()> {
    let path = text.path.clone();
    let mut rows = RowCount::new(&path, report);
    let (mut waiting, mut dates) = (Waiting::new(WAITING), Dates::default());
    let (mut totals, mut proxies) = (Totals::default(), Proxies::default());
    // A folder may say who searched. One such as `date=` says less than the rows do.
    let mut users = partitions::of(&path, place);
    users.retain(|field| Columns::of(std::slice::from_ref(field), reading.user_column.as_deref()).user.is_some());
    layout.each_row(text, |line, row| {
        let read = row.and_then(|mut row| {
            row.extend_from_slice(&users);
            let columns = Columns::of(&row, reading.user_column.as_deref());
            used.note(&row, &columns);
            let cell = |at: Option<usize>| at.map_or("", |at| row[at].1.as_str());
            let origin = columns.address.or(columns.forwarded_for).or(columns.session).map(|_| {
                (proxies.note(cell(columns.address), cell(columns.forwarded_for)), cell(columns.session).to_owned())
            });
            let (search, time) = search(&row, &columns, reading)?;
            Ok((search, time, origin, is_staff_page(cell(columns.page))))
        });
        let Some((search, time, origin, is_by_staff)) = rows.row(line, read) else { return Ok(()) };
        let is_search =
            !search.query.is_empty() && search.count > 0 && !NO_SEARCH.contains(&&*search.query) && !is_by_staff;
        let is_held = |totals: &mut Totals<_>| {
            search.person().is_empty()
                && totals.holds(&search.query, search.count.into(), || (search.hits, search.clone(), time, None))
        };
        if is_search && !is_held(&mut totals) {
            dates.add(line, time);
            waiting.push(&(search.hits, search, time, origin))?;
        }
        Ok(())
    })?;
    totals.finish().try_for_each(|row| waiting.push(&row))?;
    rows.finish()?;
    let settled = dates.settle(&path)?;
    // A session that moves to another address, as a telephone's does, stays with its first.
    let mut first_addresses = HashMap::<String, String>::default();
    for row in waiting.rows()? {
        let (hits, mut search, time, origin): (_, Search, _, Option<(Origin, String)>) = row?;
        if let Some((origin, session)) = origin {
            let visitor = proxies.visitor(origin);
            search.user = match (visitor.is_empty(), session.is_empty()) {
                (false, false) => first_addresses.entry(session).or_insert(visitor).clone(),
                (false, true) => visitor,
                (true, _) => first_addresses.get(&session).cloned().unwrap_or(session),
            };
        }
        visit(Search { hits, time: settled(time), ..search })?;
    }
    Ok(())
}

enum Shape {
    Table(Layout),
    List,
    /// A table with this header, which counts something else. Search Console exports several beside its searches.
    Other(Vec<String>),
}

fn layout(text: &Text, in_folder: bool, reading: &Reading) -> Result<Shape> {
    if table::is_json(text) {
        return Ok(Shape::Table(Layout::Json));
    }
    let samples = Sample::all(text, reading);
    let is_header =
        |row: &[String]| row.iter().any(|name| is_query(name)) && row.iter().all(|name| table::count(name).is_err());
    // In a plain list a line may well be `search`. A lone header is `query`, or comes first.
    let is_sure = |row: &[String]| is_header(row) && (row.len() > 1 || is_named(&row[0], &QUERY[..8]));
    if let Some(layout) = table::find_header(&samples, is_sure) {
        return Ok(Shape::Table(Layout::Delimited(layout)));
    }
    let columns = &reading.log_columns;
    if !columns.is_empty() {
        if !is_header(columns) {
            return Err(Error::Invalid("--log-columns must name a `query` column, as in user,time,query".into()));
        }
        let fits = |sample: &&Sample| (sample.share(|row| row.len() == columns.len()) * 1e3) as u32;
        let layout = samples.iter().rev().max_by_key(fits).map(|sample| sample.with_columns(columns));
        return Ok(layout.map_or(Shape::List, |layout| Shape::Table(Layout::Delimited(layout))));
    }
    // Its tables of pages and countries look just the same, so one in a folder is not guessed at.
    if let Some(layout) = table::find_header(&samples, is_of_unknown_language).filter(|_| !in_folder) {
        return Ok(Shape::Table(Layout::Delimited(layout.renamed(&SEARCH_CONSOLE))));
    }
    if let Some(other) = table::find_header(&samples, |row| is_of_other_things(row) || is_of_unknown_language(row)) {
        return Ok(Shape::Other(other.columns));
    }
    for sample in &samples {
        for (at, columns) in [(1, ["query", "count"]), (0, ["count", "query"])] {
            if sample.share(|row| row.len() == 2 && table::count(&row[at]).is_ok()) >= CONSISTENT {
                return Ok(Shape::Table(Layout::Delimited(sample.with_columns(&columns))));
            }
        }
        let is_table = sample.separator == b'\t' || sample.rows.len() > 2;
        if is_table && sample.share(|row| row.len() > 1) >= CONSISTENT {
            let problem =
                "the file has columns but no header that names `query`; name them, as in --log-columns user,time,query";
            return Err(Error::input(&text.path, Some(1), problem));
        }
    }
    Ok(Shape::List)
}

/// A row's search, and its time.
fn search(row: &[(String, String)], columns: &Columns, reading: &Reading) -> Result<(Search, Readings), String> {
    let cell = |at: Option<usize>| at.map(|at| row[at].1.as_str());
    let filled = |at| cell(at).filter(|value| !value.is_empty());
    let mut search = Search::new(cell(columns.query).ok_or("no `query`; give each row one")?);
    if search.query.matches('\n').count() > 1 {
        return Err("a quote runs on over several lines; close it, or double it".into());
    }
    search.user = if columns.counts_people { Search::PEOPLE } else { filled(columns.user).unwrap_or_default() }.into();
    if let Some(error) = filled(columns.clicked).filter(|value| value.starts_with('#') && value.ends_with(['!', '?'])) {
        return Err(format!("`{}` is a spreadsheet's error; write 1 for a click and 0 for none", excerpt(error)));
    }
    let is_null = |value: &str| {
        ["", "null", "none", "na", "n/a", "nan", "-", r"\N"].iter().any(|null| value.eq_ignore_ascii_case(null))
    };
    search.document = cell(columns.document).filter(|id| !is_null(id)).map(String::from);
    let is_click = |value: &str| {
        let no = ["", "false", "f", "no", "n", "null", "none", "na", "nan", "falsch", "faux", "falso"];
        !is_named(value, &no) && table::count(value) != Ok(0)
    };
    search.clicked = cell(columns.clicked).map(is_click).or(columns.document.map(|_| search.document.is_some()));
    // An export of totals has no use for its other columns in a row that is no search.
    if search.query.is_empty() {
        return Ok((search, [None; 2]));
    }
    if let Some(count) = filled(columns.count) {
        search.count = table::count(count)?.try_into().unwrap_or(u32::MAX);
    }
    if let Some(hits) = filled(columns.hits) {
        search.hits = table::count(hits).ok().map(|hits| hits.try_into().unwrap_or(u32::MAX));
    }
    let Some(written) = filled(columns.time) else { return Ok((search, [None; 2])) };
    let times = match (dates::read(written, reading), filled(columns.date)) {
        ([None, None], Some(date)) => dates::read(&format!("{date} {written}"), reading),
        (times, _) => times,
    };
    if times == [None; 2] {
        return Err(format!("`{}` is not a time; write it as 2026-01-31T14:05:00Z", excerpt(written)));
    }
    Ok((search, times))
}
