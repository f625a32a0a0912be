//! Operands: a register, the components taken from it, and its modifiers.

use super::Slot;

/// A value that the launch gives each thread.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SystemValue {
    ThreadId,
    GroupId,
    GroupCount,
    ThreadIdInGroup,
    ThreadIndexInGroup,
    LaneIndex,
    LaneCount,
    Position,
    Coverage,
    IsFrontFace,
    VertexId,
    InstanceId,
    PrimitiveId,
    GeometryInstanceId,
    ControlPointId,
    PhaseInstanceId,
    DomainLocation,
}

impl SystemValue {
    /// Those with a register of their own, and its number among DXBC's operand types.
    pub const REGISTERS: &[(&str, Option<u32>, Self)] = &[
        ("vThreadID", Some(32), Self::ThreadId),
        ("vThreadGroupID", Some(33), Self::GroupId),
        ("vThreadIDInGroup", Some(34), Self::ThreadIdInGroup),
        ("vThreadIDInGroupFlattened", Some(36), Self::ThreadIndexInGroup),
        ("vCoverage", Some(35), Self::Coverage),
        ("vPrim", Some(11), Self::PrimitiveId),
        ("vGSInstanceID", Some(37), Self::GeometryInstanceId),
        ("vOutputControlPointID", Some(22), Self::ControlPointId),
        ("vForkInstanceID", Some(23), Self::PhaseInstanceId),
        ("vJoinInstanceID", Some(24), Self::PhaseInstanceId),
        ("vDomain", Some(28), Self::DomainLocation),
        ("vThreadGroupCount", None, Self::GroupCount),
        ("vLaneIndex", None, Self::LaneIndex),
        ("vLaneCount", None, Self::LaneCount),
    ];

    /// Those that are declared into a `v#` register, and their numbers in DXBC.
    pub const DECLARED: &[(&str, u32, Self)] = &[
        ("position", 1, Self::Position),
        ("vertex_id", 6, Self::VertexId),
        ("primitive_id", 7, Self::PrimitiveId),
        ("instance_id", 8, Self::InstanceId),
        ("is_front_face", 9, Self::IsFrontFace),
    ];

    pub fn register_name(self) -> Option<&'static str> {
        Self::REGISTERS.iter().find(|entry| entry.2 == self).map(|entry| entry.0)
    }

    pub fn is_vector(self) -> bool {
        matches!(
            self,
            Self::ThreadId
                | Self::GroupId
                | Self::GroupCount
                | Self::ThreadIdInGroup
                | Self::Position
                | Self::DomainLocation
        )
    }
}

/// `[r0.x + 2]`: a constant, plus one component of a register.
#[derive(Debug, Clone, PartialEq)]
pub struct Index {
    pub offset: u32,
    pub relative: Option<Box<Operand>>,
}

impl Index {
    pub fn fixed(offset: u32) -> Self {
        Self { offset, relative: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Register {
    Null,
    /// One value for every component, or one for each.
    Immediate(Vec<u32>),
    Temp(u32),
    IndexableTemp(u32, Index),
    Constants(Slot, Index),
    ImmediateConstants(Index),
    System(SystemValue),
    /// What the stage before would supply, such as `v1` or `vicp[2][0]`.
    Input(&'static str, Vec<Index>),
    /// What the stage after would receive, such as `o0` or `oDepth`.
    Output(&'static str, Vec<Index>),
    View(Slot),
    Label(u32),
    Stream(u32),
    /// The name of a measured operation.
    Name(String),
}

impl Register {
    /// The names of input and output registers, and their numbers among DXBC's operand types.
    pub const INPUTS: &[(&str, u32)] = &[("v", 1), ("vicp", 25), ("vocp", 26), ("vpc", 27)];
    pub const OUTPUTS: &[(&str, u32)] =
        &[("o", 2), ("oDepth", 12), ("oMask", 15), ("oDepthGE", 38), ("oDepthLE", 39), ("oStencilRef", 41)];

    pub fn indices(&self) -> &[Index] {
        match self {
            Self::IndexableTemp(_, index) | Self::Constants(_, index) | Self::ImmediateConstants(index) => {
                std::slice::from_ref(index)
            }
            Self::Input(_, indices) | Self::Output(_, indices) => indices,
            _ => &[],
        }
    }
}

/// The letters after the dot, as numbers from 0 for x: a mask on a destination, a swizzle on a source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Components {
    list: [u8; 4],
    len: u8,
}

impl Components {
    pub fn new(components: impl IntoIterator<Item = usize>) -> Self {
        let mut new = Self::default();
        for (slot, component) in new.list.iter_mut().zip(components) {
            *slot = component as u8;
            new.len += 1;
        }
        new
    }

    pub fn as_slice(&self) -> &[u8] {
        &self.list[..self.len.into()]
    }

    /// The component that a source gives to a position. No letters mean `xyzw`; the last letter repeats.
    pub fn select(self, position: usize) -> usize {
        match self.as_slice() {
            [] => position,
            list => list[position.min(list.len() - 1)].into(),
        }
    }

    /// The components that a destination takes. No letters mean all four.
    pub fn masked(self) -> impl Iterator<Item = usize> + Clone {
        (0..4).filter(move |&component| self.len == 0 || self.as_slice().contains(&(component as u8)))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Operand {
    pub register: Register,
    pub components: Components,
    pub negate: bool,
    pub absolute: bool,
    /// Which of an array of resources it is, from 0.
    pub element: Option<Index>,
}

impl Operand {
    pub fn new(register: Register, components: impl IntoIterator<Item = usize>) -> Self {
        Self { register, components: Components::new(components), negate: false, absolute: false, element: None }
    }

    pub fn whole(register: Register) -> Self {
        Self::new(register, [])
    }

    pub fn slot(&self) -> Option<Slot> {
        match self.register {
            Register::View(slot) | Register::Constants(slot, _) => Some(slot),
            _ => None,
        }
    }

    /// The components that this destination writes.
    pub fn written(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.components.masked().take(if self.register == Register::Null { 0 } else { 4 })
    }

    /// This operand and those inside its indices.
    pub fn with_nested(&self) -> Vec<&Self> {
        let nested = self.register.indices().iter().chain(&self.element).filter_map(|index| index.relative.as_deref());
        std::iter::once(self).chain(nested.flat_map(Self::with_nested)).collect()
    }
}
