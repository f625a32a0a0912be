//! Turns optimised code into a Shader Model 5 program.

mod allocate;
mod bindings;
mod fuse;
mod interference;
mod resources;
mod select;
mod widen;

use super::Code;
use super::optimise;
use crate::error::{Error, Result};
use crate::sm5::Program;

/// With `keeps_undefined`, a variable that is given no value gets garbage, and not what its register held before.
pub fn emit(mut code: Code, program: &mut Program, keeps_undefined: bool) -> Result<()> {
    resources::settle(&mut code, program)?;
    fuse::run(&mut code);
    optimise::remove_dead(&mut code);
    let slots = bindings::assign(&code, program);
    let groups = allocate::gather_vectors(&mut code);
    let homes = allocate::homes(&code, &groups).ok_or_else(|| {
        let error = Error::new("the shader holds too many values in registers at once");
        program.place(error.help("copy large structs and arrays an element at a time, in a loop"), program.profile_at)
    })?;
    select::instructions(&code, &homes, &slots, program, keeps_undefined);
    program.instructions = widen::merge_neighbours(std::mem::take(&mut program.instructions));
    Ok(())
}
