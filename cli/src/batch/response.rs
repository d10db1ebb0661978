//! Writes one response straight into a buffer, since a list of matches can have millions of
//! entries.

use std::io::{self, Write};

use pawl::{CaptureLocations, Error, TemplateErrorKind};
use serde::Serialize;
use serde_json::value::RawValue;

/// The `error` of a response.
#[derive(Serialize)]
pub struct Failure {
    kind: Kind,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<usize>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Pattern,
    Subject,
    Replacement,
    Limit,
    Engine,
    Request,
}

impl Failure {
    pub fn new(kind: Kind, message: impl ToString) -> Failure {
        Failure { kind, message: message.to_string(), offset: None }
    }

    pub fn at(self, offset: usize) -> Failure {
        Failure { offset: Some(offset), ..self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let failure = |kind| Failure::new(kind, &error);
        match &error {
            Error::Pattern(fault) => {
                Failure::new(Kind::Pattern, fault.message()).at(fault.offset())
            }
            // PCRE2 has one set of errors for invalid UTF-8, wherever it stands.
            Error::Template(fault) if fault.kind() == TemplateErrorKind::InvalidUtf8 => {
                failure(Kind::Subject).at(fault.offset())
            }
            Error::Template(fault) => {
                Failure::new(Kind::Replacement, fault.kind()).at(fault.offset())
            }
            Error::MatchOutOfOrder => failure(Kind::Replacement),
            Error::InvalidUtf8 { offset } => failure(Kind::Subject).at(*offset),
            Error::StartOutOfRange | Error::StartInsideCharacter => failure(Kind::Subject),
            Error::Engine => failure(Kind::Engine),
            _ => failure(Kind::Limit),
        }
    }
}

/// A response that is being written: `id`, then the answer, then what is known about its cost.
pub struct Response<'a> {
    json: &'a mut Vec<u8>,
    /// An error takes the place of whatever was written from here on.
    answer_start: usize,
    pub replaced: Option<Vec<u8>>,
    pub guarantee: Option<pawl::Guarantee>,
    pub steps: Option<u64>,
}

impl<'a> Response<'a> {
    pub fn new(json: &'a mut Vec<u8>, id: Option<&RawValue>) -> Response<'a> {
        json.push(b'{');
        let mut response =
            Response { json, answer_start: 0, replaced: None, guarantee: None, steps: None };
        if let Some(id) = id {
            // A carriage return can only be white space here, and some readers would end the line.
            response.key("id");
            response.json.extend(id.get().bytes().filter(|&byte| byte != b'\r'));
        }
        response.answer_start = response.json.len();
        response
    }

    pub fn len(&self) -> usize {
        self.json.len()
    }

    pub fn field(&mut self, name: &str, value: impl Serialize) {
        self.key(name);
        self.value(value);
    }

    pub fn begin_matches(&mut self) {
        self.key("matches");
        self.json.push(b'[');
    }

    pub fn add_match(&mut self, groups: &CaptureLocations, mark: Option<&[u8]>) {
        self.separate();
        self.json.extend_from_slice(br#"{"groups":["#);
        for group in groups.iter() {
            self.separate();
            self.value(group);
        }
        self.json.push(b']');
        if let Some(mark) = mark {
            self.field("mark", String::from_utf8_lossy(mark));
        }
        self.json.push(b'}');
    }

    pub fn end_matches(&mut self) {
        self.json.push(b']');
    }

    pub fn finish(
        mut self,
        result: Result<(), Failure>,
        output: &mut impl Write,
    ) -> io::Result<()> {
        if let Err(failure) = result {
            self.json.truncate(self.answer_start);
            self.field("error", failure);
        } else if let Some(replaced) = self.replaced.take() {
            let (name, text) = match String::from_utf8(replaced) {
                Ok(text) => ("replaced", text),
                Err(error) => ("replaced_hex", hex::encode(error.as_bytes())),
            };
            // Escaping can make the text six times as long, so it does not pass through the buffer.
            self.key(name);
            output.write_all(self.json)?;
            serde_json::to_writer(&mut *output, &text)?;
            self.json.clear();
        }
        if let Some(guarantee) = self.guarantee {
            self.field("guarantee", guarantee.to_string());
        }
        if let Some(steps) = self.steps {
            self.field("steps", steps);
        }
        self.json.extend_from_slice(b"}\n");
        output.write_all(self.json)?;
        output.flush()
    }

    fn separate(&mut self) {
        if !matches!(self.json.last(), Some(b'{' | b'[')) {
            self.json.push(b',');
        }
    }

    fn key(&mut self, name: &str) {
        self.separate();
        self.value(name);
        self.json.push(b':');
    }

    fn value(&mut self, value: impl Serialize) {
        serde_json::to_writer(&mut *self.json, &value).expect("plain data is written to memory");
    }
}
