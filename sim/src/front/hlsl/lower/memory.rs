//! Loads and stores of places in buffers, textures and group-shared memory.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Lowerer;
use super::place::{Home, Place};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Scalar;
use crate::front::hlsl::types::{Packing, Type};
use crate::ir::{Argument, ONE, Value};
use crate::sm5::{Alu, Detail, Manner, Opcode};

/// Up to four words in a row, which one instruction can move; or else half a word.
struct Run {
    /// Of each word, in bytes.
    offsets: Vec<u32>,
    detail: Detail,
}

/// Whether the offsets of a place's scalars show which of them share a word.
fn is_on_a_word(place: &Place) -> bool {
    place.ty.alignment() >= 4 || place.shift.constant().is_some_and(|shift| shift % 4 == 0)
}

fn runs(place: &Place, leaves: &[(u32, Scalar)]) -> Vec<Run> {
    let halves: BTreeSet<u32> = leaves.iter().filter(|leaf| leaf.1.bytes() == 2).map(|leaf| leaf.0).collect();
    let (paired, lone): (Vec<u32>, _) =
        halves.iter().partition(|&&half| is_on_a_word(place) && halves.contains(&(half ^ 2)));
    let wholes = leaves.iter().flat_map(|&(offset, scalar)| (offset..).step_by(4).take(scalar.bytes() as usize / 4));
    let words = Vec::from_iter(wholes.chain(paired.into_iter().map(|half| half & !2)).collect::<BTreeSet<_>>());
    let element = match (&place.home, &place.ty) {
        (Home::SharedArray(_), Type::Array(element, _)) => element.stride(Packing::Buffer),
        _ => u32::MAX,
    };
    let in_a_row = words.chunk_by(|a, b| a + 4 == *b && b % element != 0).flat_map(|run| run.chunks(4));
    let lone = lone.into_iter().map(|half| Run {
        offsets: vec![half],
        detail: Detail::Access(Manner { part_bytes: Some(2), ..Manner::default() }),
    });
    in_a_row.map(|offsets| Run { offsets: offsets.to_vec(), detail: Detail::None }).chain(lone).collect()
}

impl Lowerer<'_> {
    /// The resource, and the address of one of the place's offsets: the element if it is structured, then the byte.
    pub(super) fn address(&mut self, place: &Place, offset: u32) -> Option<(Value, Vec<Value>)> {
        let (resource, element, offset) = match (&place.home, &place.ty) {
            (&Home::Memory { resource, element }, _) => (resource, element, offset),
            (&Home::SharedArray(resource), Type::Array(element, _)) => {
                let stride = element.stride(Packing::Buffer);
                (resource, Some(Value::Constant(offset / stride)), offset % stride)
            }
            _ => return None,
        };
        let offset =
            if offset == 0 { place.shift } else { self.alu(Alu::IAdd, &[place.shift, Value::Constant(offset)]) };
        Some((resource, element.into_iter().chain([offset]).collect()))
    }

    pub(super) fn load_memory(&mut self, place: &Place, leaves: &[(u32, Scalar)]) -> Vec<Value> {
        if let Home::Texel { resource, coordinates, load, components, sample } = &place.home {
            let mut arguments = vec![Argument::Values(coordinates.clone()), self.view(*resource, None)];
            arguments.extend((*load == Opcode::LoadSample).then(|| Argument::Values(vec![*sample])));
            let texel = self.effect(*load, Detail::None, arguments, *components);
            let parts = self.gather(leaves, Packing::Local, |_, word| texel[word as usize]);
            return parts.into_iter().zip(leaves).map(|(part, leaf)| self.narrowed(part, leaf.1)).collect();
        }
        let mut loaded = HashMap::new();
        for Run { offsets, detail } in runs(place, leaves) {
            let Some((resource, address)) = self.address(place, offsets[0]) else { continue };
            let opcode = if address.len() == 2 { Opcode::LoadStructured } else { Opcode::LoadRaw };
            let arguments =
                address.into_iter().map(|part| Argument::Values(vec![part])).chain([self.view(resource, None)]);
            let values = self.effect(opcode, detail, arguments.collect(), offsets.len());
            loaded.extend(offsets.into_iter().zip(values));
        }
        let scalar = |&leaf: &(u32, Scalar)| match loaded.get(&leaf.0).filter(|_| leaf.1.bytes() == 2) {
            Some(&bits) => self.unpack_16(bits, leaf.1),
            None => self.gather(&[leaf], Packing::Buffer, |_, word| loaded[&(4 * word)])[0],
        };
        leaves.iter().map(scalar).collect()
    }

    pub(super) fn store_memory(&mut self, place: &Place, leaves: &[(u32, Scalar)], parts: &[Value]) -> Result<()> {
        let mut stored = BTreeMap::new();
        for (&(offset, scalar), &part) in leaves.iter().zip(parts) {
            match place.packing().size_of(scalar) {
                2 => drop(stored.insert(offset, self.pack_16(part, scalar))),
                8 => stored.extend([offset, offset + 4].into_iter().zip(self.code.halves(part))),
                _ => drop(
                    stored.insert(offset, if scalar == Scalar::Bool { self.alu(Alu::And, &[part, ONE]) } else { part }),
                ),
            }
        }
        if let Home::Texel { resource, coordinates, components, .. } = &place.home {
            if stored.len() < *components {
                return Err(Error::new("a store to a typed UAV must write every component")
                    .help("load the element, change it, and store it whole"));
            }
            let texel = stored.values().copied().cycle().take(4).collect();
            let arguments =
                vec![self.view(*resource, None), Argument::Values(coordinates.clone()), Argument::Values(texel)];
            self.effect(Opcode::StoreTyped, Detail::None, arguments, 0);
            return Ok(());
        }
        for Run { offsets, detail } in runs(place, leaves) {
            let Some((resource, address)) = self.address(place, offsets[0]) else { continue };
            let opcode = if address.len() == 2 { Opcode::StoreStructured } else { Opcode::StoreRaw };
            let mut arguments = vec![self.view(resource, None)];
            arguments.extend(address.into_iter().map(|part| Argument::Values(vec![part])));
            let word = |offset: &u32| match stored.get(&(offset + 2)).filter(|_| detail == Detail::None) {
                Some(&high) => self.alu(Alu::Insert, &[Value::Constant(16), Value::Constant(16), high, stored[offset]]),
                None => stored[offset],
            };
            arguments.push(Argument::Values(offsets.iter().map(word).collect()));
            self.effect(opcode, detail, arguments, 0);
        }
        Ok(())
    }
}
