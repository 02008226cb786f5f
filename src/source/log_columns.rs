//! Which columns of a log hold the query, the user, the time, the click, the count and the hits.
//!
//! Each list has the preferred name first, without letter case or punctuation.

use std::path::Path;

use super::table::{excerpt, letters};
use crate::error::{Error, Result};

pub const QUERY: &[&str] = &[
    "query",
    "searchquery",
    "querytext",
    "querystring",
    "searchterm",
    "searchterms",
    "searchtext",
    "searchphrase",
    "search",
    "q",
    "keyword",
    "keywords",
    "term",
    "terms",
    "queries",
    "topqueries",
    "text",
];
/// One person has several browsers, and more sessions and addresses still. Each of those would
/// count as another person towards the privacy threshold, so the kinds are tried in this order.
const USER: [&[&str]; 4] = [PERSON, BROWSER, SESSION, ADDRESS];
const PERSON: &[&str] = &[
    "user",
    "userid",
    "anonid",
    "uid",
    "username",
    "customerid",
    "useruuid",
    "userkey",
    "userhash",
    "personid",
    "memberid",
    "profileid",
    "accountid",
    "email",
    "emailaddress",
    "useremail",
    "customeremail",
    "emailhash",
    "hashedemail",
    "login",
    "userlogin",
    "customer",
    "member",
    "account",
    "distinctid",
    "usertoken",
];
const BROWSER: &[&str] = &[
    "visitor",
    "visitorid",
    "clientid",
    "userpseudoid",
    "pseudoid",
    "anonymousid",
    "fullvisitorid",
    "deviceid",
    "browserid",
    "cookieid",
];
const SESSION: &[&str] = &["session", "sessionid", "sessionkey", "gasessionid", "visitid", "sid"];
const ADDRESS: &[&str] = &[
    "ip",
    "ipaddress",
    "ipaddr",
    "clientip",
    "userip",
    "visitorip",
    "remoteip",
    "remoteaddr",
    "remoteaddress",
    "sourceip",
    "iphash",
    "cip",
    "xforwardedfor",
];
const TIME: &[&str] =
    &["time", "timestamp", "querytime", "datetime", "ts", "createdat", "searchedat", "eventtime", "date"];
const DATE: &[&str] = &["date", "day"];
const CLICKED: &[&str] = &["clicked", "click", "clicks", "isclicked", "hasclick", "clickurl", "clickedurl", "itemrank"];
const COUNT: &[&str] = &["count", "frequency", "freq", "searches", "totalsearches", "occurrences"];
const HITS: &[&str] = &[
    "hits",
    "nbhits",
    "numhits",
    "totalhits",
    "results",
    "numresults",
    "resultcount",
    "resultscount",
    "totalresults",
    "numfound",
];
/// Messages list this many columns at most.
const SHOWN: usize = 20;

type Cells = [(String, String)];

/// Where each part of a search stands in one row.
pub struct Columns {
    pub query: Option<usize>,
    pub user: Option<usize>,
    pub time: Option<usize>,
    pub date: Option<usize>,
    pub clicked: Option<usize>,
    pub count: Option<usize>,
    pub hits: Option<usize>,
}

impl Columns {
    /// The user is in `user_column` if that is given, and otherwise in the best of the usual
    /// columns that this row fills, so that someone who has not signed in goes by their browser.
    pub fn of(row: &Cells, user_column: Option<&str>) -> Self {
        // A nested name such as `event.query` also goes by its last part.
        let names: Vec<[String; 2]> = row
            .iter()
            .map(|(name, _)| [letters(name), name.rsplit_once('.').map_or(String::new(), |(_, last)| letters(last))])
            .collect();
        let is_named = |at: usize, known: &str| names[at].iter().any(|name| name == known);
        let first = |known: &[&str]| known.iter().find_map(|known| (0..row.len()).find(|&at| is_named(at, known)));
        let user = match user_column {
            Some(wanted) => {
                let (exact, loose) = (wanted.to_lowercase(), letters(wanted));
                let found = row.iter().position(|(name, _)| *name == exact);
                found.or_else(|| first(&[&loose]).filter(|_| !loose.is_empty()))
            }
            None => {
                let filled = |known| (0..row.len()).find(|&at| !row[at].1.is_empty() && is_named(at, known));
                USER.into_iter().flatten().copied().find_map(filled)
            }
        };
        Self {
            query: first(QUERY),
            user,
            time: first(TIME),
            date: first(DATE),
            clicked: first(CLICKED),
            count: first(COUNT),
            hits: first(HITS),
        }
    }
}

/// The columns that one log's rows were read by.
#[derive(Default)]
pub struct Used {
    /// The names under each of [`Self::PARTS`].
    names: [Vec<String>; 6],
    first_row: Vec<String>,
}

impl Used {
    const PARTS: [&str; 6] = ["user", "query", "time", "clicked", "count", "hits"];

    pub fn note(&mut self, row: &Cells, columns: &Columns) {
        if self.first_row.is_empty() {
            self.first_row = row.iter().take(SHOWN).map(|(name, _)| excerpt(name)).collect();
        }
        let places = [columns.user, columns.query, columns.time, columns.clicked, columns.count, columns.hits];
        for (names, at) in self.names.iter_mut().zip(places) {
            if let Some(name) = at.map(|at| &row[at].0)
                && names.len() < SHOWN
                && !names.contains(name)
            {
                names.push(name.clone());
            }
        }
    }

    /// Refuses a log in which no row had the column that the owner named.
    pub fn check_user_column(&self, wanted: Option<&str>, path: &Path) -> Result<()> {
        let [users, ..] = &self.names;
        let Some(wanted) = wanted.filter(|_| users.is_empty()) else { return Ok(()) };
        let remedy = match &self.first_row[..] {
            [] => "it is a plain list, so give it columns or leave the flag out".into(),
            names => format!("name one of {}", quoted(names, ", ")),
        };
        Err(Error::input(path, None, format!("no column `{}` for --user-column; {remedy}", excerpt(wanted))))
    }

    /// As in "user from `email` or `ip`, query from `q`".
    pub fn summary(&self) -> String {
        if self.first_row.is_empty() {
            return "a list of queries, with no user".into();
        }
        let mut parts = Vec::new();
        for (part, names) in Self::PARTS.iter().zip(&self.names) {
            if !names.is_empty() {
                parts.push(format!("{part} from {}", quoted(names, " or ")));
            } else if *part == "user" {
                parts.push("no user".into());
            }
        }
        parts.join(", ")
    }
}

fn quoted(names: &[String], between: &str) -> String {
    names.iter().map(|name| format!("`{}`", excerpt(name))).collect::<Vec<_>>().join(between)
}
