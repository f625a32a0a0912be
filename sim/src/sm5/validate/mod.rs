//! The rules that a program must keep. Whatever passes them can be run without further checks.

mod doubts;
mod flow;
mod memory;
mod operands;

pub use self::doubts::doubts;
use super::{Class, Language, Layout, Program, Resource, Stage};
use crate::error::{Error, Result};

const MAX_GROUP_THREADS: u64 = 1024;
const MAX_GROUP_DEPTH: u32 = 64;
const MAX_SHARED_BYTES: u64 = 32_768;
/// Outside Direct3D, what fits is for the GPU to say.
const MAX_SHARED_BYTES_ELSEWHERE: u64 = 1 << 22;
const MAX_TEMPS: u64 = 4096;
const MAX_STRIDE: u32 = 2048;
const MAX_CONSTANT_BYTES: u32 = 65_536;
const UAV_SLOTS: u32 = 64;

pub fn validate(program: &Program) -> Result<()> {
    profile(program).map_err(|error| program.place(error, program.profile_at))?;
    if let Some((size, at)) = program.thread_group {
        thread_group(program, size).map_err(|error| program.place(error, at))?;
    }
    for (index, resource) in program.resources.iter().enumerate() {
        declaration(program, resource, &program.resources[..index])
            .map_err(|error| program.place(error, resource.declared_at))?;
    }
    for instruction in &program.instructions {
        operands::check(program, instruction)
            .and_then(|()| memory::check(program, instruction))
            .map_err(|error| program.place(error, instruction.at))?;
    }
    flow::check(program)
}

fn profile(program: &Program) -> Result<()> {
    let profile = program.profile;
    if profile.major < 5 {
        let wanted = super::Profile { major: 5, minor: 0, ..profile };
        return Err(Error::new(format!("{profile} has no atomic instructions: they need Shader Model 5"))
            .help(format!("compile for {wanted}")));
    }
    if profile.major > 6 {
        return Err(Error::new(format!("there is no profile {profile}")).help("use Shader Model 5 or 6"));
    }
    if profile.stage == Stage::Compute && program.thread_group.is_none() {
        return Err(Error::new("the compute shader does not give the size of its thread group")
            .help("add a line such as `dcl_thread_group 64, 1, 1`"));
    }
    let indexable: u64 = program.indexable_temps.iter().map(|array| u64::from(array.length)).sum();
    let temps = u64::from(program.temps) + indexable;
    if temps > MAX_TEMPS {
        return Err(Error::new(format!("the shader has {temps} temporary registers, and the most is {MAX_TEMPS}"))
            .help("make its local arrays smaller, or move them to a buffer"));
    }
    Ok(())
}

fn thread_group(program: &Program, size: [u32; 3]) -> Result<()> {
    if program.profile.stage != Stage::Compute {
        return Err(Error::new("only a compute shader has a thread group").help("use the profile cs_5_0"));
    }
    let threads = size.iter().fold(1u64, |product, &side| product.saturating_mul(side.into()));
    if !(1..=MAX_GROUP_THREADS).contains(&threads) || size[2] > MAX_GROUP_DEPTH {
        let [x, y, z] = size;
        return Err(Error::new(format!("a thread group cannot be {x} x {y} x {z}"))
            .help(format!("a group has 1 to {MAX_GROUP_THREADS} threads, and z is at most {MAX_GROUP_DEPTH}")));
    }
    Ok(())
}

fn declaration(program: &Program, resource: &Resource, earlier: &[Resource]) -> Result<()> {
    let (slot, name) = (resource.slot, resource.describe());
    let refuse = |message: String, help: &str| Err(Error::new(message).help(help));
    if earlier.iter().any(|other| other.slot == slot) {
        return refuse(format!("{slot} is declared twice"), "give each resource a register of its own");
    }
    if let Layout::Structured { stride } = resource.layout {
        let most = if slot.class == Class::Shared { MAX_SHARED_BYTES as u32 } else { MAX_STRIDE };
        if stride == 0 || stride % 4 != 0 || stride > most {
            let help = format!("a stride is a multiple of 4 bytes, up to {most}");
            return refuse(format!("{name} cannot have a stride of {stride} bytes"), &help);
        }
    }
    let most_shared =
        if program.interface.language == Language::Hlsl { MAX_SHARED_BYTES } else { MAX_SHARED_BYTES_ELSEWHERE };
    match slot.class {
        _ if resource.is_ordered && program.profile.stage != Stage::Pixel => refuse(
            format!("{name} is a rasterizer-ordered view, which only a pixel shader has"),
            "use an RW type, or a profile such as ps_5_1",
        ),
        Class::Shared if resource.elements.is_some() => {
            refuse(format!("{name} cannot be an array"), "remove its range")
        }
        Class::Shared if program.profile.stage != Stage::Compute => refuse(
            format!("{name} is group-shared memory, which only a compute shader has"),
            "use a UAV, or the profile cs_5_0",
        ),
        Class::Shared if resource.bytes == 0 || !resource.bytes.is_multiple_of(4) => {
            refuse(format!("{name} cannot hold {} bytes", resource.bytes), "give a multiple of 4")
        }
        Class::Shared if program.shared_bytes() > most_shared => refuse(
            format!("the shader has {} bytes of group-shared memory", program.shared_bytes()),
            &format!("the most is {most_shared} bytes"),
        ),
        Class::Constants if resource.bytes > MAX_CONSTANT_BYTES => {
            refuse(format!("{name} has {} bytes", resource.bytes), "a constant buffer holds at most 4096 vectors")
        }
        Class::Uav if slot.number >= UAV_SLOTS && (program.profile.major, program.profile.minor) == (5, 0) => {
            refuse(format!("there is no slot {slot}"), &format!("UAVs go from u0 to u{}", UAV_SLOTS - 1))
        }
        _ => Ok(()),
    }
}
