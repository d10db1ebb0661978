//! An HTTP service that runs its clients' patterns on their text.
//!
//! | request | body | response |
//! |---|---|---|
//! | `PUT /rules/{name}` | a JSON list of patterns | each rule's guarantee, or 422 and the bad rule |
//! | `POST /rules/{name}/matches` | the text | the rules that match, and those left undecided |
//! | `POST /rules/{name}/redacted` | text of any length | that text as it arrives, with each match blanked out |
//! | `DELETE /rules/{name}` | | 204 |
//!
//! Pawl bounds one pattern and one search. The service bounds the rest: the size of a body, the
//! number of rules and of sets, and how many jobs run at once. It has no authentication, and no
//! cap on connections: put a proxy in front of it for those.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::body::{Body, BodyDataStream, Bytes};
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::StatusCode;
use axum::routing::{post, put};
use axum::{BoxError, Json, Router};
use futures_util::{StreamExt, stream};
use pawl::bytes::{Input, RegexBuilder, RegexSet, RegexSetBuilder, ReplaceStream};
use pawl::{Limits, RuleError};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

/// What the service allows its clients.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// The bytes of a request's body. Of one that is streamed, those that are held back at a time.
    pub body_size: usize,
    /// The rules in one set.
    pub rules: usize,
    /// The bytes of one set's compiled rules.
    pub set_size: usize,
    /// The sets that are stored.
    pub sets: usize,
    /// The jobs that run at once. Others wait their turn.
    pub jobs: usize,
    /// The time of one job, from when its turn comes.
    pub time: Duration,
}

impl Default for Config {
    fn default() -> Config {
        let time = Duration::from_millis(500);
        Config { body_size: 1 << 20, rules: 1_000, set_size: 16 << 20, sets: 32, jobs: 8, time }
    }
}

/// The routes of the service, with no rules stored yet.
pub fn router(config: Config) -> Router {
    let turns = Arc::new(Semaphore::new(config.jobs));
    Router::new()
        .route("/rules/{name}", put(upload).delete(remove))
        .route("/rules/{name}/matches", post(filter))
        .route("/rules/{name}/redacted", post(redact))
        .layer(DefaultBodyLimit::max(config.body_size))
        .with_state(Arc::new(Service { config, sets: Mutex::default(), turns }))
}

struct Service {
    config: Config,
    sets: Mutex<HashMap<String, RegexSet>>,
    turns: Arc<Semaphore>,
}

type Refusal = (StatusCode, Json<Value>);

fn refuse(status: StatusCode, why: impl ToString) -> Refusal {
    (status, Json(json!({ "error": why.to_string() })))
}

fn no_such_set() -> Refusal {
    refuse(StatusCode::NOT_FOUND, "no rules have this name")
}

/// Sets its flag when the request is dropped, as it is when the client hangs up.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Service {
    fn sets(&self) -> MutexGuard<'_, HashMap<String, RegexSet>> {
        self.sets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `job` off the async threads, with a deadline and a cancel flag.
    async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(Instant, Arc<AtomicBool>) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = Arc::clone(&self.turns).acquire_owned().await;
        let deadline = Instant::now() + self.config.time;
        let cancel = Arc::new(AtomicBool::new(false));
        let _guard = CancelOnDrop(Arc::clone(&cancel));
        let work = tokio::task::spawn_blocking(move || {
            // The turn lasts as long as the work does, even if the request goes first.
            let _turn = turn;
            job(deadline, cancel)
        });
        work.await.map_err(|error| refuse(StatusCode::INTERNAL_SERVER_ERROR, error))?
    }
}

async fn upload(
    State(service): State<Arc<Service>>,
    Path(name): Path<String>,
    Json(patterns): Json<Vec<String>>,
) -> Result<Json<Value>, Refusal> {
    let config = service.config;
    let set = service.run(move |deadline, _| compile(&patterns, &config, deadline)).await?;
    let guarantees: Value = set.rules().iter().map(|rule| rule.guarantee().to_string()).collect();
    let mut sets = service.sets();
    if sets.len() >= config.sets && !sets.contains_key(&name) {
        return Err(refuse(StatusCode::INSUFFICIENT_STORAGE, "too many sets; delete one"));
    }
    sets.insert(name, set);
    Ok(Json(json!({ "guarantees": guarantees })))
}

fn compile(patterns: &[String], config: &Config, deadline: Instant) -> Result<RegexSet, Refusal> {
    let too_slow = |error| refuse(StatusCode::UNPROCESSABLE_ENTITY, error);
    let (mut builder, mut size) = (RegexSetBuilder::new([""; 0]), 0);
    for (index, pattern) in patterns.iter().enumerate() {
        let bad = |why: String| {
            (StatusCode::UNPROCESSABLE_ENTITY, Json(json!({ "rule": index, "error": why })))
        };
        let rule = RegexBuilder::new(pattern)
            .unicode(true)
            .match_invalid_utf(true)
            .limits(Limits::untrusted())
            .deadline(deadline)
            .build()
            .map_err(|error| bad(error.to_string()))?;
        size += rule.memory_usage();
        if index >= config.rules || size > config.set_size {
            return Err(bad("from this rule on the set is too large".into()));
        }
        builder.push(rule);
    }
    let set = builder.deadline(deadline).build().map_err(too_slow)?;
    // What is not built in time is built by the first search that needs it.
    _ = set.prepare_by(deadline);
    Ok(set)
}

async fn filter(
    State(service): State<Arc<Service>>,
    Path(name): Path<String>,
    text: Bytes,
) -> Result<Json<Value>, Refusal> {
    let set = service.sets().get(&name).cloned().ok_or_else(no_such_set)?;
    let search = move |deadline, cancel: Arc<AtomicBool>| {
        let verdicts = set.verdicts(Input::new(&text).deadline(deadline).cancel(&cancel));
        verdicts.map_err(|error| refuse(StatusCode::UNPROCESSABLE_ENTITY, error))
    };
    let verdicts = service.run(search).await?;
    // A rule that ran out of budget is reported as that. To call it "no match" lets text through.
    let undecided =
        |rule: &RuleError| json!({ "rule": rule.index(), "reason": rule.error().to_string() });
    Ok(Json(json!({
        "matched": verdicts.iter().flatten().collect::<Value>(),
        "undecided": verdicts.undecided().iter().map(undecided).collect::<Value>(),
    })))
}

type Redactor = ReplaceStream<&'static [u8]>;

/// An error after the status has gone out breaks the response off, so it never looks complete.
async fn redact(
    State(service): State<Arc<Service>>,
    Path(name): Path<String>,
    text: Body,
) -> Result<Body, Refusal> {
    let set = service.sets().get(&name).cloned().ok_or_else(no_such_set)?;
    let redactor = set.replace_stream(&b"[redacted]"[..]).window(service.config.body_size);
    let next = move |open| redact_chunk(Arc::clone(&service), open);
    Ok(Body::from_stream(stream::try_unfold(Some((text.into_data_stream(), redactor)), next)))
}

/// The next piece of the response, and what is left to do. Each chunk is a job of its own, so a slow
/// client holds no turn while it waits.
async fn redact_chunk(
    service: Arc<Service>,
    open: Option<(BodyDataStream, Redactor)>,
) -> Result<Option<(Vec<u8>, Option<(BodyDataStream, Redactor)>)>, BoxError> {
    let Some((mut text, redactor)) = open else { return Ok(None) };
    let chunk = text.next().await.transpose()?;
    let job = move |deadline, cancel| {
        let (mut redactor, mut output) = (redactor.deadline(deadline).cancel(cancel), Vec::new());
        let rest = match chunk {
            Some(chunk) => redactor.feed(chunk, &mut output).map(|()| Some(redactor)),
            None => redactor.finish(&mut output).map(|()| None),
        };
        Ok((output, rest.map_err(|error| refuse(StatusCode::UNPROCESSABLE_ENTITY, error))?))
    };
    let (output, rest) = service.run(job).await.map_err(|(_, Json(why))| why.to_string())?;
    Ok(Some((output, rest.map(|redactor| (text, redactor)))))
}

async fn remove(
    State(service): State<Arc<Service>>,
    Path(name): Path<String>,
) -> Result<StatusCode, Refusal> {
    service.sets().remove(&name).map(|_| StatusCode::NO_CONTENT).ok_or_else(no_such_set)
}
