//! What documentation tools add to Markdown, and the formats that are read by way of it: reStructuredText, AsciiDoc
//! and notebooks. Only what a reader would see is kept.

use serde::Deserialize;
use serde_json::Value;

/// The marks around what is meant for a site's generator: comments of MDX, and shortcodes of Hugo and Jekyll.
const UNSEEN: [(&str, &str); 6] =
    [("{/*", "*/}"), ("{{<", ">}}"), ("{{%", "%}}"), ("{%", "%}"), ("{{", "}}"), ("<!--", "-->")];
/// No such mark is looked for over more bytes than this, so that a file of opening marks takes no longer than another.
const LONGEST_UNSEEN: usize = 2_000;
/// The directives of reStructuredText whose first line is prose or a name, and those whose body is not.
const SHOWN_DIRECTIVES: &str = "note warning tip important caution danger attention hint seealso admonition rubric topic \
    function class method attribute data exception option envvar";
const UNSEEN_DIRECTIVES: &str = "toctree index raw meta autosummary math graphviz testsetup testcleanup contents";

/// The fields above a page's first section, as in Sphinx's `:nosearch:` and Pelican's `:status: draft`.
pub fn opening_fields(page: &str) -> impl Iterator<Item = (String, String)> {
    /// A title takes up to three lines, and AsciiDoc's author and revision follow it.
    const TITLE_LINES: usize = 5;
    let lines = || page.lines().filter(|line| !line.trim().is_empty());
    let title = lines().take(TITLE_LINES).take_while(|line| !line.starts_with(':')).count();
    lines().skip(title).map_while(|line| {
        let (name, value) = line.strip_prefix(':')?.split_once(':')?;
        Some((name.to_lowercase(), if value.trim().is_empty() { "true" } else { value.trim() }.into()))
    })
}

/// A text without the stretches that `length` finds. It is asked at each `start`, with the text from there on.
fn without(text: &str, start: &[char], length: impl Fn(&str, &str) -> Option<usize>) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.find(start) {
        kept.push_str(&rest[..at]);
        let near = &rest[at..rest.floor_char_boundary(at + LONGEST_UNSEEN)];
        let unseen = length(&kept, near);
        kept.push_str(if unseen.is_some() { " " } else { &near[..1] });
        rest = &rest[at + unseen.unwrap_or(1)..];
    }
    kept + rest
}

/// The length of the comment, the shortcode, the list of attributes or the icon that a text starts with.
fn unseen_length(before: &str, text: &str) -> Option<usize> {
    if let Some((open, close)) = UNSEEN.iter().find(|(open, _)| text.starts_with(open)) {
        return Some(open.len() + text[open.len()..].find(close)? + close.len());
    }
    if let Some(rest) = text.strip_prefix(':').filter(|_| !before.ends_with(|c: char| c.is_alphanumeric() || c == ':'))
    {
        let (name, _) = rest.split_once(':')?;
        let is_icon = name.starts_with(char::is_lowercase)
            && name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b));
        return is_icon.then_some(name.len() + 2);
    }
    let (inside, _) = text.strip_prefix('{')?.split_once('}')?;
    let is_attribute = |part: &str| part.starts_with(['.', '#', ':']) || part.contains('=');
    // A heading's own anchor is left for the parser.
    let is_anchor =
        before.rsplit('\n').next().is_some_and(|line| line.starts_with('#')) && inside.trim_start().starts_with('#');
    (inside.split_whitespace().next().is_some_and(is_attribute) && !is_anchor).then_some(inside.len() + 2)
}

/// Markdown without what MDX, MkDocs, Hugo and Jekyll add to it. Blocks of code stay as they are.
pub fn plain_markdown(markdown: &str) -> String {
    let (mut plain, mut prose, mut is_code, mut is_script) = (String::new(), String::new(), false, false);
    let end_prose = |plain: &mut String, prose: &mut String| {
        plain.push_str(&without(&std::mem::take(prose), &['{', ':', '<'], unseen_length))
    };
    for line in markdown.lines() {
        let content = line.trim_start();
        let is_fence = content.starts_with("```") || content.starts_with("~~~");
        if is_fence || is_code {
            end_prose(&mut plain, &mut prose);
            is_code ^= is_fence;
            plain.extend([line, "\n"]);
            continue;
        }
        let is_import = line.starts_with("import ") && (line.contains(['\'', '"']) || line.ends_with('{'));
        is_script = !content.is_empty()
            && (is_script || is_import || line.starts_with("export const ") || line.starts_with("export default "));
        // Of a note or a tab, only the title is read.
        let title = [":::", "!!! ", "??? ", "???+ ", "=== \"", "--8<--"]
            .iter()
            .any(|mark| content.starts_with(mark))
            .then(|| content.split(['"', '[', ']']).nth(1).filter(|_| !content.starts_with('-')).unwrap_or_default());
        prose.extend([if is_script { "" } else { title.unwrap_or(line) }, "\n"]);
    }
    end_prose(&mut plain, &mut prose);
    plain
}

/// A text without the shortcodes of WordPress, such as `[caption width="300"]` and `[/caption]`.
pub fn without_shortcodes(text: &str) -> String {
    without(text, &['['], |_, text| {
        let (inside, _) = text[1..].split_once(']')?;
        let (name, attributes) = inside.split_once(' ').unwrap_or((inside, ""));
        let is_name = |name: &str| {
            !name.is_empty() && name.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit() || b"_-".contains(&b))
        };
        let is_shortcode =
            name.strip_prefix('/').map_or(is_name(name) && (attributes.contains('=') || name.contains('_')), is_name);
        is_shortcode.then_some(inside.len() + 2)
    })
}

/// A message of Slack without the ids in its `<@U024BE7LH>` and `<#C024BE7LR|general>`, or the targets of its links.
pub fn without_slack_marks(text: &str) -> String {
    without(text, &['<', '>'], |_, text| match text.strip_prefix('<') {
        Some(mark) => mark.find(['|', '>']).map(|end| end + 2),
        None => Some(1),
    })
}

/// Whether a line is a rule of one repeated mark, as under a heading.
fn is_rule(line: &str) -> bool {
    let line = line.trim_end();
    line.len() >= 3
        && line.starts_with(|c: char| c.is_ascii_punctuation())
        && line.bytes().all(|b| b == line.as_bytes()[0])
}

/// The signatures of the functions, options and the like that reStructuredText describes.
pub fn objects_of_rst(text: &str) -> impl Iterator<Item = &str> {
    const OBJECTS: [&str; 10] =
        ["function", "class", "method", "attribute", "data", "exception", "option", "envvar", "confval", "macro"];
    text.lines().filter_map(|line| {
        let (directive, signature) = line.trim().strip_prefix(".. ")?.split_once(":: ")?;
        OBJECTS.contains(&directive.rsplit(':').next()?).then_some(signature)
    })
}

pub fn of_rst(text: &str) -> String {
    let (mut lines, mut unseen_past) = (Vec::<String>::new(), None);
    let is_among = |names: &str, name: &str| names.split(' ').any(|known| Some(known) == name.rsplit(':').next());
    for line in text.lines() {
        let (content, indent) = (line.trim(), line.len() - line.trim_start().len());
        if unseen_past.is_some_and(|depth| content.is_empty() || indent > depth) {
            continue;
        }
        unseen_past = None;
        let mut shown = content;
        if let Some(rest) = content.strip_prefix("..").filter(|rest| rest.is_empty() || rest.starts_with(' ')) {
            // With no directive it is a comment or the target of a link.
            let directive = rest.trim().split_once("::").filter(|(name, _)| !name.contains(' '));
            unseen_past = directive.is_none_or(|(name, _)| is_among(UNSEEN_DIRECTIVES, name)).then_some(indent);
            shown = directive.filter(|(name, _)| is_among(SHOWN_DIRECTIVES, name)).map_or("", |(_, argument)| argument);
        } else if is_rule(content) {
            lines
                .last_mut()
                .filter(|last| !last.is_empty() && indent == 0)
                .into_iter()
                .for_each(|last| last.insert_str(0, "# "));
            shown = "";
        } else if let Some((name, value)) =
            content.strip_prefix(':').and_then(|rest| rest.split_once(':')).filter(|(_, value)| !value.starts_with('`'))
        {
            shown = if name.contains(' ') || name.starts_with("return") { value } else { "" };
        }
        lines.push(without(shown.trim(), &[':', '<'], |before, text| match text.strip_prefix('<') {
            Some(target) => target.find(">`").filter(|_| before.ends_with(' ')).map(|end| end + 2),
            None => text.find(":`").filter(|&end| end > 0 && !text[..end].contains(' ')).map(|end| end + 1),
        }));
    }
    lines.join("\n")
}

pub fn of_asciidoc(text: &str) -> String {
    let (mut lines, mut is_comment) = (Vec::new(), false);
    for line in text.lines().map(str::trim) {
        is_comment ^= line == "////";
        let is_attribute = line
            .strip_prefix(':')
            .is_some_and(|rest| rest.split_once(':').is_some_and(|(name, _)| !name.contains(' ')));
        let is_macro = line.ends_with(']')
            && (line.starts_with('[') || line.split_once("::").is_some_and(|(name, _)| !name.contains(' ')));
        if is_comment || is_attribute || is_macro || is_rule(line) || line.starts_with("//") || line == "|===" {
            lines.push(String::new());
            continue;
        }
        let line = line
            .trim_start_matches('=')
            .strip_prefix(' ')
            .filter(|_| line.starts_with('='))
            .map_or(line.into(), |heading| format!("# {heading}"));
        // Of `xref:page.adoc[text]` only the text is seen, and nothing of `{attribute}` or `<<anchor>>`.
        let words = line
            .split(' ')
            .map(|word| word.split_once('[').filter(|(target, _)| target.contains(':')).map_or(word, |(_, text)| text));
        lines.push(without(&words.collect::<Vec<_>>().join(" "), &['{', '<'], |_, text| {
            let end = if text.starts_with("<<") {
                text.find([',', '>'])?
            } else {
                text.find('}').filter(|_| text.starts_with('{'))?
            };
            (!text[..end].contains(' ')).then_some(end + 1)
        }));
    }
    lines.join("\n")
}

/// A notebook's prose and code, without its outputs and its settings.
pub fn of_notebook(text: &str) -> Result<String, String> {
    #[derive(Deserialize)]
    struct Notebook {
        cells: Vec<Cell>,
    }
    #[derive(Deserialize)]
    struct Cell {
        cell_type: String,
        #[serde(default)]
        source: Value,
    }
    let notebook: Notebook = serde_json::from_str(text).map_err(|error| {
        format!("not a notebook that can be read ({error}); save it again, as with `jupyter nbconvert --to notebook`")
    })?;
    let mut cells = Vec::new();
    for Cell { cell_type, source } in notebook.cells {
        let lines = source.as_array().map_or(std::slice::from_ref(&source), Vec::as_slice);
        let source: String = lines.iter().filter_map(Value::as_str).collect();
        match &*cell_type {
            "markdown" => cells.extend(source.lines().map(String::from).chain([String::new()])),
            "code" => cells.push(format!("~~~~\n{source}\n~~~~\n")),
            _ => {}
        }
    }
    Ok(cells.join("\n"))
}
