//! Texels, sizes and sampling. A texel has four words, so two 64-bit components at most.

use super::memory::{detail, values};
use super::scalar::{Scalar, U32};
use super::writer::Builder;
use crate::error::{Error, Result};
use crate::ir::{Argument, Value, View, ZERO, padded};
use crate::sm5::{Detail, Dimension, Manner, Opcode, SizeFormat};

pub struct Sampling {
    pub point: Vec<Value>,
    /// What the texels are compared with.
    pub reference: Option<Value>,
    /// The component that a gather takes.
    pub gathered: Option<u32>,
    pub offset: Vec<Value>,
}

impl Builder {
    fn components(&mut self, words: Vec<Value>, ty: Scalar) -> Vec<Value> {
        if ty.is_wide() {
            self.recast(&words, U32, ty)
        } else {
            words.into_iter().map(|word| self.narrowed(ty, word)).collect()
        }
    }

    /// A read-only texture comes with its dimension, and a level or a sample.
    pub fn load_texel(
        &mut self,
        view: View,
        point: &[Value],
        plane: Option<(Dimension, Value)>,
        ty: Scalar,
        manner: Manner,
    ) -> Vec<Value> {
        let (mut point, view) = (padded(point), Argument::Resource(view));
        let (opcode, arguments) = match plane {
            None => (Opcode::LoadTyped, vec![values(&point), view]),
            Some((Dimension::Multisampled | Dimension::MultisampledArray, sample)) => {
                (Opcode::LoadSample, vec![values(&point), view, values(&[sample])])
            }
            Some((_, level)) => {
                point[3] = level;
                (Opcode::LoadTexel, vec![values(&point), view])
            }
        };
        let words = self.effect(opcode, detail(manner), arguments, 4);
        self.components(words, ty)
    }

    pub fn store_texel(&mut self, view: View, point: &[Value], ty: Scalar, texel: &[Value], manner: Manner) {
        let words = if ty.is_wide() { self.recast(texel, ty, U32) } else { texel.to_vec() };
        self.effect(
            Opcode::StoreTyped,
            detail(manner),
            vec![Argument::Resource(view), values(&padded(point)), values(&padded(&words))],
            0,
        );
    }

    /// The sides of a texture and then its levels, or the size of a buffer.
    pub fn extent(&mut self, view: View, dimension: Dimension, level: Value) -> Vec<Value> {
        match dimension {
            Dimension::Buffer => self.effect(Opcode::BufferSize, Detail::None, vec![Argument::Resource(view)], 1),
            _ => self.effect(
                Opcode::TextureSize,
                Detail::Size(SizeFormat::Uint),
                vec![values(&[level]), Argument::Resource(view)],
                4,
            ),
        }
    }

    pub fn sample(
        &mut self,
        [view, sampler]: [View; 2],
        Sampling { point, reference, gathered, offset }: Sampling,
        ty: Scalar,
    ) -> Result<Vec<Value>> {
        let small = padded(&offset).map(|part| part.constant().and_then(|part| i8::try_from(part as i32).ok()));
        let [Some(u), Some(v), Some(w), _] = small else {
            return Err(Error::new("contend does not execute sampling with an offset that is not a small constant"));
        };
        let compares = reference.is_some();
        let opcode = match gathered {
            Some(_) => Opcode::Gather { compares, offset: false },
            None => Opcode::Sample { compares, form: if compares { "sample_c_lz" } else { "sample_l" } },
        };
        let sampler = View { component: gathered.map(|component| component as usize % 4), ..sampler };
        let last = reference.or(gathered.is_none().then_some(ZERO)).map(|last| values(&[last]));
        let arguments = [values(&padded(&point)), Argument::Resource(view), Argument::Resource(sampler)]
            .into_iter()
            .chain(last)
            .collect();
        let words = self.effect(
            opcode,
            if [u, v, w] == [0; 3] { Detail::None } else { Detail::TexelOffset([u, v, w]) },
            arguments,
            4,
        );
        Ok(self.components(words, ty))
    }
}
