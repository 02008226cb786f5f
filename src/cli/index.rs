//! `respell index`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tokio_stream::{Stream, StreamExt};

use super::connect::Target;
use super::failure::Outcome;
use super::flags::{ReadingArgs, name_and_value};
use super::output::{plural, warn};
use crate::language;
use crate::proto::upload_and_reindex_request::Part;
use crate::server::admin::CHUNK;
use crate::source::Role;
use crate::source::bytes::folder;
use crate::source::summary::quoted;
use crate::source::{Report, Sources};
use crate::{Error, proto};

#[derive(clap::Args)]
#[command(
    after_help = "Each source flag may repeat, and a path may be a folder, an archive, compressed, or - for standard input.
With no sources, the index is built from those that it was last built from.

Examples:
  respell index --corpus ~/Mail
  respell index --corpus products.csv --field title=3 --field description --log searches.csv
  respell index --corpus feed.xml --log access.log.gz --dry-run
  respell index --log old.tsv --log-columns user,time,query"
)]
pub struct Args {
    /// Documents: mail, CSV, Excel, Parquet, JSON, XML, HTML, Markdown or text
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
    /// Word frequencies of the language: a file of wordfreq, or lines of word<TAB>count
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
    /// Weigh each document by this field's number, such as its sales
    #[arg(long, value_name = "FIELD")]
    boost: Option<String>,
}

impl FieldArgs {
    pub fn add_to(self, sources: proto::Sources) -> proto::Sources {
        let others = (!self.field.is_empty()).then(|| ("*".to_owned(), 0));
        let fields = others.into_iter().chain(self.field).chain(self.trust).collect();
        proto::Sources { fields, filterable: self.filterable, boost: self.boost.unwrap_or_default(), ..sources }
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
        memory,
        dry_run,
        on_server,
        reading,
    } = args;

    let sources =
        fields.add_to(proto::Sources { corpus, log, counts, lexicon, background, rules, ..reading.sources() });
    let (paths, start) = (Sources::try_from(sources.clone())?, Instant::now());
    let has_paths = paths.paths().next().is_some();
    // A mistyped path must not leave an empty store behind.
    for path in paths.paths().filter(|path| !on_server && *path != Path::new("-")) {
        path.metadata().map_err(Error::io(path))?;
    }
    if dry_run && has_paths {
        return super::dry_run::run(&paths);
    }
    if !has_paths && (dry_run || (target.server.is_none() && !target.store_path().exists())) {
        return Err("there is nothing to index; name a source with --corpus, --log, --counts or --lexicon"
            .to_owned()
            .into());
    }
    let request = proto::ReindexRequest {
        index: target.index(),
        sources: Some(sources),
        settings: set.into_iter().collect(),
        drop_live,
        memory_megabytes: memory,
    };
    let mut admin = target.admin(has_paths).await?;
    let last = if target.server.is_some() && has_paths && !on_server {
        let (sender, parts) = mpsc::channel(4);
        let sending = tokio::task::spawn_blocking(move || upload(request, paths, &sender));
        let progress = admin
            .upload_and_reindex(
                ReceiverStream::new(parts).map(|part| proto::UploadAndReindexRequest { part: Some(part) }),
            )
            .await;
        match sending.await.map_err(|error| error.to_string())? {
            Ok(skipped) => warn(&skipped.into()),
            Err(Error::Cancelled) => {}
            Err(error) => return Err(error.into()),
        }
        watch(progress?.into_inner().map(|message| Ok(message?.reindex.unwrap_or_default()))).await?
    } else {
        watch(admin.reindex(request).await?.into_inner()).await?
    };
    let (index, report) =
        last.index.zip(last.report).ok_or_else(|| "the server stopped before the index was built".to_owned())?;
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
    if !roles.is_empty() {
        eprintln!("Roles: {}", roles.join("; "));
    }
    let has_background = index.sources.is_some_and(|sources| !sources.background.is_empty());
    if !index.english && !has_background && index.vocabulary > 0 {
        eprintln!(
            "Right words that your documents lack may be taken for typos. To keep them, run \
             `pip install wordfreq` and add --background auto"
        );
    }
    Ok(())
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

/// Sends every source file under a relative name, and gives what was skipped.
fn upload(
    mut request: proto::ReindexRequest,
    mut sources: Sources,
    sender: &mpsc::Sender<Part>,
) -> Result<Report, Error> {
    let send = |part| sender.blocking_send(part).map_err(|_| Error::Cancelled);
    let (mut files, mut skipped): (Vec<(PathBuf, PathBuf)>, _) = (Vec::new(), Report::default());
    for (number, path) in sources.paths_mut().enumerate() {
        let name = Path::new(&number.to_string())
            .join(path.file_name().filter(|name| *name != "-").unwrap_or("input".as_ref()));
        for file in folder::files(path, &mut skipped)? {
            let inner = file.strip_prefix(&*path).unwrap_or(&file);
            // A Maildir++ folder's name starts with a dot, and would pass for a hidden one.
            let sent =
                inner.iter().fold(name.clone(), |sent, part| sent.join(part.to_string_lossy().trim_start_matches('.')));
            files.push((file, sent));
        }
        let affixes = path.with_extension("aff");
        files.extend(
            (path.extension().is_some_and(|extension| extension == "dic") && affixes.is_file())
                .then(|| (affixes, name.with_extension("aff"))),
        );
        *path = name;
    }
    request.sources = Some(sources.into());
    send(Part::Start(request))?;
    let mut renamed = folder::Renamed::default();
    for (file, sent) in files {
        let mut bytes: Box<dyn Read> = if file == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            match std::fs::File::open(&file)
                .or_else(|error| renamed.find(&file).map_or(Err(error), std::fs::File::open))
            {
                Ok(opened) => Box::new(opened),
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                    skipped.skip(&folder::vanished(&file));
                    continue;
                }
                Err(error) => return Err(Error::io(&file)(error)),
            }
        };
        loop {
            let mut data = Vec::new();
            let is_last = (&mut bytes).take(CHUNK as u64).read_to_end(&mut data).map_err(Error::io(&file))? < CHUNK;
            send(Part::Chunk(proto::FileChunk { path: sent.display().to_string(), data }))?;
            if is_last {
                break;
            }
        }
    }
    send(Part::End(proto::UploadEnd {})).map(|()| skipped)
}
