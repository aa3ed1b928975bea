//! The tests from outside the crate. They are one program, since each program takes seconds to link.

mod api;
mod api_0_1;
mod base_blocks;
mod certified;
/// Compiling the command line here shows that it uses only what the library exports. Its own tests
/// run here too.
#[allow(dead_code, reason = "it is run through the binary")]
#[path = "../../src/cli/mod.rs"]
mod cli;
mod common;
mod completions;
mod construct;
mod dimacs;
mod gadget;
mod jobs;
mod layers;
mod limit;
mod manual;
mod nothing_lost;
mod other_formats;
mod own_designs;
mod pictures;
mod plans;
mod proof;
mod referee;
mod routings;
mod solve;
mod sonet;
mod table;
mod traffic_tables;
