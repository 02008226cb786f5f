//! The files that a browser gets: the built-in page, and `<respell-box>` as one script.

use std::sync::LazyLock;

/// The element's modules, each after those that it imports.
const MODULES: [&str; 13] = [
    include_str!("element/html.js"),
    include_str!("element/settings.js"),
    include_str!("element/style.js"),
    include_str!("element/server.js"),
    include_str!("element/recent.js"),
    include_str!("element/form.js"),
    include_str!("element/surroundings.js"),
    include_str!("element/lines.js"),
    include_str!("element/list.js"),
    include_str!("element/screen.js"),
    include_str!("element/hint.js"),
    include_str!("element/combobox.js"),
    include_str!("element/element.js"),
];

/// One script, which works as a classic one and as a module, and leaves no name in the page.
static ELEMENT: LazyLock<String> = LazyLock::new(|| {
    let mut script = String::from("(() => {\n\"use strict\";\n");
    for line in MODULES.iter().flat_map(|module| module.lines()).map(str::trim_start) {
        // Every visitor loads it, so the comments stay behind.
        if !["import ", "//", "/**", "* ", "*/"].iter().any(|start| line.starts_with(start)) {
            script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    script + "})();\n"
});

/// The path, the content type and the text of each file.
pub fn files() -> [(&'static str, &'static str, &'static str); 5] {
    [
        ("/", "text/html; charset=utf-8", include_str!("index.html")),
        ("/page.css", "text/css; charset=utf-8", include_str!("page.css")),
        ("/page.js", "text/javascript; charset=utf-8", include_str!("page.js")),
        ("/demo.svg", "image/svg+xml", include_str!("demo.svg")),
        ("/respell.js", "text/javascript; charset=utf-8", ELEMENT.as_str()),
    ]
}
