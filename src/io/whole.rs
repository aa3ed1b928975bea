//! A whole number in JSON, which many programs write as `3.0`.

use std::fmt;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

/// Up to here, a double holds every whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

pub(super) struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_u64(Self(0))
    }
}

impl Visitor<'_> for Whole {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number of 0 or more")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self, E> {
        let too_large = |_| E::invalid_value(Unexpected::Unsigned(number), &self);
        number.try_into().map(Self).map_err(too_large)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self, E> {
        match number.fract() == 0.0 && (0.0..LARGEST_EXACT).contains(&number) {
            true => self.visit_u64(number as u64),
            false => Err(E::invalid_value(Unexpected::Float(number), &self)),
        }
    }
}

/// A field whose numbers are each read as a [`Whole`].
pub(super) trait OfWholes: Sized {
    type Written: de::DeserializeOwned;
    fn from_written(written: Self::Written) -> Self;
}

impl OfWholes for usize {
    type Written = Whole;
    fn from_written(written: Whole) -> Self {
        written.0
    }
}

impl OfWholes for u32 {
    type Written = Whole;
    fn from_written(written: Whole) -> Self {
        written.0.try_into().unwrap_or(Self::MAX)
    }
}

impl<T: OfWholes> OfWholes for Option<T> {
    type Written = Option<T::Written>;
    fn from_written(written: Self::Written) -> Self {
        written.map(T::from_written)
    }
}

impl<T: OfWholes> OfWholes for Vec<T> {
    type Written = Vec<T::Written>;
    fn from_written(written: Self::Written) -> Self {
        written.into_iter().map(T::from_written).collect()
    }
}

pub(super) fn whole<'de, D: Deserializer<'de>, T: OfWholes>(field: D) -> Result<T, D::Error> {
    T::Written::deserialize(field).map(T::from_written)
}
