//! `respell index`.

use std::path::Path;
use std::time::Instant;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use tokio_stream::{Stream, StreamExt};

use super::connect::{AdminClient, Target};
use super::engine::Pulls;
use super::failure::Outcome;
use super::flags::{ReadingArgs, name_and_value};
use super::output::{plural, warn};
use super::upload;
use crate::language;
use crate::plain::Role;
use crate::proto::upload_and_reindex_request::Part;
use crate::source::Sources;
use crate::source::summary::quoted;
use crate::{Error, proto};

#[derive(clap::Args)]
#[command(
    after_help = "Each source flag may repeat, and a path may be a folder, an archive, compressed, or - for standard input.
The index keeps each source, flag and setting that is not named, unless --afresh is given.

Examples:
  respell index --corpus ~/Mail
  respell index --corpus products.csv --field title=3 --field description --log searches.csv
  respell index --corpus opensearch+https://search.example/products
  respell index --corpus feed.xml --log access.log.gz --dry-run
  respell index --log old.tsv --log-columns user,time,query"
)]
pub struct Args {
    /// Documents: mail, CSV, Excel, Parquet, JSON, XML, HTML, Markdown or text; or a search engine's index, as
    /// opensearch+URL, elasticsearch+URL or meilisearch+URL
    #[arg(long, value_name = "PATH")]
    corpus: Vec<String>,
    /// A query log: a table with a `query` column, a list, or an access log
    #[arg(long, value_name = "PATH")]
    log: Vec<String>,
    /// Lines of n-gram<TAB>count
    #[arg(long, value_name = "PATH")]
    counts: Vec<String>,
    /// A word list or a Hunspell .dic file
    #[arg(long, value_name = "PATH")]
    lexicon: Vec<String>,
    /// Word frequencies of the language: `auto` for those of an installed wordfreq, one of its files, or lines of word<TAB>count
    #[arg(long, value_name = "PATH")]
    background: Vec<String>,
    /// Rules in TOML, as `respell rules` prints them, or the synonyms.txt of Solr or Elasticsearch
    #[arg(long, value_name = "PATH")]
    rules: Vec<String>,
    #[command(flatten)]
    fields: FieldArgs,
    /// Change one of the index's settings, such as log-weight=2
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_value)]
    set: Vec<(String, String)>,
    /// Forget the documents, searches and rules that came as live changes
    #[arg(long)]
    drop_live: bool,
    /// Start from no earlier source, flag or setting
    #[arg(long)]
    afresh: bool,
    /// Go on even if the corpus that is read again seems cut short
    #[arg(long)]
    force: bool,
    /// The memory to count in; past it, counting spills to the temporary folder
    #[arg(long, value_name = "MB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(16..))]
    memory: u32,
    /// Show the first few documents and searches as they are read, and build nothing
    #[arg(long, conflicts_with = "on_server")]
    dry_run: bool,
    /// With --server: the paths are on the server's disk, so upload nothing
    #[arg(long, requires = "server")]
    on_server: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

#[derive(clap::Args)]
pub struct FieldArgs {
    /// Index only the named fields, each counted TRUST times [default: 1]
    #[arg(long, value_name = "NAME[=TRUST]", value_parser = field)]
    field: Vec<(String, u32)>,
    /// Count one field this many times, or 0 to leave it out, and keep the others
    #[arg(long, value_name = "NAME=TRUST", value_parser = field)]
    trust: Vec<(String, u32)>,
    /// Let requests filter by this field's values; | parts several in one cell
    #[arg(long, value_name = "FIELD")]
    filterable: Vec<String>,
    /// This field says who may see a document; --filterable implies it for usual names such as acl
    #[arg(long, value_name = "FIELD")]
    permission: Vec<String>,
    /// Weigh each document by this field's number, such as its sales
    #[arg(long, value_name = "FIELD")]
    boost: Option<String>,
    /// Keep this field's value, such as a link, a picture or a price, to return with a result
    #[arg(long, value_name = "FIELD")]
    show: Vec<String>,
    /// What the links of pages start with, such as https://example.org/docs/
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// The field that names each document [default: one such as id, sku or objectID]
    #[arg(long, value_name = "FIELD")]
    id: Vec<String>,
    /// Read only the rows with this value, or with any if it is *, whether or not they look published
    #[arg(long = "where", value_name = "FIELD=VALUE", value_parser = name_and_value)]
    only_where: Vec<(String, String)>,
    /// Leave out the files in folders that match, such as 'drafts/**'
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
}

impl FieldArgs {
    pub fn add_to(self, sources: proto::Sources) -> proto::Sources {
        let others = (!self.field.is_empty()).then(|| ("*".to_owned(), 0));
        let fields = others.into_iter().chain(self.field).chain(self.trust).collect();
        let only_where = self.only_where.iter().map(|(field, value)| format!("{field}={value}")).collect();
        let (filterable, boost) = (self.filterable, self.boost.unwrap_or_default());
        let (show, base_url) = (self.show, self.base_url.unwrap_or_default());
        proto::Sources {
            fields,
            filterable,
            permissions: self.permission,
            boost,
            show,
            base_url,
            ids: self.id,
            only_where,
            exclude: self.exclude,
            ..sources
        }
    }
}

fn field(text: &str) -> Result<(String, u32), String> {
    let (name, trust) = text.split_once('=').unwrap_or((text, "1"));
    Ok((
        name.into(),
        trust.parse().ok().filter(|&trust| trust <= 1_000).ok_or("trust is a whole number from 0 to 1000")?,
    ))
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    let Args {
        corpus,
        log,
        counts,
        lexicon,
        background,
        rules,
        fields,
        set,
        drop_live,
        afresh,
        force,
        memory,
        dry_run,
        on_server,
        reading,
    } = args;

    let sources =
        fields.add_to(proto::Sources { corpus, log, counts, lexicon, background, rules, ..reading.sources() });
    let (mut sources, start) = (Sources::try_from(sources)?, Instant::now());
    let (has_paths, is_local) = (sources.paths().next().is_some(), target.server.is_none());
    let mut pulls = check_sources(&mut sources, on_server)?;
    if dry_run && has_paths {
        pulls.run_for(&mut sources, &Sources::default())?;
        return super::dry_run::run(&sources);
    }
    let (store, is_new) = (target.store_path(), is_local && !target.store_path().exists());
    if !has_paths && (dry_run || is_new) {
        return Err("there is nothing to index; name a source with --corpus, --log, --counts or --lexicon"
            .to_owned()
            .into());
    }
    // A pull that fails is to leave no empty store behind.
    if is_new {
        pulls.run_for(&mut sources, &Sources::default())?;
    }
    let mut admin = target.admin(has_paths).await?;
    let may_pull_again = is_local && sources.corpus.is_empty() && Pulls::are_known_to(store);
    if !is_new && (may_pull_again || !pulls.is_empty()) {
        let earlier = if afresh { Sources::default() } else { earlier_sources(&mut admin, target.index()).await? };
        if may_pull_again {
            pulls = Pulls::again(store, &earlier.corpus)?;
        }
        pulls.run_for(&mut sources, &earlier)?;
    }
    if is_local {
        pulls.keep_in(store, &target.index(), &mut sources.corpus)?;
    }
    let request = proto::ReindexRequest {
        index: target.index(),
        sources: Some(sources.clone().into()),
        settings: set.into_iter().collect(),
        drop_live,
        afresh,
        force,
        memory_megabytes: memory,
    };
    let last = if !is_local && has_paths && !on_server {
        let message = move |part| {
            let part = match part {
                upload::Part::Start(sources) => {
                    Part::Start(proto::ReindexRequest { sources: Some((*sources).into()), ..request.clone() })
                }
                upload::Part::Chunk(chunk) => Part::Chunk(chunk),
                upload::Part::End => Part::End(proto::UploadEnd {}),
            };
            proto::UploadAndReindexRequest { part: Some(part) }
        };
        let progress = upload::uploading(sources, Pulls::default(), async |parts| {
            admin.upload_and_reindex(parts.map(message)).await
        })
        .await?;
        watch(progress?.into_inner().map(|message| Ok(message?.reindex.unwrap_or_default()))).await?
    } else {
        watch(admin.reindex(request).await?.into_inner()).await?
    };
    let (index, mut report) =
        last.index.zip(last.report).ok_or_else(|| "the server stopped before the index was built".to_owned())?;
    pulls.vouch_in(&mut report);
    warn(&report);
    let from_log = (index.users > 0).then(|| {
        format!(", searches by {}, {}", plural(index.users, "user"), plural(index.reformulations, "mined pair"))
    });
    eprintln!(
        "Built `{}` (generation {}) from {} in {:.1} s: {}, {}, {} distinct{}",
        index.name,
        index.generation,
        plural(report.files, "file"),
        start.elapsed().as_secs_f32(),
        plural(index.documents, "document"),
        plural(index.words, "word"),
        HumanCount(index.vocabulary),
        from_log.unwrap_or_default(),
    );
    if !index.language.is_empty() && index.vocabulary > 0 {
        eprintln!("Language: {}", language::name_of(&index.language));
    }
    let mut roles = Vec::new();
    for role in [Role::Title, Role::Facet, Role::Text].map(Role::name) {
        let fields = index.fields.iter().zip(&index.roles).filter(|(_, own)| *own == role);
        let fields: Vec<String> = fields.map(|(field, _)| field.clone()).collect();
        roles.extend((!fields.is_empty()).then(|| format!("{role} {}", quoted(&fields, ", "))));
    }
    if let Some(Ok(sources)) = index.sources.clone().map(Sources::try_from) {
        let fields: Vec<String> = sources.each_permission().cloned().collect();
        roles.extend((!fields.is_empty()).then(|| format!("permission {}", quoted(&fields, ", "))));
    }
    if !roles.is_empty() {
        eprintln!("Roles: {}", roles.join("; "));
    }
    let has_background = index.sources.is_some_and(|sources| !sources.background.is_empty());
    if index.language != language::Language::built_in().code() && !has_background && index.vocabulary > 0 {
        eprintln!(
            "Right words that your documents lack may be taken for typos. To keep them, run \
             `pip install wordfreq` and add --background auto"
        );
    }
    Ok(())
}

/// What an index was built from. One that is new or damaged is built as if from nothing.
async fn earlier_sources(admin: &mut AdminClient, index: String) -> Outcome<Sources> {
    let described = match admin.describe_index(proto::DescribeIndexRequest { index }).await {
        Err(status) if matches!(status.code(), tonic::Code::NotFound | tonic::Code::DataLoss) => None,
        described => described?.into_inner().index,
    };
    Ok(described.and_then(|index| index.sources).unwrap_or_default().try_into()?)
}

/// Finds the engines among some sources, and refuses a path that leads nowhere before it can leave an empty store behind.
pub fn check_sources(sources: &mut Sources, on_server: bool) -> Outcome<Pulls> {
    let pulls = Pulls::named_in(&mut sources.corpus)?;
    if on_server && !pulls.is_empty() {
        return Err("a server never calls an engine; leave out --on-server, and this command pulls it"
            .to_owned()
            .into());
    }
    for path in sources.paths().filter(|path| *path != Path::new("-")) {
        if path.to_string_lossy().contains("://") && !path.exists() {
            return Err(format!(
                "{} is a URL, and only files are read; fetch it first, as with `curl -O` or `wget -r`, or if it is a \
                 corpus in a search engine, put opensearch+, elasticsearch+ or meilisearch+ before it",
                path.display()
            )
            .into());
        }
        if !on_server {
            path.metadata().map_err(Error::io(path))?;
        }
    }
    Ok(pulls)
}

/// Shows a progress bar, and gives the last message.
async fn watch(
    mut messages: impl Stream<Item = Result<proto::ReindexResponse, tonic::Status>> + Unpin,
) -> Outcome<proto::ReindexResponse> {
    let style =
        ProgressStyle::with_template("{spinner} [{bar:30}] {percent:>3}% {msg}").expect("the template is valid");
    let bar = ProgressBar::new(1_000)
        .with_style(style.progress_chars("=> "))
        .with_finish(indicatif::ProgressFinish::AndClear);
    bar.enable_steady_tick(std::time::Duration::from_millis(120));
    let mut last = proto::ReindexResponse::default();
    while let Some(message) = messages.next().await {
        last = message?;
        let progress = last.progress.unwrap_or_default();
        bar.set_position((progress.done * 1e3) as u64);
        bar.set_message(format!("{:?}, {}", progress.phase(), plural(progress.documents, "document")));
    }
    Ok(last)
}
