//! How many threads a pass has, how they are grouped, and the system values that each receives.

use bevy_ecs::resource::Resource;

use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::sm5::{Program, Stage, SystemValue};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Launch {
    Groups([u32; 3]),
    /// A rectangle of pixels, drawn `layers` times.
    Draw {
        size: [u32; 2],
        layers: u32,
    },
    Invocations(u32),
}

/// A launch laid out for one program and one wave size. Outside compute shaders, each wave is a group of its own.
#[derive(Debug, Clone, Copy, Resource)]
pub struct Shape {
    launch: Launch,
    group_size: [u32; 3],
    invocations_per_primitive: u64,
    has_square_quads: bool,
    /// Rasterizer-ordered views make each pixel wait for the same pixel of the layer before.
    pub orders_layers: bool,
    pub wave_size: u32,
    pub has_thread_groups: bool,
    pub groups: u64,
    pub threads_per_group: u32,
}

impl Shape {
    /// `wave_size` is the GPU's own, which the program may overrule.
    pub fn new(launch: Launch, program: &Program, wave_size: u32) -> Self {
        let (group_size, wave_size) = (program.group_size(), program.wave_size(wave_size));
        let (groups, threads_per_group) = match launch {
            Launch::Groups(groups) => (groups.into_iter().map(u64::from).product(), group_size.into_iter().product()),
            Launch::Draw { size, layers } => (waves_per_layer(size, wave_size) * u64::from(layers), wave_size),
            Launch::Invocations(count) => (count.div_ceil(wave_size).into(), wave_size),
        };
        let has_thread_groups = program.profile.stage == Stage::Compute;
        let invocations_per_primitive = program.invocations_per_primitive.into();
        let (has_square_quads, orders_layers) =
            (program.has_square_quads(), program.resources.iter().any(|resource| resource.is_ordered));
        Self {
            launch,
            group_size,
            invocations_per_primitive,
            has_square_quads,
            orders_layers,
            wave_size,
            has_thread_groups,
            groups,
            threads_per_group,
        }
    }

    pub fn waves_per_group(&self) -> u32 {
        self.threads_per_group.div_ceil(self.wave_size)
    }

    /// How many groups one compute unit holds at a time.
    pub fn groups_per_unit(&self, gpu: &Gpu, shared_bytes: u32) -> Result<u32> {
        let (spec, threads) = (&gpu.compute_unit, self.waves_per_group() * self.wave_size);
        let refuse = |need: String, key: &str, value: u32| {
            Err(Error::new(format!("a group needs {need}, more than a compute unit of {} has", gpu.name))
                .help(format!("make the group smaller, or raise `gpu.compute_unit.{key}` from {value}")))
        };
        if threads > spec.max_threads {
            return refuse(format!("{threads} lanes"), "max_threads", spec.max_threads);
        }
        if shared_bytes > spec.shared_bytes {
            return refuse(format!("{shared_bytes} bytes of shared memory"), "shared_kib", spec.shared_bytes / 1024);
        }
        let by_count = if self.has_thread_groups { spec.max_groups } else { u32::MAX };
        Ok(by_count
            .min(spec.max_threads / threads)
            .min(spec.shared_bytes.checked_div(shared_bytes).unwrap_or(u32::MAX)))
    }

    /// All its threads, but for helpers.
    pub fn threads(&self) -> u64 {
        match self.launch {
            Launch::Groups(_) => self.groups * u64::from(self.threads_per_group),
            Launch::Draw { size: [width, height], layers } => u64::from(width) * u64::from(height) * u64::from(layers),
            Launch::Invocations(count) => count.into(),
        }
    }

    /// A number for a thread that no other thread of the pass has.
    pub fn thread_number(&self, group: u64, thread: u32) -> u64 {
        group * u64::from(self.threads_per_group) + u64::from(thread)
    }

    /// How many threads a group has, helpers included. Only the last wave of a layer or a batch falls short.
    pub fn threads_in(&self, group: u64) -> u32 {
        let left = match self.launch {
            Launch::Groups(_) => return self.threads_per_group,
            Launch::Draw { size, .. } => 4 * quads(size) - self.place_in_layer(size, group, 0),
            Launch::Invocations(count) => u64::from(count) - self.thread_number(group, 0),
        };
        left.min(self.wave_size.into()) as u32
    }

    /// The threads of a group that one of its waves runs.
    pub fn threads_of_wave(&self, group: u64, wave: u32) -> std::ops::Range<u32> {
        wave * self.wave_size..self.threads_in(group).min((wave + 1) * self.wave_size)
    }

    /// Whether a thread only fills out a quad that reaches past the edge of the draw.
    pub fn is_helper(&self, group: u64, thread: u32) -> bool {
        let Launch::Draw { size, .. } = self.launch else { return false };
        let [x, y] = self.pixel(size, group, thread);
        x >= size[0] || y >= size[1]
    }

    fn place_in_layer(&self, size: [u32; 2], group: u64, thread: u32) -> u64 {
        self.thread_number(group % waves_per_layer(size, self.wave_size), thread)
    }

    fn pixel(&self, size: [u32; 2], group: u64, thread: u32) -> [u32; 2] {
        let (quad, quads_per_row) = ((self.place_in_layer(size, group, thread) / 4) as u32, size[0].div_ceil(2));
        [2 * (quad % quads_per_row) + (thread & 1), 2 * (quad / quads_per_row) + (thread >> 1 & 1)]
    }

    /// The groups that make up one layer of a draw, or else all of them.
    pub fn groups_per_layer(&self) -> u64 {
        if let Launch::Draw { size, .. } = self.launch { waves_per_layer(size, self.wave_size) } else { self.groups }
    }

    /// Threads fill the lanes row by row or, for square quads, two rows at a time.
    fn index_in_group(&self, thread: u32) -> u32 {
        let width = self.group_size[0];
        let (first, within) = (thread - thread % (2 * width), thread % (2 * width));
        if self.has_square_quads { first + (within >> 1 & 1) * width + within / 4 * 2 + within % 2 } else { thread }
    }

    pub fn system_value(&self, value: SystemValue, component: usize, group: u64, thread: u32) -> u32 {
        use SystemValue::*;
        let (invocation, index) = (self.thread_number(group, thread), self.index_in_group(thread));
        match (value, self.launch) {
            (ThreadId | GroupId | GroupCount | ThreadIdInGroup, _) if component == 3 => 0,
            (GroupCount, Launch::Groups(groups)) => groups[component],
            (ThreadId, Launch::Groups(groups)) => {
                let within = coordinate(index.into(), self.group_size, component);
                coordinate(group, groups, component) * self.group_size[component] + within
            }
            (GroupId, Launch::Groups(groups)) => coordinate(group, groups, component),
            (ThreadIdInGroup, _) => coordinate(index.into(), self.group_size, component),
            (ThreadIndexInGroup, _) => index,
            (LaneIndex, _) => thread % self.wave_size,
            (LaneCount, _) => self.wave_size,
            (Position, Launch::Draw { size, .. }) => {
                let [x, y] = self.pixel(size, group, thread);
                [x as f32 + 0.5, y as f32 + 0.5, 0.0, 1.0][component].to_bits()
            }
            (Coverage, _) => u32::from(!self.is_helper(group, thread)),
            (IsFrontFace, _) => u32::MAX,
            (PrimitiveId, Launch::Draw { size, .. }) => (group / waves_per_layer(size, self.wave_size)) as u32,
            (PrimitiveId, _) => (invocation / self.invocations_per_primitive) as u32,
            (GeometryInstanceId | ControlPointId, _) => (invocation % self.invocations_per_primitive) as u32,
            (VertexId, _) => invocation as u32,
            _ => 0,
        }
    }
}

fn quads([width, height]: [u32; 2]) -> u64 {
    u64::from(width.div_ceil(2)) * u64::from(height.div_ceil(2))
}

fn waves_per_layer(size: [u32; 2], wave_size: u32) -> u64 {
    (4 * quads(size)).div_ceil(wave_size.into())
}

/// One coordinate of a position that is counted through a box, x fastest.
fn coordinate(position: u64, extent: [u32; 3], axis: usize) -> u32 {
    let below: u64 = extent[..axis].iter().copied().map(u64::from).product();
    (position / below % u64::from(extent[axis])) as u32
}
