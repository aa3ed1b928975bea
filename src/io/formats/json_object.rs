//! A JSON object whose values are left as text, so that a number keeps its digits and its line.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Object<'a>(#[serde(borrow)] pub BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    /// `None` if the text is broken JSON, or anything but an object.
    pub fn parse(text: &'a str) -> Option<Self> {
        serde_json::from_str(text).ok()
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The value under this key, if it has the type that is asked for.
    pub fn get<T: Deserialize<'a>>(&self, key: &str) -> Option<T> {
        serde_json::from_str(self.0.get(key)?.get()).ok()
    }

    /// The value under the first of these keys that has one, as [`plain`] gives it.
    pub fn text(&self, keys: &[&str]) -> Option<Cow<'a, str>> {
        keys.iter().find_map(|key| plain(self.0.get(*key)?))
    }
}

/// A string without its quotes, and a list or an object without its spacing. `None` for `null`.
pub(super) fn plain(value: &RawValue) -> Option<Cow<'_, str>> {
    let text = value.get();
    if !text.starts_with(['"', '[', '{']) {
        return (text != "null").then_some(text.into());
    }
    Some(match serde_json::from_str(text) {
        Ok(serde_json::Value::String(string)) => string.into(),
        Ok(other) => other.to_string().into(),
        Err(_) => text.into(),
    })
}
