//! The flags that take one of the library's names.

use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub(super) fn one_of<T>(all: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr<Err = ringgroom::Error> + Clone + Send + Sync + 'static,
{
    described(all, |_, value| value)
}

/// `describe` may give each a line of help, or another spelling.
pub(super) fn described<T>(
    all: &[T],
    describe: fn(&T, PossibleValue) -> PossibleValue,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr<Err = ringgroom::Error> + Clone + Send + Sync + 'static,
{
    let values: Vec<_> =
        all.iter().map(|it| describe(it, PossibleValue::new(it.to_string()))).collect();
    PossibleValuesParser::new(values.clone()).try_map(move |given| {
        let value = values.iter().find(|value| value.matches(&given, false));
        value.map_or(&*given, PossibleValue::get_name).parse()
    })
}
