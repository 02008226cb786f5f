//! The files of a folder never import each other in a circle, so there is an order to read them in.
//!
//! A folder's `mod.rs` counts as one of its files, and so does each folder inside it, taken whole.
//! Any path to another module is an import, in a `use` or in code. Test modules are left out,
//! and so are the public names of `lib.rs`, which the command line uses as any program would.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names that lead from the crate's root to a module or an item.
type Route = Vec<String>;

/// For each file of one folder, the others that it imports.
type Imports = BTreeMap<String, BTreeSet<String>>;

const FOLDER_FILE: &str = "mod";
const TEST_MODULE: [&str; 8] = ["#", "[", "cfg", "(", "test", ")", "]", "mod"];

#[test]
fn no_folder_has_a_circle_of_imports() {
    let mut files = Vec::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    read_files(&root, &root, &mut files);
    assert!(files.iter().any(|(path, _)| path == "text/mod.rs"));
    let circles = circles(&files);
    assert!(circles.is_empty(), "move what these files share into a file of its own:\n{}", circles.join("\n"));
}

#[test]
fn no_stage_of_a_query_knows_how_files_are_read_or_stored() {
    let mut files = Vec::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for stage in
        ["evidence", "snapshot", "query", "lattice", "propose", "offer", "rank", "results", "answer", "speller"]
    {
        read_files(&root, &root.join(stage), &mut files);
    }
    assert!(files.iter().any(|(_, code)| code.contains("crate::plain")));
    for (path, code) in &files {
        let code = code.split("#[cfg(test)]").next().unwrap();
        assert!(["crate::source", "crate::builder", "crate::store"].iter().all(|path| !code.contains(path)), "{path}");
    }
}

#[test]
fn made_up_circles_are_found() {
    let siblings = ["src/room: a -> b -> a"];
    check("", "use super::b::B;", "use super::a::A;", &siblings);
    check("", "use crate::room::{b::{self, B}};", "fn f() { super::a::f() }", &siblings);
    check("", "mod inner { use super::super::b; }", "use crate::{other, room::a};", &siblings);
    check("", "#[cfg(test)] mod tests { const C: char = '{'; } use super::b;", "use super::a;", &siblings);
    let parent = ["src/room: a -> mod -> a"];
    check("pub use a::A;", "use super::Shared;", "", &parent);
    check("use self::a::A;", "use super::*;", "", &parent);
    check("fn f() { a::f() }", "use crate::room::Shared;", "", &parent);
    check("pub use b::B;", "use super::B;", "use super::a::A;", &["src/room: a -> mod -> b -> a"]);
    let folders = [("hall/a.rs", "use crate::room::b;"), ("room/b.rs", "use crate::hall::a;")];
    assert_eq!(circles(&folders.map(|(path, code)| (path.into(), code.into()))), ["src/: hall -> room -> hall"]);
}

#[test]
fn tests_comments_and_strings_make_no_circle() {
    check("", "use super::Shared;", "use super::{Shared, a};", &[]);
    check("pub use a::A;", "pub(super) struct A; pub(in crate::room) struct B;", "", &[]);
    check("pub use a::A;", "mod inner { use super::A; }", "", &[]);
    check("", "use super::b;", "#[cfg(test)]\nmod tests { use crate::room::a; }", &[]);
    check("", "use super::b;", "// super::a\n/* super::a */ f(\"\\\" super::a\", r#\"\" super::a\"#);", &[]);
}

/// Checks the circles of a folder `room` that holds `mod.rs`, `a.rs` and `b.rs`.
#[track_caller]
fn check(parent: &str, a: &str, b: &str, expected: &[&str]) {
    let files = [("room/mod.rs", parent), ("room/a.rs", a), ("room/b.rs", b)];
    assert_eq!(circles(&files.map(|(path, code)| (path.into(), code.into()))), expected);
}

fn read_files(root: &Path, folder: &Path, files: &mut Vec<(String, String)>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            read_files(root, &path, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs") {
            let name = path.strip_prefix(root).unwrap().to_str().unwrap();
            files.push((name.into(), std::fs::read_to_string(&path).unwrap()));
        }
    }
}

/// One circle for each folder that has any. A file is its path under `src/` and its code.
fn circles(files: &[(String, String)]) -> Vec<String> {
    let modules: BTreeSet<Route> = files.iter().map(|(path, _)| module_of(path)).collect();
    let mut folders: BTreeMap<Route, Imports> = BTreeMap::new();
    for (path, code) in files {
        let from = module_of(path);
        for mut to in routes(&from, &tokens(code), &modules) {
            while !to.is_empty() && !modules.contains(&to) {
                to.pop();
            }
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            if from != to && !to.is_empty() {
                let file = |module: &Route| module.get(shared).cloned().unwrap_or(FOLDER_FILE.into());
                folders.entry(from[..shared].to_vec()).or_default().entry(file(&from)).or_default().insert(file(&to));
            }
        }
    }
    let mut circles = Vec::new();
    for (folder, imports) in &folders {
        let (mut trail, mut seen) = (Vec::new(), BTreeSet::new());
        if let Some(circle) = imports.keys().find_map(|file| circle_from(file, imports, &mut trail, &mut seen)) {
            circles.push(format!("src/{}: {circle}", folder.join("/")));
        }
    }
    circles
}

/// Searches depth first for an import that leads back to a file on the `trail`.
fn circle_from<'a>(
    file: &'a str,
    imports: &'a Imports,
    trail: &mut Vec<&'a str>,
    seen: &mut BTreeSet<&'a str>,
) -> Option<String> {
    if let Some(start) = trail.iter().position(|&earlier| earlier == file) {
        return Some(format!("{} -> {file}", trail[start..].join(" -> ")));
    }
    if !seen.insert(file) {
        return None;
    }
    trail.push(file);
    for next in imports.get(file).into_iter().flatten() {
        if let Some(circle) = circle_from(next, imports, trail, seen) {
            return Some(circle);
        }
    }
    trail.pop();
    None
}

fn module_of(path: &str) -> Route {
    if path == "lib.rs" {
        return Route::new();
    }
    path.trim_end_matches(".rs").split('/').filter(|&name| name != FOLDER_FILE).map(String::from).collect()
}

/// Every path in a file that leads into this crate, spelled from the crate's root.
fn routes<'a>(module: &Route, mut tokens: &'a [&'a str], modules: &BTreeSet<Route>) -> Vec<Route> {
    let (mut routes, mut module, mut depth) = (Vec::new(), module.clone(), 0);
    // The depth of braces at which each open inline module began.
    let mut inline = Vec::new();
    while let Some(&token) = tokens.first() {
        if tokens.starts_with(&TEST_MODULE) {
            tokens = after_item(tokens);
        } else if let ["pub", "(", "in", ..] = tokens {
            tokens = &tokens[tokens.iter().position(|&token| token == ")").unwrap()..];
        } else if let ["mod", name, "{", rest @ ..] = tokens {
            module.push(name.to_string());
            inline.push(depth);
            depth += 1;
            tokens = rest;
        } else if tokens.get(1) == Some(&"::") && token.starts_with(is_name) {
            let child = [module.as_slice(), &[token.into()]].concat();
            let mut found = Vec::new();
            tokens = read_path(tokens, module.clone(), &mut found);
            if matches!(token, "crate" | "super" | "self") || modules.contains(&child) {
                routes.append(&mut found);
            }
        } else {
            if token == "{" {
                depth += 1;
            } else if token == "}" {
                depth -= 1;
                if inline.pop_if(|began| *began == depth).is_some() {
                    module.pop();
                }
            }
            tokens = &tokens[1..];
        }
    }
    routes
}

/// Follows one path from `route`, into each branch of its braces, and returns what comes after it.
fn read_path<'a>(mut tokens: &'a [&'a str], mut route: Route, found: &mut Vec<Route>) -> &'a [&'a str] {
    if tokens[0] == "{" {
        tokens = &tokens[1..];
        while tokens[0] != "}" {
            tokens = match tokens[0] {
                "," => &tokens[1..],
                "as" => &tokens[2..],
                _ => read_path(tokens, route.clone(), found),
            };
        }
        return &tokens[1..];
    }
    match tokens[0] {
        "crate" => route.clear(),
        "super" => route.truncate(route.len().saturating_sub(1)),
        "self" => {}
        name => route.push(name.into()),
    }
    if tokens.get(1) == Some(&"::") {
        return read_path(&tokens[2..], route, found);
    }
    found.push(route);
    &tokens[1..]
}

/// What follows the item that the tokens begin with.
fn after_item<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "{" => depth += 1,
            "}" if depth > 1 => depth -= 1,
            "}" => return &tokens[at + 1..],
            ";" if depth == 0 => return &tokens[at + 1..],
            _ => {}
        }
    }
    &[]
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Names, `::` and single marks, without comments and literals.
fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = code.chars().next() {
        if let Some(rest) = after_comment_or_literal(code) {
            code = rest;
            continue;
        }
        let length = if is_name(first) {
            code.find(|c| !is_name(c)).unwrap_or(code.len())
        } else if code.starts_with("::") {
            "::".len()
        } else {
            first.len_utf8()
        };
        if !first.is_whitespace() {
            tokens.push(&code[..length]);
        }
        code = &code[length..];
    }
    tokens
}

/// If the code begins with a comment, a string or a character, what follows that.
fn after_comment_or_literal(code: &str) -> Option<&str> {
    if code.starts_with("//") {
        return Some(code.split_once('\n').map_or("", |(_, rest)| rest));
    }
    if code.starts_with("/*") {
        return Some(code.split_once("*/")?.1);
    }
    if let Some(raw) = code.strip_prefix('r').or(code.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let end = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        return Some(quoted.strip_prefix('"')?.split_once(&end)?.1);
    }
    let mut chars = code.chars();
    let quote = chars.next().filter(|&c| c == '"' || c == '\'')?;
    let is_lifetime = quote == '\'' && !code.starts_with("'\\") && code.chars().nth(2) != Some('\'');
    if is_lifetime {
        return None;
    }
    while let Some(c) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if c == quote {
            break;
        }
    }
    Some(chars.as_str())
}
