//! A design as the JSON list `blocks`, streamed, because a large one has millions of trips.

use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::whole::Whole;
use crate::model::{Design, Direction, Trip};

pub(super) struct BlocksOut<'a>(pub &'a Design);
pub(super) struct BlocksIn(pub Design);
/// `[from, to]`, or `[from, to, units]` for more than one unit.
struct TripJson(Trip);
struct BlockOut<'a>(&'a [Trip]);

impl Serialize for BlocksOut<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.blocks().map(|block| BlockOut(block.trips)))
    }
}

impl Serialize for BlockOut<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|&trip| TripJson(trip)))
    }
}

impl Serialize for TripJson {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = [self.0.from(), self.0.to(), self.0.units()];
        numbers[..if self.0.units() == 1 { 2 } else { 3 }].serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for BlocksIn {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(BlocksVisitor)
    }
}

impl<'de> Deserialize<'de> for TripJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(TripVisitor)
    }
}

struct BlocksVisitor;

impl<'de> Visitor<'de> for BlocksVisitor {
    type Value = BlocksIn;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of blocks")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut blocks: A) -> Result<BlocksIn, A::Error> {
        let mut design = Design::new();
        while let Some(block) = blocks.next_element::<Vec<TripJson>>()? {
            if block.is_empty() {
                return Err(de::Error::custom(format!("block {} is empty", design.wavelengths())));
            }
            design.push(Direction::Clockwise, block.into_iter().map(|trip| trip.0));
        }
        Ok(BlocksIn(design))
    }
}

struct TripVisitor;

impl<'de> Visitor<'de> for TripVisitor {
    type Value = TripJson;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a request as [from, to] or [from, to, units]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<TripJson, A::Error> {
        let mut next = || numbers.next_element::<Whole>().map(|number| number.map(|it| it.0));
        match (next()?, next()?, next()?, next()?) {
            (Some(from), Some(to), units, None) => {
                Ok(TripJson(Trip::with_units(from, to, units.unwrap_or(1))))
            }
            _ => Err(de::Error::custom("a request must be [from, to] or [from, to, units]")),
        }
    }
}
