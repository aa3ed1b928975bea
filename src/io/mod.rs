//! Files and pictures.

mod blocks;
mod checksum;
pub(crate) mod dimacs;
pub(crate) mod draw;
pub(crate) mod export;
mod files;
pub(crate) mod instance;
mod json;
pub(crate) mod limit;
pub(crate) mod numbers;
pub(crate) mod plan;
pub(crate) mod result;
mod sonet;
pub(crate) mod source;
pub(crate) mod stated_result;
mod text;
mod traffic;

pub(crate) use checksum::checksum;
pub(crate) use files::{
    SCRATCH_PREFIX, create_atomically, open, persist_durably, require_writable, scratch_beside,
    write_atomically,
};
pub(crate) use json::{read_json, require_format, write_json};
