//! Which columns of a log hold the query, the user, the time, the click, its document, the count and the hits.
//!
//! Each list has the preferred name first, without letter case or punctuation.

use std::path::Path;

use super::proxies::FORWARDED_FOR;
use crate::error::{Error, Result};
use crate::source::formats::table::count;
use crate::source::names::{is_named, letters};
use crate::source::summary::{excerpt, quoted};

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
    "häufigstesuchanfragen",
    "requêteslesplusfréquentes",
    "consultasprincipales",
    "suchbegriff",
    "principaisconsultas",
    "consultasmaisfrequentes",
    "querypiùfrequenti",
    "meestgebruiktezoekopdrachten",
    "najczęstszezapytania",
    "популярныезапросы",
    "ençokyapılansorgular",
    "上位のクエリ",
    "热门查询",
    "熱門查詢",
    "인기검색어",
    "términodebúsqueda",
    "termederecherche",
    "termodepesquisa",
    "terminediricerca",
    "zoekterm",
    "поисковыйзапрос",
    "検索語句",
    "text",
];
/// Any other name for the query has one of these words, as `search string` and `raw_query` do.
const QUERY_WORDS: [&str; 5] = ["searched", "search", "query", "keywords", "keyword"];
/// It may have these too, and no others: `search id` and `query time` are something else.
const QUERY_FILLERS: [&str; 16] = [
    "site",
    "user",
    "raw",
    "original",
    "typed",
    "for",
    "string",
    "text",
    "terms",
    "term",
    "phrase",
    "words",
    "word",
    "input",
    "value",
    "expression",
];
/// One person has several browsers, more addresses, and more sessions still. Each of those would
/// count as another person towards the privacy threshold, so the kinds are tried in this order.
const USER: [&[&str]; 5] = [PERSON, BROWSER, ADDRESS, FORWARDED_FOR, SESSION];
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
];
/// The page on which a search was made.
const PAGE: &[&str] =
    &["pagepath", "pagelocation", "pageurl", "requesturi", "requestpath", "path", "uri", "url", "page"];
const TIME: &[&str] =
    &["time", "timestamp", "querytime", "datetime", "ts", "createdat", "searchedat", "eventtime", "date"];
const DATE: &[&str] = &["date", "day"];
const CLICKED: &[&str] = &["clicked", "click", "clicks", "isclicked", "hasclick", "clickurl", "clickedurl", "itemrank"];
/// The id of what was clicked. `product` and `item` alone may as well say which site or list was searched.
const DOCUMENT: &[&str] = &[
    "document",
    "clickeddocument",
    "clickeddocumentid",
    "clickeddoc",
    "clickeddocid",
    "clickedid",
    "clickedproduct",
    "clickedproductid",
    "clickeditem",
    "clickeditemid",
    "clickedresult",
    "clickedresultid",
    "clickedsku",
    "documentid",
    "docid",
    "resultid",
    "objectid",
    "productid",
    "itemid",
    "sku",
];
/// How many people made a search, which is what the privacy threshold counts, and else how often it was made.
const PEOPLE: &[&str] = &[
    "totalusers",
    "activeusers",
    "uniqueusers",
    "users",
    "uniquevisitors",
    "visitors",
    "nutzerinsgesamt",
    "distinctusers",
    "usercount",
    "numusers",
    "people",
    "searchers",
];
const COUNT: &[&str] = &[
    "count",
    "frequency",
    "freq",
    "totaluniquesearches",
    "uniquesearches",
    "searches",
    "totalsearches",
    "searchcount",
    "numberofsearches",
    "occurrences",
    "popularity",
    "sessions",
    "eventcount",
    "ereignisanzahl",
];
/// The counts that only an analytics report has. Its maker has told the visitors apart.
const REPORTED: &[&str] =
    &["totaluniquesearches", "uniquesearches", "popularity", "sessions", "eventcount", "ereignisanzahl"];
/// In Search Console's tables, which have impressions, a row stands for its clicks.
const CLICKS: &[&str] = &[
    "clicks",
    "urlclicks",
    "klicks",
    "clics",
    "cliques",
    "clic",
    "klikken",
    "kliknięcia",
    "клики",
    "tıklamalar",
    "クリック数",
    "点击次数",
    "點擊",
    "클릭수",
];
const IMPRESSIONS: &[&str] = &[
    "impressions",
    "impressionen",
    "impresiones",
    "impr",
    "impressões",
    "impressioni",
    "vertoningen",
    "wyświetlenia",
    "показы",
    "gösterimler",
    "表示回数",
    "展示",
    "曝光",
    "노출",
];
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
pub const SEARCH_CONSOLE: [&str; 5] = ["query", "clicks", "impressions", "ctr", "position"];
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
    pub document: Option<usize>,
    pub count: Option<usize>,
    pub hits: Option<usize>,
    pub page: Option<usize>,
    /// These three are set only where the user is one of them.
    pub address: Option<usize>,
    pub forwarded_for: Option<usize>,
    pub session: Option<usize>,
    /// Whether the row is of a report, and its count a number of people.
    pub counts_people: bool,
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
        // A row's own field comes before one that is nested in it.
        let own = |known: &[&str]| known.iter().find_map(|known| (0..row.len()).find(|&at| names[at][0] == *known));
        let first = |known: &[&str]| {
            own(known).or_else(|| known.iter().find_map(|known| (0..row.len()).find(|&at| is_named(at, known))))
        };
        // A report that compares periods has each measure twice, the latest first: `Last 3 months Clicks`.
        let measure =
            |known: &[&str]| first(known).or_else(|| (0..row.len()).find(|&at| is_measure(&row[at].0, known)));
        let is_report = measure(IMPRESSIONS).is_some() && measure(CLICKS).is_some();
        let filled = |known: &[&str]| {
            known.iter().find_map(|known| (0..row.len()).find(|&at| !row[at].1.is_empty() && is_named(at, known)))
        };
        let user = match user_column {
            Some(wanted) => named_column(row, wanted),
            // The account in an advertiser's report is their own.
            None if is_report && first(TIME).is_none() => None,
            None => USER.into_iter().find_map(filled),
        };
        let is_visit = user_column.is_none() && user.is_some() && filled(PERSON).or_else(|| filled(BROWSER)).is_none();
        let [address, forwarded_for, session] =
            [ADDRESS, FORWARDED_FOR, SESSION].map(|known| if is_visit { filled(known) } else { None });
        let clicks = measure(CLICKS).filter(|_| user.is_none() && is_report && first(COUNT).is_none());
        let people = first(PEOPLE).filter(|&at| count(&row[at].1).is_ok());
        Self {
            query: first(QUERY).or_else(|| row.iter().position(|(name, _)| is_query(name))),
            user,
            time: first(TIME),
            date: first(DATE),
            clicked: first(CLICKED).filter(|_| clicks.is_none()),
            document: first(DOCUMENT),
            count: people.or(clicks).or_else(|| first(COUNT)),
            hits: first(HITS),
            page: first(PAGE),
            address,
            forwarded_for,
            session,
            counts_people: user.is_none() && (is_report || people.or_else(|| first(REPORTED)).is_some()),
        }
    }
}

/// Whether a column's name says that it holds the query.
pub fn is_query(name: &str) -> bool {
    let name = letters(name);
    let (mut rest, mut has_query_word) = (name.as_str(), false);
    while let Some(word) = QUERY_WORDS.iter().chain(&QUERY_FILLERS).find(|word| rest.starts_with(**word)) {
        has_query_word |= QUERY_WORDS.contains(word);
        rest = &rest[word.len()..];
    }
    (has_query_word && rest.is_empty()) || QUERY.contains(&name.as_str())
}

/// Whether a column's name is one of `known`, perhaps with a period before or after it.
fn is_measure(name: &str, known: &[&str]) -> bool {
    name.split_whitespace().any(|word| is_named(word, known))
}

/// Whether a row is the header of Search Console's table of searches, in a language whose names are not known. Its
/// columns are the same in all, and one has the same name.
pub fn is_of_unknown_language(row: &[String]) -> bool {
    row.len() == SEARCH_CONSOLE.len() && row[3] == "CTR" && !row.iter().any(|name| is_named(name, CLICKS))
}

/// Whether a row is the header of a report or a log, though it names no searches.
pub fn is_of_other_things(row: &[String]) -> bool {
    let is_counted = |name: &String| {
        [&PEOPLE[..3], IMPRESSIONS, &["eventcount"]]
            .iter()
            .any(|known| is_measure(name, known) || is_named(name, known))
    };
    let is_log = row.iter().any(|name| is_named(name, &["user", "userid", "sessionid", "visitorid", "timestamp"]))
        && row.iter().all(|name| count(name).is_err());
    row.len() > 1
        && (is_log
            || row.iter().any(is_counted)
            || (is_named(&row[0], &["filter"]) && is_named(&row[1], &["value", "wert"])))
}

/// The place of the column that a flag names: exactly, or else letter case and punctuation aside.
pub fn named_column(row: &Cells, wanted: &str) -> Option<usize> {
    let (exact, loose) = (wanted.to_lowercase(), letters(wanted));
    let is_alike = |name: &str| !loose.is_empty() && is_named(name, &[&loose]);
    let place = |is_wanted: &dyn Fn(&str) -> bool| row.iter().position(|(name, _)| is_wanted(name));
    place(&|name| name == exact)
        .or_else(|| place(&|name| is_alike(name) || name.rsplit_once('.').is_some_and(|(_, last)| is_alike(last))))
}

pub fn no_user_column(path: &Path, wanted: &str, remedy: &str) -> Error {
    Error::input(path, None, format!("no column `{}` for --user-column; {remedy}", excerpt(wanted)))
}

/// The columns that one log's rows were read by.
#[derive(Default)]
pub struct Used {
    /// The names under each of [`Self::PARTS`].
    names: [Vec<String>; 7],
    first_row: Vec<String>,
    date: Option<String>,
}

impl Used {
    const PARTS: [&str; 7] = ["user", "query", "time", "clicked", "document", "count", "hits"];

    pub fn note(&mut self, row: &Cells, columns: &Columns) {
        if self.first_row.is_empty() {
            self.first_row = row.iter().take(SHOWN).map(|(name, _)| name.clone()).collect();
        }
        if self.date.is_none() {
            self.date = columns.date.map(|at| row[at].0.clone());
        }
        let places =
            [columns.user, columns.query, columns.time, columns.clicked, columns.document, columns.count, columns.hits];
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
        let Some(wanted) = wanted.filter(|_| users.is_empty() && !self.first_row.is_empty()) else { return Ok(()) };
        Err(no_user_column(path, wanted, &format!("name one of {}", quoted(&self.first_row, ", "))))
    }

    /// As in "user from `email` or `ip`, query from `q`".
    pub fn summary(&self) -> String {
        let mut parts = Vec::new();
        for (part, names) in Self::PARTS.iter().zip(&self.names) {
            if !names.is_empty() {
                parts.push(format!("{part} from {}", quoted(names, " or ")));
            } else if *part == "user" {
                parts.push("no user".into());
            }
        }
        let mut unused = self.first_row.clone();
        unused.retain(|name| !self.names.iter().flatten().chain(&self.date).any(|used| used == name));
        unused.dedup();
        if unused.is_empty() {
            parts.join(", ")
        } else {
            format!("{}; not used: {}", parts.join(", "), quoted(&unused, ", "))
        }
    }
}
