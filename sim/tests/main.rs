//! The tests that go through the public API or the binary. They are one program, which keeps linking quick.

mod accounting;
mod atomic_rules;
mod bad_input;
mod cases;
mod command_line;
mod divergence;
mod hlsl;
mod instructions;
mod library;
mod listings;
mod memory_model;
mod operations;
mod scenarios;
mod support;
mod timing;
