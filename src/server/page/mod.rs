//! The files that a browser gets: the built-in page, and `<respell-box>` as one script.

use std::sync::LazyLock;

/// The element's modules, each after those that it imports.
const MODULES: [&str; 17] = [
    include_str!("element/html.js"),
    include_str!("element/settings.js"),
    include_str!("element/style.js"),
    include_str!("element/server.js"),
    include_str!("element/recent.js"),
    include_str!("element/form.js"),
    include_str!("element/scope.js"),
    include_str!("element/text.js"),
    include_str!("element/surroundings.js"),
    include_str!("element/parts.js"),
    include_str!("element/lines.js"),
    include_str!("element/list.js"),
    include_str!("element/screen.js"),
    include_str!("element/hint.js"),
    include_str!("element/searches.js"),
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

/// The `page` token of `serve --demo`. It is no secret, and no other server takes it.
pub const DEMO_TOKEN: &str = "respell-demo-page";

const HOME: &str = include_str!("index.html");
static DEMO_HOME: LazyLock<String> =
    LazyLock::new(|| HOME.replace("<body>", &format!(r#"<body data-demo="{DEMO_TOKEN}">"#)));

/// The path, the content type and the text of each file.
pub fn files(is_demo: bool) -> [(&'static str, &'static str, &'static str); 10] {
    const SCRIPT: &str = "text/javascript; charset=utf-8";
    [
        ("/", "text/html; charset=utf-8", if is_demo { DEMO_HOME.as_str() } else { HOME }),
        ("/page.css", "text/css; charset=utf-8", include_str!("page.css")),
        ("/page.js", SCRIPT, include_str!("page.js")),
        ("/cards.js", SCRIPT, include_str!("cards.js")),
        ("/engine.js", SCRIPT, include_str!("engine.js")),
        ("/graph.js", SCRIPT, include_str!("graph.js")),
        ("/element/html.js", SCRIPT, include_str!("element/html.js")),
        ("/element/parts.js", SCRIPT, include_str!("element/parts.js")),
        ("/demo.svg", "image/svg+xml", include_str!("demo.svg")),
        ("/respell.js", SCRIPT, ELEMENT.as_str()),
    ]
}
