//! The messages. Other people's programs rely on every name here, so these types serve nothing else.

use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::Report;
use crate::layout::stays_inside;

/// Raised only by a change that could break a client.
pub const VERSION: u32 = 1;

const DEFAULT_PART_NAME: &str = "part.json";

/// What a client asks for.
#[derive(Debug, PartialEq)]
pub enum Call {
    Plan { source: Source, settings: Map<String, Value> },
    ResultOfJob(u64),
    ResultOfPart(PathBuf),
    Status,
    Machines,
    Cancel(u64),
    Subscribe,
    Shutdown,
}

/// Where the geometry of a `plan` call is.
#[derive(Debug, PartialEq)]
pub enum Source {
    File(PathBuf),
    Inline { name: PathBuf, bytes: Vec<u8> },
}

/// A JSON-RPC error object.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Fault {
    code: i32,
    message: String,
}

#[derive(Clone, Copy)]
pub enum Code {
    Parse = -32700,
    InvalidRequest = -32600,
    UnknownMethod = -32601,
    InvalidParams = -32602,
    Internal = -32603,
    NotFound = 1,
    Cancelled = 2,
    Busy = 3,
    NotWritten = 4,
}

impl Code {
    pub fn because(self, message: impl Into<String>) -> Fault {
        Fault { code: self as i32, message: message.into() }
    }
}

/// The result of `result`, and the parameters of the notification of that name.
#[derive(Serialize)]
pub struct Verdict<'a> {
    pub job: Option<u64>,
    pub name: &'a str,
    pub status: &'a str,
    pub summary: &'a str,
    #[serde(flatten)]
    pub details: &'a Map<String, Value>,
    pub xml: &'a str,
}

impl Verdict<'_> {
    pub fn of(job: Option<u64>, name: &str, report: &Report, xml: &str) -> Value {
        let Report { status, summary, details } = report;
        json!(Verdict { job, name, status, summary, details, xml })
    }
}

/// The result of `status`.
#[derive(Serialize)]
pub struct Status<'a> {
    pub protocol: u32,
    pub version: &'a str,
    pub pid: u32,
    pub folder: String,
    pub out: String,
    pub parts: Vec<PartStatus<'a>>,
    pub jobs: Vec<JobStatus<'a>>,
}

#[derive(Serialize)]
pub struct PartStatus<'a> {
    pub name: String,
    pub state: &'a str,
    pub status: Option<&'a str>,
    pub summary: Option<&'a str>,
}

#[derive(Serialize)]
pub struct JobStatus<'a> {
    pub job: u64,
    pub name: &'a str,
    pub state: &'a str,
}

/// Splits a message into the id to answer under, which a notification lacks, and what it asks.
pub fn decode(message: Value) -> (Option<Value>, Result<Call, Fault>) {
    let invalid =
        |id: Option<Value>, why: &str| (Some(id.unwrap_or_default()), Err(Code::InvalidRequest.because(why)));
    let Value::Object(mut request) = message else { return invalid(None, "a request must be an object") };
    let id = request.remove("id");
    if matches!(id, Some(Value::Bool(_) | Value::Array(_) | Value::Object(_))) {
        return invalid(None, "`id` must be a number or a string");
    }
    if request.get("jsonrpc") != Some(&json!("2.0")) {
        return invalid(id, "`jsonrpc` must be \"2.0\"");
    }
    let Some(Value::String(method)) = request.remove("method") else {
        return invalid(id, "`method` must be a string");
    };
    (id, call(&method, request.remove("params").unwrap_or_default()))
}

pub fn response(id: Value, answer: Result<Value, Fault>) -> Value {
    match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(fault) => json!({ "jsonrpc": "2.0", "id": id, "error": fault }),
    }
}

pub fn notification(method: &str, params: &Value) -> Value {
    json!({ "jsonrpc": "2.0", "method": method, "params": params })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanParams {
    path: Option<PathBuf>,
    part: Option<Map<String, Value>>,
    text: Option<String>,
    base64: Option<String>,
    name: Option<PathBuf>,
    settings: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ResultParams {
    job: Option<u64>,
    path: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CancelParams {
    job: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NoParams {}

fn call(method: &str, params: Value) -> Result<Call, Fault> {
    let plain = |call, params| named::<NoParams>(params).map(|_| call);
    match method {
        "plan" => plan(named(params)?),
        "result" => match named(params)? {
            ResultParams { job: Some(job), path: None } => Ok(Call::ResultOfJob(job)),
            ResultParams { job: None, path: Some(path) } => Ok(Call::ResultOfPart(path)),
            _ => Err(Code::InvalidParams.because("give either `job` or `path`")),
        },
        "cancel" => named(params).map(|CancelParams { job }| Call::Cancel(job)),
        "status" => plain(Call::Status, params),
        "machines" => plain(Call::Machines, params),
        "subscribe" => plain(Call::Subscribe, params),
        "shutdown" => plain(Call::Shutdown, params),
        _ => Err(Code::UnknownMethod
            .because("the methods are plan, result, status, machines, cancel, subscribe and shutdown")),
    }
}

fn named<T: DeserializeOwned>(params: Value) -> Result<T, Fault> {
    let params = match params {
        Value::Object(_) => params,
        _ if params.is_null() || params == json!([]) => json!({}),
        _ => return Err(Code::InvalidParams.because("`params` must be an object")),
    };
    serde_json::from_value(params).map_err(|error| Code::InvalidParams.because(error.to_string()))
}

fn plan(PlanParams { path, part, text, base64, name, settings }: PlanParams) -> Result<Call, Fault> {
    let invalid = |why: &str| Code::InvalidParams.because(why);
    if name.as_deref().is_some_and(|name| !stays_inside(name)) {
        return Err(invalid("`name` must be a file name, or a path inside the folder without `..`"));
    }
    let source = match (path, part, text, base64, name) {
        (Some(path), None, None, None, None) => Source::File(path),
        (None, Some(part), None, None, name) => {
            let mut name = name.unwrap_or_else(|| DEFAULT_PART_NAME.into());
            if !name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
                name.add_extension("json");
            }
            Source::Inline { name, bytes: Value::Object(part).to_string().into_bytes() }
        }
        (None, None, Some(text), None, Some(name)) => Source::Inline { name, bytes: text.into_bytes() },
        (None, None, None, Some(encoded), Some(name)) => {
            let bytes = BASE64_STANDARD.decode(encoded);
            Source::Inline { name, bytes: bytes.map_err(|error| invalid(&format!("`base64`: {error}")))? }
        }
        _ => return Err(invalid("give `path`, or `part`, or `name` with one of `text` and `base64`")),
    };
    Ok(Call::Plan { source, settings: settings.unwrap_or_default() })
}

#[cfg(test)]
mod tests;
