//! A whole program: its profile, declarations and instructions.

use std::fmt;
use std::sync::Arc;

use super::{Class, Instruction, Interface, Location, Opcode, Operand, Register, Resource, Slot, SystemValue, WaveOp};
use crate::error::{Error, Warning};
use crate::input::Source;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Pixel,
    Vertex,
    Geometry,
    Hull,
    Domain,
    Compute,
}

impl Stage {
    /// In the order of their numbers in DXBC.
    pub const ALL: [Self; 6] = [Self::Pixel, Self::Vertex, Self::Geometry, Self::Hull, Self::Domain, Self::Compute];

    pub fn name(self) -> &'static str {
        ["pixel", "vertex", "geometry", "hull", "domain", "compute"][self as usize]
    }
}

/// A stage and a shader model, such as `cs_5_0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Profile {
    pub stage: Stage,
    pub major: u32,
    pub minor: u32,
}

impl Profile {
    pub fn is_at_least(self, major: u32, minor: u32) -> bool {
        (self.major, self.minor) >= (major, minor)
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (letter, model) = text.split_once("s_")?;
        let (major, minor) = model.split_once('_')?;
        let stage = Stage::ALL.into_iter().find(|stage| &stage.name()[..1] == letter)?;
        Some(Self { stage, major: major.parse().ok()?, minor: minor.split('_').next()?.parse().ok()? })
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}s_{}_{}", &self.stage.name()[..1], self.major, self.minor)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IndexableTemp {
    pub number: u32,
    pub length: u32,
    pub components: u32,
}

/// A system value that arrives in one component of a `v#` register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SystemInput {
    pub register: u32,
    pub component: usize,
    pub value: SystemValue,
}

/// A call of one of the shader's own functions, which has been expanded in place.
#[derive(Debug, Clone)]
pub struct Call {
    pub function: String,
    pub at: Location,
}

/// Microsoft's compilers of HLSL.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Compiler {
    Fxc,
    Dxc,
}

#[derive(Debug, Clone)]
pub struct Program {
    pub profile: Profile,
    pub profile_at: Location,
    /// A compute shader's threads in a group, and where that is said.
    pub thread_group: Option<([u32; 3], Location)>,
    /// The least and the most lanes that its waves may have.
    pub wave_sizes: Option<(u32, u32)>,
    /// The compiler that it has yet to go through on its way to a real GPU; none if it came compiled.
    pub compiler: Option<Compiler>,
    pub interface: Interface,
    pub calls: Vec<Call>,
    /// A hull shader's output control points, or a geometry shader's instances.
    pub invocations_per_primitive: u32,
    pub temps: u32,
    pub indexable_temps: Vec<IndexableTemp>,
    pub immediate_constants: Vec<[u32; 4]>,
    pub resources: Vec<Resource>,
    pub system_inputs: Vec<SystemInput>,
    pub instructions: Vec<Instruction>,
    pub sources: Vec<Arc<Source>>,
    pub warnings: Vec<Warning>,
}

impl Program {
    pub fn new(profile: Profile, profile_at: Location, sources: Vec<Arc<Source>>) -> Self {
        Self {
            profile,
            profile_at,
            thread_group: None,
            wave_sizes: None,
            compiler: None,
            interface: Interface::default(),
            calls: Vec::new(),
            invocations_per_primitive: 1,
            temps: 0,
            indexable_temps: Vec::new(),
            immediate_constants: Vec::new(),
            resources: Vec::new(),
            system_inputs: Vec::new(),
            instructions: Vec::new(),
            sources,
            warnings: Vec::new(),
        }
    }

    pub fn resource(&self, slot: Slot) -> Option<&Resource> {
        self.resources.iter().find(|resource| resource.slot == slot)
    }

    pub fn resources_of(&self, class: Class) -> impl Iterator<Item = &Resource> {
        self.resources.iter().filter(move |resource| resource.slot.class == class)
    }

    pub fn indexable_temp(&self, number: u32) -> Option<&IndexableTemp> {
        self.indexable_temps.iter().find(|array| array.number == number)
    }

    /// Every operand, those inside indices included.
    pub fn operands(&self) -> impl Iterator<Item = (&Instruction, &Operand)> {
        self.instructions.iter().flat_map(|instruction| {
            instruction.operands.iter().flat_map(Operand::with_nested).map(move |operand| (instruction, operand))
        })
    }

    /// Declares as many temporaries as the instructions use.
    pub fn count_temps(&mut self) {
        let needed = self.operands().map(|(_, operand)| match operand.register {
            Register::Temp(number) => number.saturating_add(1),
            _ => 0,
        });
        self.temps = needed.max().unwrap_or(0);
    }

    pub fn group_size(&self) -> [u32; 3] {
        self.thread_group.map_or([1; 3], |(size, _)| size)
    }

    /// The wave size that it runs with, on a GPU whose own is this.
    pub fn wave_size(&self, own: u32) -> u32 {
        self.wave_sizes.map_or(own, |(least, most)| own.clamp(least, most))
    }

    /// From Shader Model 6.6 on, a compute shader's quads are squares of threads if its group has rows for them.
    pub fn has_square_quads(&self) -> bool {
        let uses_quads = |opcode| matches!(opcode, Opcode::Derivative { .. } | Opcode::Wave(WaveOp::ReadQuad));
        self.profile.is_at_least(6, 6)
            && self.group_size()[..2].iter().all(|side| side % 2 == 0)
            && self.instructions.iter().any(|instruction| uses_quads(instruction.opcode))
    }

    pub fn shared_bytes(&self) -> u64 {
        self.resources_of(Class::Shared).map(|resource| u64::from(resource.bytes)).sum()
    }

    pub fn source(&self, at: Location) -> &Source {
        &self.sources[at.source as usize]
    }

    pub fn place(&self, error: Error, at: Location) -> Error {
        self.source(at).place_on_line(error, at.line)
    }
}
