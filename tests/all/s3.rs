//! Enough of S3 to publish and follow, on loopback, with faults that a test chooses.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use crate::fixtures::Folder;

pub const SHELF: &str = "s3://bucket/shelf";
/// An archive is sent in about this many pieces.
const PIECES: usize = 20;

/// How the archives of the index `slow` are sent.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fault {
    #[default]
    None,
    /// With a pause after each piece.
    Trickle(Duration),
    /// One piece, and then the connection is closed.
    Break,
    /// One piece, and then nothing until the client hangs up.
    Silence,
    /// One piece, and then a refusal of each request to go on.
    Outage,
    /// Nothing, until the fault is changed.
    Hold,
}

#[derive(Default)]
pub struct Bucket {
    pub objects: BTreeMap<String, Vec<u8>>,
    pub fault: Fault,
    /// The byte that each download of an archive of `slow` started from.
    pub offsets: Vec<usize>,
    pub has_no_conditions: bool,
    /// Makes the next write of a `LATEST` wait, once it has arrived, until `is_holding` is cleared.
    pub holds_next_pointer: bool,
    pub is_holding: bool,
}

#[derive(Clone)]
pub struct S3 {
    endpoint: String,
    bucket: Arc<Mutex<Bucket>>,
}

struct Request {
    method: String,
    target: String,
    headers: BTreeMap<String, String>,
    body: Vec<u8>,
}

fn read_request(stream: &TcpStream) -> io::Result<Request> {
    let mut reader = BufReader::new(stream);
    let head: Vec<String> = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut first = head.first().ok_or(io::ErrorKind::UnexpectedEof)?.split(' ').map(str::to_owned);
    let headers = head.iter().filter_map(|line| line.split_once(": "));
    let headers: BTreeMap<_, _> = headers.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
    let mut body = vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
    reader.read_exact(&mut body)?;
    Ok(Request { method: first.next().unwrap(), target: first.next().unwrap(), headers, body })
}

fn head(status: &str, headers: &str, length: usize) -> String {
    format!("HTTP/1.1 {status}\r\n{headers}connection: close\r\ncontent-length: {length}\r\n\r\n")
}

fn reply(mut stream: &TcpStream, status: &str, headers: &str, body: &str) -> io::Result<()> {
    stream.write_all((head(status, headers, body.len()) + body).as_bytes())
}

fn etag(bytes: &[u8]) -> String {
    format!("\"{:x}\"", crc32fast::hash(bytes))
}

impl S3 {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let s3 = Self { endpoint: format!("http://{}", listener.local_addr().unwrap()), bucket: Arc::default() };
        let shared = s3.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().map_while(Result::ok) {
                let s3 = shared.clone();
                std::thread::spawn(move || s3.answer(&stream).ok());
            }
        });
        s3
    }

    pub fn bucket(&self) -> MutexGuard<'_, Bucket> {
        self.bucket.lock().unwrap()
    }

    /// The binary, set to use this server and no other.
    pub fn command(&self, folder: &Folder, args: &str) -> Command {
        let mut command = folder.command(args);
        command.env("AWS_ENDPOINT", &self.endpoint).env("AWS_ALLOW_HTTP", "true").env("AWS_REGION", "us-east-1");
        command.env("AWS_ACCESS_KEY_ID", "dummy").env("AWS_SECRET_ACCESS_KEY", "dummy");
        command
    }

    #[track_caller]
    pub fn publish(&self, folder: &Folder, args: &str) {
        let output = self.command(folder, &format!("publish --to {SHELF} {args}")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    fn wait_while(&self, condition: impl Fn(&Bucket) -> bool) {
        while condition(&self.bucket()) {
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn answer(&self, stream: &TcpStream) -> io::Result<()> {
        let request = read_request(stream)?;
        let (path, query) = request.target.split_once('?').unwrap_or((&request.target, ""));
        let key = path.trim_start_matches("/bucket").trim_start_matches('/');
        match request.method.as_str() {
            "GET" if key.is_empty() => reply(stream, "200 OK", "", &self.list(query)),
            "GET" => self.get(stream, key, &request),
            "PUT" => reply(stream, self.put(key, &request), &format!("etag: {}\r\n", etag(&request.body)), ""),
            _ => {
                let body = String::from_utf8_lossy(&request.body);
                let key = body.split("<Key>").nth(1).and_then(|rest| rest.split('<').next()).unwrap_or(key);
                self.bucket().objects.remove(key);
                let deleted = format!("<DeleteResult><Deleted><Key>{key}</Key></Deleted></DeleteResult>");
                reply(stream, "200 OK", "", &deleted)
            }
        }
    }

    fn list(&self, query: &str) -> String {
        let prefix = query.split('&').find_map(|pair| pair.strip_prefix("prefix=")).unwrap().replace("%2F", "/");
        let mut entries = BTreeSet::new();
        for (key, bytes) in &self.bucket().objects {
            let Some(rest) = key.strip_prefix(&prefix) else { continue };
            entries.insert(match rest.split_once('/') {
                Some((folder, _)) => format!("<CommonPrefixes><Prefix>{prefix}{folder}/</Prefix></CommonPrefixes>"),
                None => format!(
                    "<Contents><Key>{key}</Key><Size>{}</Size><LastModified>2020-01-01T00:00:00Z</LastModified></Contents>",
                    bytes.len()
                ),
            });
        }
        format!("<ListBucketResult>{}</ListBucketResult>", String::from_iter(entries))
    }

    fn put(&self, key: &str, request: &Request) -> &'static str {
        if key.ends_with("LATEST") && std::mem::take(&mut self.bucket().holds_next_pointer) {
            self.bucket().is_holding = true;
            self.wait_while(|bucket| bucket.is_holding);
        }
        let mut bucket = self.bucket();
        let (expected, must_be_new) = (request.headers.get("if-match"), request.headers.contains_key("if-none-match"));
        if bucket.has_no_conditions && (expected.is_some() || must_be_new) {
            return "501 Not Implemented";
        }
        let current = bucket.objects.get(key).map(|bytes| etag(bytes));
        if (must_be_new && current.is_some()) || (expected.is_some() && expected != current.as_ref()) {
            return "412 Precondition Failed";
        }
        bucket.objects.insert(key.into(), request.body.clone());
        "200 OK"
    }

    fn get(&self, mut stream: &TcpStream, key: &str, request: &Request) -> io::Result<()> {
        let Some(bytes) = self.bucket().objects.get(key).cloned() else {
            return reply(stream, "404 Not Found", "", "");
        };
        let range = request.headers.get("range");
        let from: usize = range.map_or(0, |range| range.split(['=', '-']).nth(1).unwrap().parse().unwrap());
        let mut fault = Fault::None;
        if key.contains("/slow/") && key.ends_with(".tar.gz") {
            self.bucket().offsets.push(from);
            self.wait_while(|bucket| bucket.fault == Fault::Hold);
            fault = self.bucket().fault;
        }
        if fault == Fault::Outage && from > 0 {
            return reply(stream, "503 Service Unavailable", "", "");
        }
        let mut headers = format!("etag: {}\r\nlast-modified: Wed, 01 Jan 2020 00:00:00 GMT\r\n", etag(&bytes));
        let mut status = "200 OK";
        if range.is_some() {
            headers += &format!("content-range: bytes {from}-{}/{}\r\n", bytes.len() - 1, bytes.len());
            status = "206 Partial Content";
        }
        stream.write_all(head(status, &headers, bytes.len() - from).as_bytes())?;
        for piece in bytes[from..].chunks(bytes.len().div_ceil(PIECES)) {
            stream.write_all(piece)?;
            match fault {
                Fault::None | Fault::Hold => {}
                Fault::Trickle(pause) => std::thread::sleep(pause),
                Fault::Break | Fault::Outage => break,
                Fault::Silence => return stream.read(&mut [0]).map(drop),
            }
        }
        Ok(())
    }
}
