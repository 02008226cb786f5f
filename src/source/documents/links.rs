//! Where a site serves its pages. A link is right, or it is left out.

use std::path::Path;

use super::columns::Cells;
use super::generators::{Generator, Project};
use crate::source::formats::anchors::Style;

/// What a repository calls the folder of its one site. Any other may hold one of several.
const SITE_FOLDERS: [&str; 5] = ["doc", "docs", "site", "source", "website"];
/// The settings by which Hugo gives its pages other addresses. Zola, whose files look alike, has `base_url`.
const HUGO_ADDRESSES: [&str; 7] =
    ["permalinks", "uglyurls", "disablepathtolower", "removepathaccents", "languageinsubdir", "contentdir", "base_url"];

/// A source file's place among its site's pages, and its front matter.
struct Source<'a> {
    /// It is empty, or ends in a slash.
    folder: &'a str,
    stem: &'a str,
    extension: &'a str,
    cells: &'a [(String, String)],
}

/// The link of a page that is served as it is.
pub fn of_built(place: &str) -> String {
    let page = Source::new(place, &[]);
    if page.stem == "index" { page.folder.into() } else { place.into() }
}

/// The link of the source file at `path`, whose place in the folder that is named is `place`, and the style of its anchors.
pub fn of_source(path: &Path, place: &str, cells: &Cells) -> (Option<String>, Style) {
    let (path, depth) = (path.canonicalize().unwrap_or_else(|_| path.into()), place.split('/').count());
    let (page, project) = (Source::new(place, cells), Project::of(&path, depth));
    let style = match (page.extension, &project) {
        ("adoc" | "asciidoc", _) => Style::Unknown,
        ("rst" | "rest", _) => Style::Sphinx,
        (_, Some(project)) => style(project),
        (_, None) => Style::Agreed,
    };
    let link = match project.zip(path.ancestors().nth(depth)) {
        Some((project, named)) => in_project(&project, &path, named, cells),
        None => page.by_any_generator(),
    };
    (link, style)
}

fn style(project: &Project) -> Style {
    match project.generator {
        _ if project.mentions(&["slugify", "autoheadingid", "autoidtype", "maintaincase"]) => Style::Unknown,
        Generator::Docusaurus => Style::Docusaurus,
        Generator::Hugo => Style::Hugo,
        Generator::MkDocs if project.setting("  separator").is_some_and(|joint| joint == "_") => Style::Unknown,
        Generator::MkDocs => Style::MkDocs { reads_ids: project.mentions(&["attr_list", "extra\n"]) },
        Generator::Sphinx => Style::Sphinx,
        Generator::MdBook => Style::Agreed,
        Generator::Jekyll | Generator::VitePress => Style::Unknown,
    }
}

/// The base URL is that of the `named` folder if it has only pages, and otherwise that of the whole site.
fn in_project(project: &Project, path: &Path, named: &Path, cells: &Cells) -> Option<String> {
    let place = path.strip_prefix(&project.content).ok()?.to_str()?;
    let page = Source::new(place, cells);
    // Hugo makes no page of what lies beside an `index.md`.
    let mut folders = path.ancestors().skip(1).take(place.matches('/').count());
    if project.generator == Generator::Hugo
        && page.stem != "index"
        && folders.any(|folder| folder.join("index.md").is_file())
    {
        return None;
    }
    let link = page.link(project)?;
    if let Ok(section) = named.strip_prefix(&project.content) {
        let start = Source::new(section.join("index.md").to_str()?, &[]).link(project)?;
        return link.strip_prefix(&start).map(String::from);
    }
    let mut between = project.folder.strip_prefix(named).into_iter().flatten();
    if !between.all(|name| SITE_FOLDERS.iter().any(|usual| name == *usual)) {
        return None;
    }
    match project.generator {
        // The pages in `docs` are then those of the next version.
        Generator::Docusaurus if project.folder.join("versions.json").exists() => None,
        Generator::Docusaurus => Some(format!("{}/{link}", project.route()?).trim_start_matches('/').into()),
        _ => Some(link),
    }
}

impl<'a> Source<'a> {
    fn new(place: &'a str, cells: &'a [(String, String)]) -> Self {
        let (folder, name) = place.split_at(place.rfind('/').map_or(0, |slash| slash + 1));
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        Self { folder, stem, extension, cells }
    }

    fn cell(&self, wanted: &str) -> Option<&'a str> {
        self.cells.iter().find(|(name, value)| name == wanted && !value.is_empty()).map(|(_, value)| value.as_str())
    }

    fn parts(&self) -> impl Iterator<Item = &'a str> {
        self.folder.split_terminator('/').chain([self.stem])
    }

    /// `guide/install.md` as `guide/install/` or `guide/install.html`. One of the `indexes` stands for its folder.
    fn ending_in(&self, ending: &str, indexes: &[&str]) -> String {
        let Self { folder, stem, .. } = *self;
        if indexes.contains(&stem) { folder.into() } else { format!("{folder}{stem}{ending}") }
    }

    fn link(&self, project: &Project) -> Option<String> {
        match project.generator {
            Generator::Docusaurus => self.by_docusaurus(project),
            Generator::Hugo => self.by_hugo(project),
            Generator::Jekyll => self.by_jekyll(project),
            Generator::MdBook => Some(self.ending_in(".html", &["index", "README"])),
            Generator::MkDocs => self.by_mkdocs(project),
            Generator::Sphinx => Some(self.ending_in(".html", &["index"])),
            Generator::VitePress => {
                (!project.mentions(&["rewrites", "srcdir"])).then(|| self.ending_in(".html", &["index"]))
            }
        }
    }

    /// Generators agree on a page, unless it names its own address or has a number or a date before its name.
    fn by_any_generator(&self) -> Option<String> {
        let names_address = |name: &&str| self.cell(name).is_some_and(|value| value != self.stem);
        if ["slug", "url", "permalink", "id"].iter().any(names_address) {
            return None;
        }
        if matches!(self.extension, "rst" | "rest" | "adoc" | "asciidoc") {
            return Some(self.ending_in(".html", &["index"]));
        }
        let is_disputed = self.parts().any(|part| without_number(part) != part || part == "_posts");
        (!is_disputed).then(|| self.ending_in("/", &["index", "README", "_index"]))
    }

    fn by_mkdocs(&self, project: &Project) -> Option<String> {
        let is_plugins = (self.parts().any(|part| part == "posts") && project.mentions(&["- blog"]))
            || (self.stem.contains('.') && project.mentions(&["i18n"]));
        let ending = if project.is_off("use_directory_urls") { ".html" } else { "/" };
        (!is_plugins).then(|| self.ending_in(ending, &["index", "README"]))
    }

    fn by_jekyll(&self, project: &Project) -> Option<String> {
        if let Some(own) = self.cell("permalink") {
            return (!own.contains(':')).then(|| own.trim_start_matches('/').into());
        }
        let is_pretty = project.setting("permalink").is_some_and(|style| style == "pretty" || style.ends_with('/'));
        // Posts and collections go by patterns.
        let is_plain = !self.parts().any(|part| part.starts_with('_') || part == "README");
        is_plain.then(|| self.ending_in(if is_pretty { "/" } else { ".html" }, &["index"]))
    }

    fn by_hugo(&self, project: &Project) -> Option<String> {
        if let Some(url) = self.cell("url") {
            let is_plain = url.chars().all(|c| c.is_lowercase() || c.is_ascii_digit() || "-_./".contains(c));
            let slash = if url.ends_with('/') || url.contains('.') { "" } else { "/" };
            return is_plain.then(|| format!("{url}{slash}").trim_start_matches('/').into());
        }
        // `about.fr.md` is a translation, and releases differ on whether a section has a slug.
        let slug = self.cell("slug");
        if project.mentions(&HUGO_ADDRESSES) || self.stem.contains('.') || (slug.is_some() && self.stem == "_index") {
            return None;
        }
        let mut link = self.ending_in("/", &["index", "_index"]);
        if let Some(slug) = slug {
            link = format!("{}{slug}/", Source::new(link.trim_end_matches('/'), &[]).folder);
        }
        let link = link.to_lowercase().replace(' ', "-");
        (link.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c)) && !link.contains("--")).then_some(link)
    }

    fn by_docusaurus(&self, project: &Project) -> Option<String> {
        if self.parts().any(|part| part.starts_with('_')) || project.mentions(&["numberprefixparser"]) {
            return None;
        }
        let keeps_numbers = self.cell("parse_number_prefixes") == Some("false");
        let name = |part: &'a str| if keeps_numbers { part } else { without_number(part) };
        let mut parts: Vec<&str> = self.folder.split_terminator('/').map(name).collect();
        let own_folder = self.folder.split_terminator('/').next_back().unwrap_or_default();
        let is_index = ["index", "readme", own_folder].iter().any(|index| index.eq_ignore_ascii_case(self.stem));
        let last = match self.cell("slug") {
            Some(slug) => slug,
            None if is_index => "",
            None => self.cell("id").unwrap_or(name(self.stem)),
        };
        if last.starts_with('/') {
            parts.clear();
        }
        for part in last.split('/') {
            match part {
                "" | "." => {}
                ".." => _ = parts.pop(),
                _ => parts.push(part),
            }
        }
        let slash = if parts.is_empty() || project.is_off("trailingSlash") { "" } else { "/" };
        Some(parts.join("/") + slash)
    }
}

/// `02-install` without the number that only sorts it. `1.2-notes` and `2026-01-notes` have none.
fn without_number(name: &str) -> &str {
    const JOINTS: [char; 3] = ['-', '_', '.'];
    let rest = name.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_version = rest.strip_prefix(JOINTS).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let own = rest.trim_start().trim_start_matches(JOINTS).trim_start();
    let has_number = rest.len() < name.len() && rest.trim_start().starts_with(JOINTS) && !own.is_empty();
    if has_number && !is_version { own } else { name }
}
