//! Turns optimised code into a Shader Model 5 program.

mod allocate;
mod bindings;
mod fuse;
mod interference;
mod select;
mod widen;

use super::Code;
use super::optimise;
use crate::error::{Error, Result};
use crate::sm5::Program;

pub fn emit(mut code: Code, program: &mut Program) -> Result<()> {
    fuse::run(&mut code);
    optimise::remove_dead(&mut code);
    let slots = bindings::assign(&code, program)?;
    let groups = allocate::gather_vectors(&mut code);
    let homes = allocate::homes(&code, &groups).ok_or_else(|| {
        let error = Error::new("the shader holds too many values in registers at once");
        program.place(error.help("copy large structs and arrays an element at a time, in a loop"), program.profile_at)
    })?;
    select::instructions(&code, &homes, &slots, program);
    program.instructions = widen::merge_neighbours(std::mem::take(&mut program.instructions));
    Ok(())
}
