//! Files and pictures.

mod blocks;
mod checksum;
pub(crate) mod dimacs;
pub(crate) mod draw;
pub(crate) mod export;
mod formats;
mod input;
pub(crate) mod instance;
mod json;
pub(crate) mod limit;
mod lock;
pub(crate) mod numbers;
pub(crate) mod outline;
mod output;
pub(crate) mod place;
pub(crate) mod plan;
mod replace;
pub(crate) mod result;
pub(crate) mod result_file;
pub(crate) mod source;
pub(crate) mod stated_result;
mod text;
mod tokens;
mod traffic;
mod whole;

pub(crate) use checksum::checksum;
pub(crate) use input::open;
pub use json::ToJson;
pub(crate) use json::{TEXT, read_json, require_format, write_json, write_line};
pub(crate) use lock::{LOCK_FILE, Lock, open_lockable};
pub use output::{Destination, write_output};
pub(crate) use output::{require_writable, without_gz};
pub(crate) use replace::{
    SCRATCH_PREFIX, create_atomically, persist_durably, scratch_beside, write_atomically,
};
