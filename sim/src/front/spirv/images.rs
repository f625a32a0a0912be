//! Images: their texels, their sizes, and sampling.

use spirv::{ImageOperands, Op};

use super::lowerer::{Lowerer, Operand, Target};
use super::module::Instruction;
use super::types::{Image, Kind};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::ir::build::{Sampling, U32};
use crate::ir::{ONE, Value, View, ZERO};
use crate::sm5::{Alu, Layout, Manner, Scope};

/// What an instruction's optional operands say.
#[derive(Default)]
struct Extras {
    /// The level, or the sample.
    plane: Option<Value>,
    offset: Vec<Value>,
    manner: Manner,
}

impl Lowerer<'_> {
    /// An image's type, its view and, if it is a sampled image, its sampler.
    fn views(&mut self, id: u32) -> Result<(Image, View, View)> {
        let (ty, parts) = self.typed(id)?;
        let view = |parts: &[Value]| View { handle: parts[0], element: parts[1], component: None };
        match ty.kind {
            Kind::Image(image) | Kind::SampledImage(image) => {
                Ok((image, view(&parts), view(&parts[parts.len() - 2..])))
            }
            _ => Err(damaged(format_args!("%{id} is not an image"))),
        }
    }

    fn extras(&mut self, words: &[u32]) -> Result<Extras> {
        use ImageOperands as I;
        let (mut extras, mut ids) = (Extras::default(), words.iter().copied().skip(1));
        for flag in I::from_bits_truncate(words.first().copied().unwrap_or(0)).iter() {
            let mut id = || ids.next().unwrap_or(0);
            match flag {
                I::LOD | I::SAMPLE => extras.plane = Some(self.one(id())?),
                I::CONST_OFFSET | I::OFFSET => extras.offset = self.data(id())?,
                // There is only the top level.
                I::BIAS | I::MIN_LOD => _ = id(),
                I::GRAD => _ = (id(), id()),
                I::MAKE_TEXEL_AVAILABLE | I::MAKE_TEXEL_VISIBLE => {
                    extras.manner.is_coherent |= self.scope(id())? == Scope::Device
                }
                I::VOLATILE_TEXEL => extras.manner.is_coherent = true,
                I::CONST_OFFSETS | I::OFFSETS => return Err(unsupported("a gather with four offsets")),
                _ => {}
            }
        }
        Ok(extras)
    }

    pub fn texel_pointer(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let pointer = self.pointer(instruction.word(2))?;
        let (Target::Handles { handles, element }, Kind::Image(image)) = (&pointer.target, &pointer.ty.kind) else {
            return Err(unsupported("an atomic on an image that is held in a variable"));
        };
        if let (None, Layout::Typed { components, .. }) =
            (image.components, &mut self.builder.resource(handles[0]).layout)
        {
            *components = image.scalar.bytes().div_ceil(4);
        }
        let target = Target::Texel(View::of(handles[0], *element), self.coordinates(instruction.word(3))?);
        let texel = self.pointer_to(&*self.ty(instruction.word(0))?, target)?;
        self.define(instruction, Operand::Pointer(texel))
    }

    fn coordinates(&mut self, id: u32) -> Result<Vec<Value>> {
        let parts = self.data(id)?;
        if (1..=4).contains(&parts.len()) { Ok(parts) } else { Err(damaged("a point has too many coordinates")) }
    }

    pub fn write_image(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let ((image, view, _), point) = (self.views(instruction.word(0))?, self.coordinates(instruction.word(1))?);
        let (texel, manner) = (self.data(instruction.word(2))?, self.extras(instruction.from(3))?.manner);
        self.builder.store_texel(view, &point, image.scalar, &texel, manner);
        Ok(())
    }

    pub fn image(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let (word, op) = (|at| instruction.word(at), instruction.op);
        let ((image, view, sampler), count) = (self.views(word(2))?, self.ty(word(0))?.scalars.min(4));
        let mut parts = match op {
            Op::SampledImage => self.concatenated(&[word(2), word(3)])?,
            Op::Image => self.data(word(2))?,
            Op::ImageRead | Op::ImageFetch => {
                let (mut point, Extras { plane, offset, manner }) =
                    (self.coordinates(word(3))?, self.extras(instruction.from(4))?);
                point
                    .iter_mut()
                    .zip(offset)
                    .for_each(|(part, by)| *part = self.builder.operate(U32, Alu::IAdd, &[*part, by]));
                let plane = (!image.is_storage).then(|| (image.dimension, plane.unwrap_or(ZERO)));
                self.builder.load_texel(view, &point, plane, image.scalar, manner)
            }
            Op::ImageQuerySize | Op::ImageQuerySizeLod => {
                let level = if op == Op::ImageQuerySizeLod { self.one(word(3))? } else { ZERO };
                self.builder.extent(view, image.dimension, level)
            }
            Op::ImageQueryLevels | Op::ImageQuerySamples => vec![ONE],
            Op::ImageSampleImplicitLod
            | Op::ImageSampleExplicitLod
            | Op::ImageSampleDrefImplicitLod
            | Op::ImageSampleDrefExplicitLod
            | Op::ImageGather
            | Op::ImageDrefGather => {
                let compares =
                    matches!(op, Op::ImageSampleDrefImplicitLod | Op::ImageSampleDrefExplicitLod | Op::ImageDrefGather);
                let sampling = Sampling {
                    point: self.coordinates(word(3))?,
                    reference: compares.then(|| self.one(word(4))).transpose()?,
                    gathered: match op {
                        Op::ImageGather => Some(self.constant(word(4))?),
                        _ => (op == Op::ImageDrefGather).then_some(0),
                    },
                    offset: self.extras(instruction.from(4 + usize::from(compares || op == Op::ImageGather)))?.offset,
                };
                self.builder.sample([view, sampler], sampling, image.scalar)?
            }
            _ => return Err(instruction.refusal()),
        };
        parts.resize(count, ZERO);
        Ok(parts)
    }
}
