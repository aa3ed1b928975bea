//! A JSON object whose values are left as text, so that a number keeps its digits and its line.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::value::RawValue;

pub(super) struct Object<'a>(pub BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    /// `None` if the text is broken JSON, or anything but an object.
    pub fn parse(text: &'a str) -> Option<Self> {
        serde_json::from_str(text).ok().map(Self)
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The value under this key, as it is written.
    pub fn raw(&self, key: &str) -> Option<&'a str> {
        self.0.get(key).map(|&value| value.get())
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
