//! JSON as a tree. `serde_json::Value` would keep only the last of two equal keys, without a word.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::FormatError;
use crate::drawing::limits::{self, MAX_PIECES};
use crate::drawing::words::quoted;

/// Room for the longest part together with the tables that `inspect --json` adds to it.
const MAX_VALUES: usize = 20 * MAX_PIECES;

pub(super) enum Json {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Json>),
    /// In the file's order. The keys differ in more than letter case.
    Object(Vec<(String, Json)>),
}

impl Json {
    pub(super) fn parse(text: &str) -> Result<Self, FormatError> {
        if text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > MAX_VALUES {
            return Err(limits::too_many(MAX_VALUES, "values"));
        }
        serde_json::from_str(text).map_err(|error| explain(&error))
    }

    /// The value as a message names it.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Null => "null".to_owned(),
            Self::Bool(value) => value.to_string(),
            Self::Number(value) => format!("the number {value}"),
            Self::Text(text) => format!("the text {}", quoted(text)),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Object(_) => "an object".to_owned(),
        }
    }
}

fn explain(error: &serde_json::Error) -> FormatError {
    let message = error.to_string();
    let reason = message.rsplit_once(" at line ").map_or(message.as_str(), |(reason, _)| reason);
    let explained = if error.is_eof() {
        FormatError::new("the JSON is cut off", "save the whole file again, or close its brackets and quotes")
    } else if error.is_data() {
        FormatError::new(reason, "keep only one of them")
    } else {
        FormatError::new(
            format!("this is not valid JSON ({reason})"),
            "write one object, with straight double quotes and decimal points, and without comments, NaN or \
             trailing commas",
        )
    };
    explained.at(format!("line {}, column {}", error.line(), error.column().max(1)))
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeBuilder)
    }
}

struct TreeBuilder;

impl<'de> Visitor<'de> for TreeBuilder {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Json, E> {
        Ok(Json::Number(value))
    }

    fn visit_str<E>(self, value: &str) -> Result<Json, E> {
        Ok(Json::Text(value.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Json, A::Error> {
        let mut members = Vec::new();
        let mut seen = HashSet::new();
        while let Some(key) = object.next_key::<String>()? {
            if !seen.insert(key.trim().to_lowercase()) {
                return Err(de::Error::custom(format!("the key {} appears twice", quoted(&key))));
            }
            members.push((key, object.next_value()?));
        }
        Ok(Json::Object(members))
    }
}
