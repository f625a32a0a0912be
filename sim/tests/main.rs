//! The tests that go through the public API or the binary. They are one program, which keeps linking quick.

mod accounting;
mod accuracy;
mod atomic_rules;
mod bad_input;
mod cases;
mod command_line;
mod designs;
mod divergence;
mod files;
mod hangs;
mod hlsl;
mod imports;
mod instructions;
mod library;
mod listings;
mod memory_model;
mod mutations;
mod nothing_lost;
mod operations;
mod races;
mod scenarios;
mod stored_points;
mod support;
mod sweeps;
mod timing;
