//! Starts the service on a free loopback port, and talks HTTP to it.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use pawl_filter_service::{Config, router};
use serde_json::{Value, json};

/// No budget is enough for this on an odd number of `a`.
const HOPELESS: &str = r"^(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5$";

struct Server(SocketAddr);

impl Server {
    fn start(config: Config) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        thread::spawn(move || {
            runtime.block_on(async {
                axum::serve(tokio::net::TcpListener::from_std(listener)?, router(config)).await
            })
        });
        Server(address)
    }

    fn send(&self, request: &str, body: &[u8]) -> (u16, Value) {
        let head = format!(
            "{request} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\
             Content-Type: application/json\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        let mut stream = TcpStream::connect(self.0).unwrap();
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        (status, serde_json::from_str(body).unwrap_or_default())
    }

    fn upload(&self, name: &str, patterns: &[&str]) -> (u16, Value) {
        self.send(&format!("PUT /rules/{name}"), json!(patterns).to_string().as_bytes())
    }

    fn filter(&self, name: &str, text: impl AsRef<[u8]>) -> (u16, Value) {
        self.send(&format!("POST /rules/{name}/matches"), text.as_ref())
    }
}

/// A deadline that a slow machine does not meet by accident. The budget is what stops a search.
fn patient() -> Config {
    Config { time: Duration::from_secs(600), ..Config::default() }
}

#[test]
fn ordinary_requests_are_answered_beside_hostile_ones() {
    let server = Server::start(patient());
    let (_, stored) = server.upload("spam", &[r"(?i)\bfree\b", r"\b(\w+) \1\b", r"(?<=\$)\d+"]);
    assert_eq!(stored, json!({ "guarantees": ["linear", "bounded", "linear"] }));
    assert_eq!(server.upload("evil", &[r"^(a+)+b$", HOPELESS, "a$"]).0, 200);

    let attack = || server.filter("evil", "a".repeat(2_001));
    thread::scope(|scope| {
        let attacks: Vec<_> = (0..2).map(|_| scope.spawn(attack)).collect();
        loop {
            let cases: [(&[u8], &[u8]); 3] =
                [(b"FREE for $20", &[0, 2]), (b"\xFF the the end", &[1]), (b"freedom", &[])];
            for (text, matched) in cases {
                let expected = json!({ "matched": matched, "undecided": [] });
                assert_eq!(server.filter("spam", text), (200, expected));
            }
            if attacks.iter().all(|attack| attack.is_finished()) {
                break;
            }
            thread::sleep(Duration::from_millis(10));
        }
        for attack in attacks {
            let (_, answer) = attack.join().unwrap();
            assert_eq!(
                (&answer["matched"], &answer["undecided"][0]["rule"]),
                (&json!([2]), &json!(1))
            );
        }
    });
}

#[test]
fn the_deadline_stops_a_search() {
    let server = Server::start(Config { time: Duration::from_millis(20), ..patient() });
    // On a busy machine the upload itself can miss so short a deadline.
    assert!((0..100).any(|_| server.upload("evil", &[HOPELESS]).0 == 200));
    let (_, answer) = server.filter("evil", "a".repeat(1_000_001));
    assert!(answer.to_string().contains("deadline"), "{answer}");
}

#[test]
fn what_is_over_a_cap_is_refused_and_nothing_is_lost() {
    let server = Server::start(Config { body_size: 1_000, rules: 2, sets: 1, ..patient() });
    assert_eq!(server.upload("kept", &["a"]).0, 200);

    let (status, refusal) = server.upload("kept", &["b", "c("]);
    assert_eq!((status, &refusal["rule"]), (422, &json!(1)));
    assert_eq!(server.upload("kept", &["b", "c", "d"]).0, 422);
    assert_eq!(server.upload("other", &["b"]).0, 507);
    assert_eq!(server.filter("kept", [b'a'; 1_001]).0, 413);
    assert_eq!(server.filter("kept", "a").1["matched"], json!([0]));

    assert_eq!(server.send("DELETE /rules/kept", b"").0, 204);
    assert_eq!(server.filter("kept", "a").0, 404);
}

#[test]
fn a_body_is_redacted_as_it_arrives() {
    let server = Server::start(Config { body_size: 100, ..patient() });
    assert_eq!(server.upload("keys", &[r"(?<=key=)\w+"]).0, 200);
    let begin = || {
        let mut stream = TcpStream::connect(server.0).unwrap();
        let head = "POST /rules/keys/redacted HTTP/1.1\r\nHost: test\r\nConnection: close\r\n";
        write!(stream, "{head}Transfer-Encoding: chunked\r\n\r\n8\r\na key=se\r\n").unwrap();
        let mut seen = Vec::new();
        while !seen.ends_with(b"a key=\r\n") {
            let mut byte = [0];
            stream.read_exact(&mut byte).unwrap();
            seen.extend(byte);
        }
        stream
    };
    let rest = |chunk: &str| {
        let (mut stream, mut rest) = (begin(), String::new());
        stream.write_all(format!("{:x}\r\n{chunk}\r\n0\r\n\r\n", chunk.len()).as_bytes()).unwrap();
        _ = stream.read_to_string(&mut rest);
        rest
    };
    let filler = ".".repeat(500);
    let whole = rest(&format!("cret{filler}"));
    assert!(
        whole.contains(&format!("[redacted]{filler}")) && whole.ends_with("0\r\n\r\n"),
        "{whole}"
    );
    assert_eq!(rest(&"s".repeat(500)), "");
}
