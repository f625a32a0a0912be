//! A program made ready for one pass on one GPU: single-component steps, with branch targets, constants, buffer
//! sizes and issue times worked out beforehand.

mod arithmetic;
mod catalogue;
mod control;
mod decoder;
mod exit_blocks;
mod jump_threading;
mod memory;
mod merging;
mod micro_op;
mod placement;
mod reshaped;
mod resource_arrays;
mod slice;
mod step;
mod texture;
mod timing;
mod waits;

use bevy_ecs::resource::Resource;
pub(crate) use catalogue::{Catalogue, Operation, OperationId, Place, Site, SiteId, Spot};
pub(crate) use micro_op::{MicroOp, OpKind, SCALARS, ScalarOperands, ZERO_SCALAR, for_each_scalar_alu, scalar_of};
pub(crate) use placement::base_addresses;
pub(crate) use slice::{Body, Slice};
pub(crate) use step::*;
pub(crate) use waits::deciding_accesses;

use self::decoder::Decoder;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::sm5::{Language, SystemValue, WaveOp};
use crate::workload::{BufferSpec, Pass, Settings};

#[derive(Debug, Clone, Default, Resource)]
pub struct Kernel {
    pub steps: Vec<Step>,
    /// One for each step.
    pub micro_ops: Vec<MicroOp>,
    pub accesses: Vec<MemoryStep>,
    /// From each one's `EnterLoop` to its `Repeat`, inner ones first.
    pub loops: Vec<std::ops::Range<usize>>,
    /// Constant buffers that are indexed at run time.
    pub tables: Vec<Vec<u32>>,
    /// The rows that the launch fills, each with a component of a system value.
    pub inputs: Vec<(SystemValue, usize, Row)>,
    pub rows: u32,
    pub shared_words: u32,
    /// Steps name an operation by its position here.
    pub operations: Vec<OperationId>,
    /// Those of them that only look at a resource, within a loop that tries it. To leave one is no success.
    pub pretests: Vec<usize>,
    /// Whether a jump has been threaded, as DXC would.
    pub has_threaded_jumps: bool,
    /// Whether a pixel's neighbours must keep running for its derivatives.
    pub needs_helpers: bool,
    /// A thread that has ended counts as having come to every barrier.
    pub barriers_skip_ended_threads: bool,
    /// Its fences, if it has any, make plain loads see other groups' writes.
    pub is_causal: bool,
}

impl Kernel {
    pub fn decode(
        pass: &Pass,
        buffers: &[BufferSpec],
        gpu: &Gpu,
        settings: &Settings,
        catalogue: &mut Catalogue,
    ) -> Result<Self> {
        let mut kernel = Decoder::new(pass, buffers, catalogue, gpu).decode()?;
        let is_cuda = pass.program.interface.language == Language::Cuda;
        kernel.barriers_skip_ended_threads = is_cuda;
        kernel.is_causal =
            is_cuda || kernel.steps.iter().any(|step| matches!(step.action, Action::Sync(flags) if flags.is_causal));
        if settings.threads_jumps {
            jump_threading::thread_exits(&mut kernel);
        }
        if settings.moves_exit_blocks || settings.threads_jumps {
            exit_blocks::move_after_loops(&mut kernel);
        }
        waits::mark_operations(&mut kernel, &pass.program, |at, around| {
            catalogue.waiting_loop(&pass.program, at, around)
        });
        kernel.mark_convergence(!is_cuda);
        timing::drop_unread_results(&mut kernel);
        timing::assign_scoreboard(&mut kernel);
        timing::assign_times(&mut kernel, &gpu.compute_unit);
        merging::decide(&mut kernel, gpu);
        timing::assign_access_times(&mut kernel, gpu);
        placement::bypass_emptied_l1(&mut kernel);
        placement::place_accesses(&mut kernel.accesses, buffers, gpu);
        kernel.micro_ops = MicroOp::all(&kernel);
        micro_op::note_rows_ahead(&mut kernel);
        Ok(kernel)
    }

    /// Lanes converge where they are told to meet. If it `is_implied`, they also do where they read one another's registers,
    /// and before they go round a loop in which they do.
    fn mark_convergence(&mut self, is_implied: bool) {
        for step in &mut self.steps {
            step.converges = match step.action {
                Action::AcrossLanes { op: WaveOp::Meet, .. } => true,
                Action::AcrossLanes { op: WaveOp::Read(_), .. } => false,
                Action::AcrossLanes { .. } | Action::ReadQuad { .. } => is_implied,
                _ => false,
            };
        }
        for steps in self.loops.iter().filter(|_| is_implied) {
            self.steps[steps.end - 1].converges = self.steps[steps.clone()].iter().any(|step| step.converges);
        }
    }

    fn operation_index(&mut self, id: OperationId) -> usize {
        self.operations.iter().position(|known| *known == id).unwrap_or_else(|| {
            self.operations.push(id);
            self.operations.len() - 1
        })
    }
}
