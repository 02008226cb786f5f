//! Finds the generator that makes a site of a source file, by its file of settings.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generator {
    Docusaurus,
    Hugo,
    Jekyll,
    MdBook,
    MkDocs,
    Sphinx,
    VitePress,
}

/// Each generator's files of settings, and the folder beside those that holds its pages.
const PROJECTS: [(Generator, &[&str], &str); 7] = [
    (Generator::MkDocs, &["mkdocs.yml", "mkdocs.yaml"], "docs"),
    (Generator::Docusaurus, &["docusaurus.config.js", "docusaurus.config.ts", "docusaurus.config.mjs"], "docs"),
    (Generator::Sphinx, &["conf.py"], ""),
    (Generator::MdBook, &["book.toml"], "src"),
    (Generator::Jekyll, &["_config.yml"], ""),
    (Generator::VitePress, &[".vitepress/config.ts", ".vitepress/config.mts", ".vitepress/config.js"], ""),
    (Generator::Hugo, HUGO_SETTINGS, "content"),
];
#[rustfmt::skip]
const HUGO_SETTINGS: &[&str] = &[
    "hugo.toml", "hugo.yaml", "hugo.json", "config.toml", "config.yaml", "config/_default/hugo.toml",
    "config/_default/hugo.yaml", "config/_default/config.toml",
];
/// Settings are looked for so far above the folder that is named, which may be `content/en/docs`.
const FOLDERS_ABOVE: usize = 3;
/// A larger file is no site's settings, and is not read again for each page.
const LARGEST_SETTINGS: u64 = 1 << 20;

pub struct Project {
    pub generator: Generator,
    pub folder: PathBuf,
    /// The folder of its pages.
    pub content: PathBuf,
    /// Its settings, without the lines that are comments. Several are programs, so they are only searched.
    settings: String,
}

impl Project {
    /// The project of a page that lies `depth` steps inside the folder that is named.
    pub fn of(page: &Path, depth: usize) -> Option<Self> {
        let named = page.ancestors().nth(depth)?;
        let nearest = page.ancestors().skip(1).take(depth + FOLDERS_ABOVE).find_map(Self::at);
        // A folder may lie in a project, and be no part of its site.
        let project = nearest.filter(|project| project.folder.starts_with(named) || page.starts_with(&project.content));
        project.or_else(|| {
            // A folder that was uploaded has come without the settings.
            let has = |name: &str| page.ancestors().skip(1).take(depth).any(|folder| folder.join(name).is_file());
            let signs = [("_category_.json", Generator::Docusaurus), ("_index.md", Generator::Hugo)];
            let (_, generator) = signs.into_iter().find(|(name, _)| has(name))?;
            let folder = named.parent()?.into();
            Some(Self { generator, folder, content: named.into(), settings: String::new() })
        })
    }

    fn at(folder: &Path) -> Option<Self> {
        let is_small_file =
            |path: &PathBuf| path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_SETTINGS);
        let (generator, file, content) = PROJECTS.iter().find_map(|&(generator, names, content)| {
            let file = names.iter().map(|name| folder.join(name)).find(is_small_file)?;
            // Many other programs have a `config.toml`.
            (generator != Generator::Hugo || folder.join(content).is_dir()).then_some((generator, file, content))
        })?;
        let text = std::fs::read_to_string(file).ok()?;
        let is_comment = |line: &&str| ["#", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
        let settings = text.lines().filter(|line| !is_comment(line)).collect::<Vec<_>>().join("\n");
        let mut project = Self { generator, folder: folder.into(), content: PathBuf::new(), settings };
        project.content = folder.join(project.setting("docs_dir").unwrap_or(content));
        Some(project)
    }

    /// Whether its settings have any of these words, which are in lower case.
    pub fn mentions(&self, words: &[&str]) -> bool {
        let settings = self.settings.to_lowercase();
        words.iter().any(|word| settings.contains(word))
    }

    /// The first value that follows `name:` or `name =`.
    pub fn setting(&self, name: &str) -> Option<&str> {
        let (_, rest) = self.settings.split_once(name)?;
        let value = rest.trim_start().strip_prefix([':', '='])?.split([',', '\n', '#', '}']).next()?;
        Some(value.trim().trim_matches(['"', '\'']))
    }

    pub fn is_off(&self, name: &str) -> bool {
        self.setting(name).is_some_and(|value| value.eq_ignore_ascii_case("false"))
    }

    /// Where Docusaurus serves its folder of pages. Its blog has a setting of the same name.
    pub fn route(&self) -> Option<&str> {
        const NAME: &str = "routeBasePath";
        let Some((before, _)) = self.settings.split_once(NAME) else { return Some("docs") };
        self.setting(NAME).filter(|_| before.rfind("docs") > before.rfind("blog")).map(|route| route.trim_matches('/'))
    }
}
