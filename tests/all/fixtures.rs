//! Small indexes, the binary, and running servers.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use respell::proto::admin_service_client::AdminServiceClient;
use respell::proto::speller_service_client::SpellerServiceClient;
use respell::{Options, Sources, Speller, Store, proto};
use tempfile::TempDir;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::Channel;

/// Property tests run from a fixed seed, so that a failure can be had again.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A scratch folder, in which the binary keeps its default store.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder whose default index has these lines as its documents.
    pub fn indexed(lines: &str) -> Self {
        let folder = Self::new();
        folder.write("corpus.txt", lines);
        folder.ok("index --corpus corpus.txt");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    /// The binary with these arguments, in which `~` stands for a space.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_respell"));
        command.args(args.split_whitespace().map(|arg| arg.replace('~', " "))).current_dir(self.0.path()).env_clear();
        command.env("TMPDIR", self.0.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &str, input: &str) -> Output {
        let mut child = self.command(args).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    }

    /// Gives the store that a command is about to make the tables of English, which take longer than most tests.
    fn lend_english(&self, args: &str) {
        const TABLES: &str = "tables/.english";
        static ENGLISH: LazyLock<Vec<u8>> = LazyLock::new(|| {
            let folder = Folder::new();
            folder.write("corpus.txt", "garden hose");
            assert!(folder.run("index --store store --corpus corpus.txt", "").status.success());
            std::fs::read(folder.path("store").join(TABLES)).unwrap()
        });
        let words: Vec<&str> = args.split_whitespace().collect();
        let makes_store = matches!(words[..], ["index" | "serve", ..])
            && !["--server", "--follow", "--demo", "--dry-run", "--config", "--help"]
                .iter()
                .any(|flag| words.contains(flag));
        let store = words.iter().skip_while(|&&word| word != "--store").nth(1).unwrap_or(&"respell-store");
        if makes_store && !self.path(store).exists() {
            self.write(&format!("{store}/{TABLES}"), &*ENGLISH);
        }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, args: &str) -> String {
        self.lend_english(args);
        let output = self.run(args, "");
        assert!(output.status.success(), "`{args}` failed: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Checks that a command fails with a message that holds each of `parts`.
    #[track_caller]
    pub fn fails(&self, args: &str, parts: &[&str]) {
        let output = self.run(args, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "`{args}` said: {message}");
        assert!(parts.iter().all(|part| message.contains(part)), "`{args}` said: {message}");
    }

    pub fn serve(&self, args: &str) -> Server {
        let args = format!("serve --listen 127.0.0.1:0 {args}");
        self.lend_english(&args);
        Server::start(self.command(&args))
    }
}

/// Texts, each with its number of copies.
pub type Copies<'a> = &'a [(&'a str, usize)];

/// An index of documents, of searches by distinct users, and of rules.
pub fn speller_of(documents: Copies, searches: Copies, rules: &str) -> Arc<Speller> {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    let rows = |texts: Copies, key: &str, id: &str| {
        let each = texts.iter().flat_map(|&(text, copies)| vec![text; copies]).enumerate();
        each.map(|(n, text)| format!("{}\n", serde_json::json!({ id: n.to_string(), key: text }))).collect::<String>()
    };
    sources.corpus.push(folder.write("corpus.jsonl", rows(documents, "title", "id")));
    sources.log.push(folder.write("log.jsonl", rows(searches, "query", "user")));
    sources.rules.push(folder.write("rules.toml", rules));
    build(&folder, sources).speller("default").unwrap()
}

pub fn speller(documents: Copies) -> Arc<Speller> {
    speller_of(documents, &[], "")
}

pub fn build(folder: &Folder, sources: Sources) -> Store {
    let store = Store::create(folder.path("respell-store")).unwrap();
    store.build("default", &sources.into()).unwrap();
    store
}

pub fn best(speller: &Speller, query: &str) -> String {
    speller.correct(query, &Options::default()).unwrap().suggestions.remove(0).text
}

pub fn completions(speller: &Speller, text: &str) -> Vec<String> {
    speller.complete(text, &Options::default()).unwrap().into_iter().map(|suggestion| suggestion.text).collect()
}

/// Checks what the first completion of each text starts with.
#[track_caller]
pub fn opens(speller: &Speller, cases: &[(&str, &str)]) {
    for (typed, expected) in cases {
        let list = completions(speller, typed);
        assert!(list.first().is_some_and(|first| first.starts_with(expected)), "{typed:?} gave {list:?}");
    }
}

/// Checks what each query is corrected to.
#[track_caller]
pub fn check(speller: &Speller, cases: &[(&str, &str)]) {
    let got: Vec<_> = cases.iter().map(|&(typed, _)| (typed, best(speller, typed))).collect();
    let wrong: Vec<_> = got.iter().zip(cases).filter(|(got, case)| got.1 != case.1).map(|(got, _)| got).collect();
    assert!(wrong.is_empty(), "wrongly corrected: {wrong:?}");
}

#[track_caller]
pub fn unchanged(speller: &Speller, queries: &[&str]) {
    check(speller, &queries.iter().map(|&query| (query, query)).collect::<Vec<_>>());
}

/// The titles of the demo's shop.
pub fn shop_titles() -> Vec<&'static str> {
    include_str!("../../src/cli/demo/products.csv")
        .lines()
        .skip(1)
        .map(|line| line.split_once(',').unwrap().1.trim_matches('"'))
        .collect()
}

pub fn shop() -> Arc<Speller> {
    speller(&shop_titles().into_iter().map(|title| (title, 1)).collect::<Vec<_>>())
}

/// Lines of the shop's words in a seeded jumble, for an index that takes a while to build.
pub fn jumble(lines: usize) -> String {
    let (titles, mut random) = (shop_titles(), fastrand::Rng::with_seed(1));
    (0..lines)
        .map(|n| format!("{} {} {n}\n", random.choice(&titles).unwrap(), random.choice(&titles).unwrap()))
        .collect()
}

/// Waits for something that is bound to happen. The deadline only keeps a failure from hanging.
#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < Duration::from_secs(120), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn copy_folder(from: &Path, to: &Path) {
    for entry in walkdir::WalkDir::new(from).into_iter().map(Result::unwrap) {
        let to = to.join(entry.path().strip_prefix(from).unwrap());
        if entry.file_type().is_dir() {
            std::fs::create_dir_all(to).unwrap()
        } else {
            _ = std::fs::copy(entry.path(), to).unwrap()
        }
    }
}

pub type AdminClient = AdminServiceClient<InterceptedService<Channel, Bearer>>;

/// Shows a token, if it has one, with each gRPC call.
#[derive(Clone)]
pub struct Bearer(pub Option<String>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: tonic::Request<()>) -> Result<tonic::Request<()>, tonic::Status> {
        if let Some(token) = &self.0 {
            request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
        }
        Ok(request)
    }
}

/// A server on loopback, which is killed when this is dropped.
pub struct Server {
    child: Child,
    pub url: String,
    /// The token that it keeps in its store, if it was given none.
    pub admin_token: Option<String>,
    log: Arc<Mutex<String>>,
}

impl Server {
    /// Starts a server that was told to listen at `url`, and does not wait for it.
    pub fn spawn(mut command: Command, url: String) -> Self {
        let (mut child, log) = (command.spawn().unwrap(), Arc::new(Mutex::new(String::new())));
        let (lines, written) = (BufReader::new(child.stderr.take().unwrap()).lines(), log.clone());
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| *written.lock().unwrap() += &format!("{line}\n"))
        });
        Self { child, url, admin_token: None, log }
    }

    pub fn start(command: Command) -> Self {
        let folder = command.get_current_dir().map(Path::to_owned).unwrap_or_default();
        let mut server = Self::spawn(command, String::new());
        eventually("the server listens", || {
            assert!(server.child.try_wait().unwrap().is_none(), "the server stopped: {}", server.log());
            server.log().contains("listening on ")
        });
        server.url = server.log().split("listening on ").nth(1).unwrap().split(['\n', '"']).next().unwrap().into();
        if let Some((_, rest)) = server.log().split_once("need the token in ") {
            let path = folder.join(rest.split(['\n', '"']).next().unwrap());
            server.admin_token = Some(std::fs::read_to_string(path).unwrap().trim().into());
        }
        server
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub fn pid(&self) -> rustix::process::Pid {
        rustix::process::Pid::from_child(&self.child)
    }

    /// Sends SIGTERM, and tells whether the server then ended well.
    pub fn stop(mut self) -> bool {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), rustix::process::Signal::TERM)
            .unwrap();
        self.child.wait().unwrap().success()
    }

    pub async fn channel(&self) -> Channel {
        Channel::from_shared(self.url.clone()).unwrap().connect().await.unwrap()
    }

    pub async fn speller(&self) -> SpellerServiceClient<Channel> {
        SpellerServiceClient::new(self.channel().await)
    }

    pub async fn admin(&self) -> AdminClient {
        AdminServiceClient::with_interceptor(self.channel().await, Bearer(self.admin_token.clone()))
    }

    /// The first suggestion for a query, by the HTTP API.
    pub fn best(&self, query: &str) -> String {
        let (status, answer) = self.http("POST /v1/correct", &[], serde_json::json!({ "query": query }).to_string());
        assert_eq!(status, 200, "{answer}");
        let answer: proto::CorrectResponse = serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap();
        answer.suggestions[0].text.clone()
    }

    /// Makes an HTTP/1.1 request, and gives the status and the whole response. One that does more than
    /// ask shows the store's admin token, if there is one.
    pub fn http(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> (u16, String) {
        let asks = ["/v1/correct", "/v1/complete", "/v1/opensearch"].iter().any(|path| line.contains(path));
        match &self.admin_token {
            Some(token) if line.contains(" /v1/") && !asks => {
                self.bare_http(line, &[&[&*format!("authorization: Bearer {token}")], headers].concat(), body)
            }
            _ => self.bare_http(line, headers, body),
        }
    }

    /// The same, with no token but any in `headers`.
    pub fn bare_http(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> (u16, String) {
        let (address, body) = (self.url.trim_start_matches("http://"), body.as_ref());
        let host = if headers.iter().any(|header| header.starts_with("host:")) {
            String::new()
        } else {
            format!("host: {address}\r\n")
        };
        let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
        let head =
            format!("{line} HTTP/1.1\r\n{host}{headers}connection: close\r\ncontent-length: {}\r\n\r\n", body.len());
        let response = self.send(&[head.as_bytes(), body].concat());
        (response[9..12].parse().unwrap(), response)
    }

    /// Sends these bytes, and gives all that comes back until the server closes the connection.
    pub fn send(&self, bytes: &[u8]) -> String {
        let (mut stream, mut response) =
            (TcpStream::connect(self.url.trim_start_matches("http://")).unwrap(), Vec::new());
        // A refusal may come, and the connection close, before all of the body is sent.
        stream.write_all(bytes).ok();
        stream.read_to_end(&mut response).ok();
        String::from_utf8_lossy(&response).into_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

pub fn upsert(id: &str, title: &str) -> proto::UpsertDocumentsRequest {
    let document = proto::Document { id: id.into(), fields: [("title".into(), title.into())].into() };
    proto::UpsertDocumentsRequest { documents: vec![document], ..Default::default() }
}

/// Runs a reindex to its end, and gives its messages.
pub async fn reindex(
    admin: &mut AdminClient,
    request: proto::ReindexRequest,
) -> Result<Vec<proto::ReindexResponse>, tonic::Status> {
    tokio_stream::StreamExt::collect(admin.reindex(request).await?.into_inner()).await
}

pub fn from_corpus(path: &Path) -> proto::ReindexRequest {
    let sources = proto::Sources { corpus: vec![path.display().to_string()], ..Default::default() };
    proto::ReindexRequest { sources: Some(sources), ..Default::default() }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}
